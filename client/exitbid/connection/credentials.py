"""What a desktop keeps in order to reach one auction as one person."""

from dataclasses import dataclass, field

from exitbid.common.mode import Mode
from exitbid_host.protocol.desk_messages import Invitation
from exitbid_host.protocol.messages import Role, is_rehearsal
from exitbid_host.protocol.signing import new_secret


@dataclass(frozen=True, slots=True)
class Credentials:
    """One person's keys and address for one auction. It is secret, so it belongs in the vault."""

    address: str
    certificate_pem: str | None
    host_key: str
    auction_id: str
    auction_name: str
    person: str
    role: Role
    group: str | None
    private_key: str = field(repr=False)
    token: str = field(repr=False)
    """The invitation's, kept so that an enrolment whose reply was lost can be repeated."""

    @property
    def mode(self) -> Mode:
        return Mode.SHARED_REHEARSAL if is_rehearsal(self.auction_id) else Mode.LIVE


def new_credentials(invitation: Invitation) -> Credentials:
    """Makes this desktop's key. Store the result before enrolling it."""
    return Credentials(
        address=invitation.address,
        certificate_pem=invitation.certificate_pem,
        host_key=invitation.host_key,
        auction_id=invitation.auction_id,
        auction_name=invitation.auction_name,
        person=invitation.person,
        role=invitation.role,
        group=invitation.group,
        private_key=new_secret(),
        token=invitation.token,
    )
