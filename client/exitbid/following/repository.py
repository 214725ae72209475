"""Keeps followed auctions in the vault."""

from exitbid.common.runner import Runner
from exitbid.following.follower import Follower
from exitbid.following.record import VERSION, FollowedAuction
from exitbid.storage import recent
from exitbid.storage.documents import Saver
from exitbid.storage.repository import DocumentRepository
from exitbid.storage.vault.vault import VaultSection


def title_of(record: FollowedAuction) -> str:
    return f"{record.auction.title}  ·  {record.company}  ·  {record.plan.name}"


class FollowedRepository(DocumentRepository[FollowedAuction]):
    """The followed auctions in the vault."""

    shape, version, kind, noun = FollowedAuction, VERSION, recent.BookmarkKind.FOLLOWING, "auction"

    def __init__(self, vault: VaultSection) -> None:
        super().__init__(vault.section("following"))

    def describe(self, record: FollowedAuction) -> tuple[str, str]:
        return title_of(record), "Ended" if record.ending else "Following"

    def keep_saved(self, follower: Follower, runner: Runner) -> Saver:
        saver = self.saver(lambda: follower.record, runner)
        follower.changed.add(lambda _: saver.save())
        return saver
