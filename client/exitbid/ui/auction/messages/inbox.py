"""Adds the Messages tab to an auction's screen, and draws attention to what is unread."""

from exitbid.ui.auction.messages.tab import MessagesTab
from exitbid.ui.auction.screen import AuctionScreen

_TITLE = "Messages"
_EXCERPT_CHARACTERS = 120


def add_messages(screen: AuctionScreen, read_count: int = 0) -> MessagesTab:
    """The tab goes before History, so add it after Plan and before Contingency."""
    position, send = screen.position, screen.session.gateway.send_message
    tab = MessagesTab(screen.shell.worker, send, position.view.person, read_count)
    screen.add_tab(tab, _TITLE, before=screen.history)

    def show_unread() -> None:
        unread = tab.unread
        title = f"{_TITLE} ({len(unread)})" if unread else _TITLE
        screen.tabs.setTabText(screen.tabs.indexOf(tab), title)
        if latest := next((each for each in reversed(unread) if each.from_auctioneer), None):
            remedy = ("Read", lambda: screen.tabs.setCurrentWidget(tab))
            # It may say why the clock is paused, so only a red notice comes before it.
            text = excerpt(latest.text)
            screen.notices.put("message", "The auctioneer says:", text, "draft", remedy, rank=1)
        else:
            screen.notices.remove("message")

    def follow(_: object) -> None:
        fresh = position.view.messages[len(tab.messages) :]
        tab.show_messages(position.view.messages)
        # Even with the tab open: the window may be hidden.
        if any(each.from_auctioneer for each in fresh):
            screen.alarms.sound("A message from the auctioneer", "", loud=False)
        show_unread()

    tab.read.connect(show_unread)
    position.changed.add(follow)
    tab.show_messages(position.view.messages)
    show_unread()
    return tab


def excerpt(text: str) -> str:
    """Short enough for a notice."""
    line = " ".join(text.split())
    return line if len(line) <= _EXCERPT_CHARACTERS else f"{line[:_EXCERPT_CHARACTERS]}…"
