"""How a stored dataclass gains a field without changing the files that were written before."""

from dataclasses import field
from typing import TypeVar

T = TypeVar("T")


def added(default: T) -> T:
    """A field that JSON leaves out while it holds its default, so old signatures still hold."""
    return field(default=default, metadata={"exclude_if": lambda value: value == default})
