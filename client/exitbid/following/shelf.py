"""Keeps followed auctions in the vault. All but `keep_saved` wait for the disk."""

from contextlib import suppress

from exitbid import recent
from exitbid.bidding.documents import Saver, load_document
from exitbid.bidding.runner import Runner
from exitbid.bidding.vault import Section
from exitbid.bidding.vault_errors import VaultDamaged, VaultTooNew
from exitbid.following.follower import Follower
from exitbid.following.record import VERSION, Record
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.codec import encode


def title_of(record: Record) -> str:
    return f"{record.auction.name}  ·  {record.company}  ·  {record.plan.name}"


class FollowedShelf:
    def __init__(self, vault: Section) -> None:
        self._section = vault.section("following")

    def load(self, key: str) -> Record:
        try:
            record = load_document(self._section, key, Record, VERSION)
        except (VaultDamaged, VaultTooNew) as error:
            raise Refusal(Problem("damaged-document", str(error))) from error
        if record is None:
            recent.forget(recent.Kind.FOLLOWING, key)
            raise Refusal(Problem("not-followed", "That auction is no longer on this computer."))
        return record

    def readable(self) -> list[Record]:
        """One that cannot be read says why when it is resumed from the start screen."""
        found = []
        for key in self._section.names():
            with suppress(Refusal):
                found.append(self.load(key))
        return found

    def save(self, record: Record) -> Record:
        self._section.save(record.key, encode(record))
        self.bookmark(record)
        return record

    def bookmark(self, record: Record) -> None:
        progress = "Ended" if record.ending else "Following"
        with suppress(OSError):  # The record is safe without it.
            mark = recent.Bookmark(recent.Kind.FOLLOWING, record.key, title_of(record), progress)
            recent.remember(mark)

    def delete(self, key: str) -> None:
        self._section.delete(key)
        recent.forget(recent.Kind.FOLLOWING, key)

    def keep_saved(self, follower: Follower, runner: Runner) -> Saver:
        saver = Saver(self._section, follower.record.key, runner, lambda: follower.record)
        follower.changed.add(lambda _: saver.save())
        return saver
