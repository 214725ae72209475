"""Single-use invitations, and the enrolment of a desktop's key with one."""

import json
from dataclasses import dataclass

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.journal.events import Enrolled, Invited
from exitbid_host.protocol.codec import check_json_version, decode, plain
from exitbid_host.protocol.desk_messages import INVITATION_VERSION, REHEARSAL_MARK, Invitation
from exitbid_host.protocol.messages import Role
from exitbid_host.protocol.signing import digest, new_secret
from exitbid_host.protocol.texts import name_problems
from exitbid_host.state import Person
from exitbid_host.transaction import REVOKED, Denied, Transaction

SUFFIX = ".exitbid-invitation"
DAY_MS = 86_400_000
USUAL_LIFE_MS = 14 * DAY_MS
LONGEST_LIFE_MS = 366 * DAY_MS

_LARGEST_BYTES = 100_000


@dataclass(frozen=True, slots=True)
class Site:
    """Where a host is served."""

    address: str = ""
    certificate_pem: str | None = None


def invitation_file(invitation: Invitation) -> bytes:
    """ASCII, so that no editor or mail program can change its encoding."""
    return json.dumps(plain(invitation), indent=1).encode() + b"\n"


def read_invitation(data: bytes | str) -> Invitation:
    """From a file's bytes, or from text that was pasted."""
    try:
        if len(data) > _LARGEST_BYTES:
            raise ValueError
        text = data if isinstance(data, str) else _text(data)
        # Mail wraps long lines, and no value here holds a line break of its own.
        text = "".join(text.lstrip("\ufeff").splitlines())
        message = "This invitation was made by a newer Exitbid. Update Exitbid to use it."
        check_json_version(text, INVITATION_VERSION, if_newer=Refusal(Problem("newer", message)))
        return decode(Invitation, text)
    except (LookupError, TypeError, ValueError):
        message = "This is not a whole Exitbid invitation. Ask the auctioneer to send it again."
        raise Refusal(Problem("not-an-invitation", message)) from None


def invite(
    transaction: Transaction, person: Person, site: Site, life_ms: int = USUAL_LIFE_MS
) -> Invitation:
    """Cancels the person's unused invitation, if there is one."""
    if person.revoked:
        raise Refusal(Problem("person-revoked", f"{person.name} has been revoked."))
    if not 0 < life_ms <= LONGEST_LIFE_MS:
        raise Refusal(Problem("bad-duration", "An invitation can last for up to a year."))
    token, created = new_secret(), transaction.host_state.created
    mark = REHEARSAL_MARK if created.setup.rehearsal else ""
    transaction.record(Invited(person.name, digest(token), transaction.now_ms + life_ms))
    return Invitation(
        address=site.address,
        certificate_pem=site.certificate_pem,
        host_key=created.host_key,
        auction_id=created.auction_id,
        auction_name=created.setup.auction.title + mark,
        person=person.name,
        role=person.role,
        group=person.group,
        expires_at_ms=transaction.now_ms + life_ms,
        token=token,
    )


def enrol(transaction: Transaction, name: str, token: str, desktop_key: str, label: str) -> None:
    """Safe to repeat with the same key. Without the token, nothing is learnt of any person."""
    person = transaction.host_state.people.get(name) or Person(name, Role.BIDDER)
    token_hash = digest(token)
    for key, desktop in person.desktops.items():
        if desktop.token_hash == token_hash:
            if key != desktop_key:
                advice = "If that was not you, tell the auctioneer at once."
                raise _denied("invitation-used", f"Another computer used this invitation. {advice}")
            if desktop.revoked or person.revoked:
                raise Denied(REVOKED)
            return
    if token_hash in person.replaced_tokens:
        advice = "Use the latest that you were sent, or ask for a new one."
        raise _denied("invitation-unknown", f"A newer invitation has replaced this one. {advice}")
    if person.invitation is None or person.invitation.token_hash != token_hash:
        raise _denied("invitation-unknown", "This invitation is not valid. Ask for a new one.")
    if transaction.now_ms >= person.invitation.expires_at_ms:
        raise _denied("invitation-expired", "This invitation has expired. Ask for a new one.")
    if desktop_key in transaction.host_state.desktop_owners:
        raise _denied("key-in-use", "That key is enrolled already. Make a new one.")
    if problems := name_problems(label, "A computer's name"):
        raise Refusal(problems)
    transaction.record(Enrolled(name, desktop_key, label))


def _denied(code: str, message: str) -> Denied:
    return Denied(Problem(code, message))


def _text(data: bytes) -> str:
    return data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8")
