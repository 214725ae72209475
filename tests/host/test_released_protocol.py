"""Protocol 1 and the journal's names only gain things."""

import json
from typing import get_args

from exitbid_host.journal.events import KINDS, Event
from exitbid_host.web.openapi import describe
from tests.builders import FIXTURES
from tests.host.helpers import OPERATIONS

RELEASED_KINDS = """
    Started RoundOpened Paused Resumed Extended BidsPlaced RoundClosed ZoneRoundClosed OffersPlaced
    GateClosed Invited Enrolled Revoked SheetIssued WrongCode SheetUnblocked CallOpened CallEnded
    Created Accepted Rejected Held ApprovalRuleSet MessageSent Declared PersonAdded
"""
RELEASED = json.loads((FIXTURES / "openapi-1.json").read_bytes())


def fields(document, part):
    """Every route, field, type and choice as a path, whatever the schemas are called."""

    def walk(schema, path):
        if "$ref" in schema:
            yield from walk(document["components"]["schemas"][schema["$ref"].split("/")[-1]], path)
        if "type" in schema:
            yield (*path, schema["type"])
        yield from ((*path, "=", value) for value in schema.get("enum", ()))
        yield from ((*path, name, "required") for name in schema.get("required", ()))
        for name, member in schema.get("properties", {}).items():
            yield from walk(member, (*path, name))
        inner = (schema.get("items"), schema.get("additionalProperties"))
        for member in (*schema.get("anyOf", ()), *schema.get("prefixItems", ()), *inner):
            if isinstance(member, dict):
                yield from walk(member, path)

    found = set()
    for route, methods in document["paths"].items():
        for method, operation in methods.items():
            body = (
                operation.get("requestBody") if part == "request" else operation["responses"]["200"]
            )
            schema = body["content"]["application/json"]["schema"] if body else {}
            found |= {(method, route), *walk(schema, (method, route))}
    return found


def test_every_event_has_a_stored_name_and_the_released_ones_remain():
    assert set(KINDS.values()) == set(get_args(Event))
    assert set(RELEASED_KINDS.split()) <= set(KINDS)


def test_every_released_reply_keeps_its_fields():
    assert fields(RELEASED, "reply") - fields(describe(OPERATIONS), "reply") == set()


def test_every_released_request_is_still_understood_and_needs_nothing_more():
    released, now = fields(RELEASED, "request"), fields(describe(OPERATIONS), "request")
    assert released - now == set()
    old_objects = {path[:-1] for path in released if path[-1] == "object"}
    assert {
        path for path in now - released if path[-1] == "required" and path[:-2] in old_objects
    } == set()
