"""Dataclasses to and from JSON, for the journal, the wire and the desktop's files."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from itertools import compress, repeat
from operator import is_not
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

from exitbid_host.storing import check_version

T = TypeVar("T")

_MANY_ITEMS = 200
_UNKNOWN = object()


@cache
def _adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def encode(value: object) -> bytes:
    return _adapter(cast(Any, type(value))).dump_json(value)


class RepeatEncoder:
    """Encodes one changing dataclass again and again, keeping the JSON of what is unchanged.

    That is its tuples, and the values of its large dictionaries, which must be immutable.
    """

    def __init__(self) -> None:
        self._kept: dict[str, tuple[tuple[object, ...], bytes]] = {}
        self._items: dict[str, tuple[dict[object, object], dict[object, bytes]]] = {}

    def __call__(self, value: Any) -> bytes:
        members = (self._member(value, field.name) for field in fields(value))
        return b"{" + b",".join(filter(None, members)) + b"}"

    def _member(self, value: Any, name: str) -> bytes:
        content, kept = getattr(value, name), self._kept.get(name)
        if kept and kept[0] == content:
            return kept[1]
        if isinstance(content, dict) and len(content) >= _MANY_ITEMS:
            return self._dictionary(value, name, content)
        member = _member_json(value, name)
        if isinstance(content, tuple):
            self._kept[name] = content, member
        return member

    def _dictionary(self, value: Any, name: str, content: dict[object, object]) -> bytes:
        """With no loop in Python over what is unchanged, which would hold up the window."""
        items, texts = self._items.setdefault(name, ({}, {}))
        opening = f'"{name}":{{'.encode()
        known = map(items.get, content, repeat(_UNKNOWN))
        for key in list(compress(content, map(is_not, content.values(), known))):
            alone = _member_json(replace(value, **{name: {key: content[key]}}), name)
            items[key], texts[key] = content[key], alone[len(opening) : -1]
        return opening + b",".join(map(texts.__getitem__, content)) + b"}"


def _member_json(value: Any, name: str) -> bytes:
    return _adapter(cast(Any, type(value))).dump_json(value, include={name})[1:-1]


def decode(shape: type[T], data: bytes | str) -> T:
    """Raises ValueError on JSON of another shape. Nothing is coerced."""
    return cast(T, _adapter(cast(Any, shape)).validate_json(data, strict=True))


def plain(value: object) -> Any:
    """A dataclass as the dictionaries and lists of its JSON."""
    return _adapter(cast(Any, type(value))).dump_python(value, mode="json")


def canonical(document: Any) -> bytes:
    """The one spelling of a JSON document that is hashed or signed."""
    return json.dumps(document, sort_keys=True, separators=(",", ":")).encode()


def decode_exactly(shape: type[T], data: bytes | str) -> T:
    """Also refuses an unknown or repeated key: a misspelt price must not be read as no bid."""
    value = decode(shape, data)
    _require_known_keys(parse(data), value)
    return value


def check_json_version(data: bytes | str, newest: int, *, if_newer: Exception) -> None:
    """Call it before decoding, since a newer document may have another shape."""
    document = parse(data)
    found = document.get("version") if isinstance(document, dict) else None
    check_version(found, newest, if_newer=if_newer)


def parse(data: bytes | str) -> Any:
    """JSON of any shape. Raises ValueError, also when a key is repeated."""
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise ValueError("The JSON is nested too deeply.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("A key is repeated.")
    return members


def _members(value: Any) -> Mapping[str, Any]:
    """With the fields that its JSON leaves out: see `exitbid_engine.stored.added`."""
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return {str(key): each for key, each in value.items()} if isinstance(value, Mapping) else {}


def _require_known_keys(given: Any, value: Any) -> None:
    if isinstance(given, dict):
        understood = _members(value)
        for key, member in given.items():
            if key not in understood:
                raise ValueError(f"The key {key[:40]!r} is unknown.")
            _require_known_keys(member, understood[key])
    elif isinstance(given, list):
        for pair in zip(given, value, strict=True):
            _require_known_keys(*pair)
