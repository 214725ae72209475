def test_the_checklist_keeps_the_rules_that_screen_readers_rely_on(watcher, qtmodeltester):
    assert watcher.checklist()
    qtmodeltester.check(watcher.screen.checklist.table.model())
