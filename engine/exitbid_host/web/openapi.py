"""Describes the protocol from the same operations and types that serve it."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import NoneType
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from exitbid_host.protocol import wire
from exitbid_host.protocol.wire import Failure, Operation

FIELDS = Path(__file__).with_name("fields.toml")

_ABOUT = (
    "Amounts are whole numbers, with the unit at the end of the name. Times are the server's, in "
    "milliseconds since 1970 UTC. Keys, signatures and hashes are lower-case hexadecimal. "
    "Exitbid's docs/hosting/protocol.md has the refusal codes, and how to verify what is signed."
)
_RECORD = {"type": "object", "description": "A signed record: see docs/hosting/protocol.md."}
_FAILURES = {
    "400": "Malformed",
    "401": "Unsigned, wrongly signed, replayed, or signed with a stale ticket",
    "403": "Revoked, the wrong role, or an invitation that cannot be used",
    "404": "No such operation in this version of the protocol",
    "405": "The wrong method",
    "408": "The body did not arrive in time",
    "409": "Refused by the auction's rules",
    "413": "Over 2 MB",
    "429": "Too many requests",
    "503": "The server could not write to its disk, or a drill has cut this line. Nothing was done",
}
_HEADERS = {
    wire.KEY: "The desktop's Ed25519 public key, in hexadecimal.",
    wire.TICKET: "The header of that name from any reply of the last two minutes.",
    wire.NONCE: "Text that this desktop has not used before.",
    wire.SIGNATURE: (
        "Ed25519, in hexadecimal, over these joined by line feeds: exitbid-request-1, the "
        "auction's id, the ticket, the nonce, the path, and the body's SHA-256 in hexadecimal."
    ),
}


class _PlainNames(GenerateJsonSchema):
    """Names a schema for its class alone, without type arguments."""

    def normalize_name(self, name: str) -> str:
        return super().normalize_name(name.partition("[")[0])


def describe(operations: Iterable[Operation[Any, Any]]) -> dict[str, Any]:
    operations = list(operations)
    shapes: list[Any] = [Failure, *(shape for op in operations for shape in (op.ask, op.reply))]
    found, definitions = TypeAdapter.json_schemas(
        [(s, "validation", TypeAdapter(s)) for s in dict.fromkeys(shapes) if s is not bytes],
        ref_template="#/components/schemas/{model}",
        schema_generator=_PlainNames,
    )
    schemas = {shape: schema for (shape, _), schema in found.items()} | {bytes: _RECORD}
    _add_descriptions(definitions["$defs"])
    schemes = {
        name: {"type": "apiKey", "in": "header", "name": name, "description": text}
        for name, text in _HEADERS.items()
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Exitbid server", "version": str(wire.VERSION), "description": _ABOUT},
        "paths": {op.path: {op.method.lower(): _operation(op, schemas)} for op in operations},
        "components": {"schemas": definitions["$defs"], "securitySchemes": schemes},
    }


def _add_descriptions(schemas: Mapping[str, Any]) -> None:
    """They are not docstrings, since a frozen program has no source to read those from."""
    described = tomllib.loads(FIELDS.read_text(encoding="utf-8"))
    for name, schema in schemas.items():
        texts = described.get(name, {})
        for field in texts.keys() & schema.get("properties", {}).keys():
            schema["properties"][field]["description"] = texts[field]
        if "enum" in schema:
            choices = "".join(f"\n- `{value}`: {text}" for value, text in texts.items())
            schema["description"] += f"\n{choices}"


def _operation(operation: Operation[Any, Any], schemas: Mapping[Any, Any]) -> dict[str, Any]:
    def content(shape: Any) -> dict[str, Any]:
        return {"content": {"application/json": {"schema": schemas[shape]}}}

    failures = {code: {"description": text} | content(Failure) for code, text in _FAILURES.items()}
    described: dict[str, Any] = {
        "operationId": operation.name.replace("/", "-"),
        "summary": operation.summary,
        "description": f"For: {', '.join(operation.roles) or 'anyone'}.",
        "responses": {"200": {"description": "Done"} | content(operation.reply)} | failures,
    }
    if operation.ask is not NoneType:
        described["requestBody"] = {"required": True} | content(operation.ask)
    if operation is not wire.PUBLIC:
        described["security"] = [{name: [] for name in _HEADERS}]
    return described
