"""What an organiser's desktop has stored of a rehearsal with colleagues."""

from exitbid.rehearsal.saved import SavedRehearsal
from exitbid.rehearsal.team.organising import Team
from exitbid_host.protocol.codec import decode, encode
from tests.builders import FIXTURES


def test_its_listing_and_its_team_read_back_whole():
    listing, team = (
        (FIXTURES / "team-1" / f"{n}.json").read_bytes() for n in ("rehearsal", "team")
    )
    saved, people = decode(SavedRehearsal, listing), decode(Team, team)
    assert (encode(saved), encode(people)) == (listing, team)
    assert saved.with_colleagues
    assert (people.bidder.person, [each.person for each in people.invitations]) == ("Ann", ["Ben"])
