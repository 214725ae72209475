"""Schemathesis makes requests from the OpenAPI description; they are signed so as to get in."""

import json
from contextlib import closing

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from exitbid_host.protocol import wire
from exitbid_host.protocol.messages import Role
from exitbid_host.web.limits import Rate, RateLimits
from tests.host.helpers import OPERATIONS, Raw
from tests.servers import serving

schemathesis = pytest.importorskip("schemathesis")

AMPLE = Rate(10**6, 0)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    limits = RateLimits(AMPLE, AMPLE, AMPLE, long_poll_s=0)
    with (
        serving(tmp_path_factory.mktemp("schema"), limits=limits) as live,
        closing(Raw(live.credentials("A1"))) as bidder,
        closing(Raw(live.credentials("Auctioneer"))) as desk,
    ):
        live.open_round_1()
        yield schemathesis.openapi.from_dict(desk.client.get("/openapi.json").json()), bidder, desk


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_no_request_gives_a_5xx_and_every_reply_is_as_described(served, operation):
    schema, bidder, desk = served
    raw = bidder if Role.BIDDER in operation.roles else desk
    described = schema[operation.path][operation.method]
    has_fields = operation.ask not in (type(None), wire.EmptyReply)
    modes = (
        list(schemathesis.GenerationMode) if has_fields else [schemathesis.GenerationMode.POSITIVE]
    )
    statuses = set()

    @settings(max_examples=25 if has_fields else 1, phases=[Phase.generate])
    @given(st.one_of(described.as_strategy(generation_mode=mode) for mode in modes))
    def send(case):
        body = case.body if isinstance(case.body, bytes) else json.dumps(case.body, default=str)
        body = body if isinstance(body, bytes) else body.encode()
        response = raw.send(operation, body if operation.method == "POST" else None)
        assert response.status_code < 500
        described.validate_response(response)
        statuses.add(response.status_code)

    send()
    assert statuses & {200, 403 if operation is wire.ENROL else 409}, "None reached the handler."
