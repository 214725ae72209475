"""The names and descriptions in /openapi.json, which a generated client takes for its own."""

import json
import re
import tomllib

from exitbid_host.web.openapi import FIELDS, describe
from tests.host.helpers import OPERATIONS

TITLES = """
    AddPersonRequest Amendments Announcement AnswerReply ApprovalRuleRequest Area AreaOutcome
    Auction AwaitingApproval Award Bid BidChange BidderView Call CallApprovalRequest CallBidsRequest
    CallSummary Capacity Channel Clearing Clock Cmu CodeReport CodeReportReply CodeSheet Colleague
    Currency DeclareRequest DeclineRequest Design2013Options DeskMessage DeskMessageRequest
    Debrief EndNowRequest LineRequest Outage PaceRequest
    DesktopSummary EmptyReply EnrolRequest ExtendRequest Failure GroupResult GroupSummary IdRequest
    Invitation InviteRequest IsemAuction IsemAward IsemClearing IsemOffer IsemPoint Kind LookUpReply
    Message MessageRequest Method OfferStep OpenCallRequest Optimality Overview PersonRequest
    PersonSummary Phase PreRefurbStatus Problem Proof PublicView Reason Receipt Refused Restoration
    RevokeRequest Role Round SheetStatus Stage Standing StandingBid StartPlan Submission Unit Update
    WatchRequest Window Winner Zone ZoneClearing ZoneNews
"""


def test_each_thing_has_one_schema_with_a_fixed_title():
    schemas = describe(OPERATIONS)["components"]["schemas"]
    titles = {name: schema["title"] for name, schema in schemas.items()}
    assert titles == {name: name for name in TITLES.split()}


def test_every_reference_is_to_one_of_them_and_no_module_is_named():
    text = json.dumps(describe(OPERATIONS))
    assert set(re.findall(r'#/components/schemas/([^"]+)', text)) == set(TITLES.split())
    assert "exitbid_" not in text


def test_every_field_and_choice_is_described_and_no_description_is_left_over():
    schemas = describe(OPERATIONS)["components"]["schemas"]
    written = tomllib.loads(FIELDS.read_text(encoding="utf-8"))
    assert {(name, part) for name, texts in written.items() for part in texts} == {
        (name, part)
        for name, schema in schemas.items()
        for part in schema.get("enum") or schema["properties"]
    }
    for name, schema in schemas.items():
        for field, member in schema.get("properties", {}).items():
            assert member["description"].endswith("."), (name, field)
        for value in schema.get("enum", ()):
            assert f"`{value}`: " in schema["description"]
