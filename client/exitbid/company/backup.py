"""A company's backup: what goes into one, and how one becomes a company again.

It is built from the company's own documents and never from a copy of the vault, so no signing key
or telephone code can get into it.
"""

from dataclasses import dataclass, replace
from itertools import chain, count
from pathlib import Path

from exitbid.common.london import in_london
from exitbid.common.text import counted
from exitbid.company import model
from exitbid.company.backup_file import NEWER, LockedBackup, write_locked
from exitbid.company.model import LONGEST_NAME, Company, same_name
from exitbid.company.repository import CompanyRepository
from exitbid.company.restoring import add_whole
from exitbid.company.work import load_work
from exitbid.files.errors import Fault, FileError
from exitbid.following import record as followed_record
from exitbid.following.record import FollowedAuction
from exitbid.following.repository import FollowedRepository
from exitbid.planning import plan as stored_plan
from exitbid.planning.plan import Plan, new_key
from exitbid.storage.vault.vault import Vault
from exitbid_host.protocol.codec import decode_exactly, encode


@dataclass(frozen=True, slots=True)
class Backup:
    """All that one company has stored, but for its rehearsals."""

    made_at_ms: int
    company: Company
    """With its CMUs and agreements."""
    plans: tuple[Plan, ...]
    followed: tuple[FollowedAuction, ...]

    def summary(self) -> str:
        """`1 auction, 12 CMUs and 2 plans`."""
        auctions = self.company.auctions
        cmus = {cmu_id for e in auctions for cmu_id in (*(c.cmu_id for c in e.cmus), *e.left_out)}
        book = self.company.book
        usual = {"auction": len(auctions), "CMU": len(cmus), "plan": len(self.plans)}
        later = {
            "followed auction": len(self.followed),
            "agreement": len(book.holdings) + len(book.irish),
        }
        numbers = usual | {noun: number for noun, number in later.items() if number}
        *first, last = (counted(number, noun) for noun, number in numbers.items())
        return f"{', '.join(first)} and {last}"


def gather(vault: Vault, company_key: str, now_ms: int) -> tuple[Backup, list[str]]:
    """With why anything could not be read: it may be this company's."""
    work = load_work(vault)
    company = CompanyRepository(vault).load(company_key)
    auctions = [work.of(entered.key) for entered in company.auctions]
    plans = tuple(plan for each in auctions for plan in each.plans)
    followed = tuple(record for each in auctions for record in each.followed)
    return Backup(now_ms, company, plans, followed), work.problems


def write_backup(path: Path, backup: Backup, passphrase: str) -> None:
    write_locked(path, encode(backup), passphrase)


def open_backup(locked: LockedBackup, passphrase: str) -> Backup:
    """Raises `WrongPassphrase` or `FileError`."""
    data = locked.unlock(passphrase)
    # It is as it was written, so what cannot be understood comes from a later Exitbid.
    newer = FileError(Fault(str(locked.path), NEWER))
    try:
        backup = decode_exactly(Backup, data)
    except (ValueError, KeyError, TypeError):
        raise newer from None
    auction_keys = {entered.key for entered in backup.company.auctions}
    if (
        backup.company.version > model.VERSION
        or any(plan.version > stored_plan.VERSION for plan in backup.plans)
        or any(record.version > followed_record.VERSION for record in backup.followed)
        or any(plan.auction_key not in auction_keys for plan in backup.plans)
        or any(record.auction_key not in auction_keys for record in backup.followed)
    ):
        raise newer
    return backup


def free_name(vault: Vault, backup: Backup) -> str:
    """The company's own, unless one on this computer has it."""
    name, taken = backup.company.name, [each.name for each in CompanyRepository(vault).all()]
    day = f"{in_london(backup.made_at_ms):%d %b %Y}".lstrip("0")
    endings = chain(["", f" (backup of {day})"], (f" (backup of {day}, {n})" for n in count(2)))
    names = (name[: LONGEST_NAME - len(ending)] + ending if ending else name for ending in endings)
    return next(each for each in names if not any(same_name(each, other) for other in taken))


def restore(vault: Vault, backup: Backup, name: str) -> Company:
    """Everything gets a new key, so nothing that is on this computer can be replaced."""
    auction_keys = {entered.key: new_key() for entered in backup.company.auctions}
    plan_keys = {plan.key: new_key() for plan in backup.plans}
    auctions = tuple(
        replace(each, key=auction_keys[each.key], plan_key=plan_keys.get(each.plan_key, ""))
        for each in backup.company.auctions
    )
    company = replace(backup.company, name=name, auctions=auctions, key=new_key())
    plans = [
        replace(each, key=plan_keys[each.key], auction_key=auction_keys[each.auction_key])
        for each in backup.plans
    ]
    followed = [
        replace(each, key=new_key(), auction_key=auction_keys[each.auction_key])
        for each in backup.followed
    ]
    add_whole(vault, company, plans, followed)
    # Home takes an auction's most recently used record, which the backup lists first.
    for record in {each.auction_key: each for each in reversed(followed)}.values():
        FollowedRepository(vault).bookmark(record)
    return company
