"""Dataclasses to and from JSON, for the journal, the wire and the desktop's files."""

from functools import cache
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

T = TypeVar("T")


@cache
def _adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def encode(value: object) -> bytes:
    return _adapter(cast(Any, type(value))).dump_json(value)


def decode(shape: type[T], data: bytes | str) -> T:
    """Raises ValueError on JSON of another shape. Nothing is coerced."""
    return cast(T, _adapter(cast(Any, shape)).validate_json(data, strict=True))
