from hypothesis import given
from hypothesis import strategies as st

from exitbid.common.undo import UndoableMap

CHANGES = st.dictionaries(st.sampled_from("abc"), st.none() | st.integers(0, 3))


@given(st.lists(CHANGES, max_size=8))
def test_undo_and_redo_walk_through_every_state(groups):
    values, states = UndoableMap({"a": 1}), [{"a": 1}]
    for group in groups:
        values.change(group)
        if values.values != states[-1]:
            states.append(dict(values.values))
    for state in reversed(states[:-1]):
        values.undo()
        assert values.values == state
    assert values.undo() == set()
    for state in states[1:]:
        values.redo()
        assert values.values == state


def test_a_new_change_ends_redo():
    values = UndoableMap({})
    values.change({"a": 1})
    values.undo()
    values.change({"b": 2})
    assert (values.redo(), values.values) == (set(), {"b": 2})


def test_undo_cannot_bring_back_what_was_overwritten():
    values = UndoableMap({"sent": 1})
    values.change({"sent": 2, "kept": 3})
    values.overwrite({"sent": None})
    assert (values.undo(), values.values) == ({"kept"}, {})
