"""All that is stored for each of a company's auctions, and the changes that span documents.

Every call waits for the disk.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from weakref import WeakSet

from exitbid.company.agreements import file_released_book
from exitbid.company.cmu_list import list_of
from exitbid.company.filing import Filing, entering
from exitbid.company.model import Company, CompanyAuction, Rehearsed, same_name
from exitbid.company.repository import CompanyRepository
from exitbid.company.restoring import take_back_unfinished
from exitbid.files.auctions import Figures, shipped_auction, window_default
from exitbid.following.record import FollowedAuction
from exitbid.following.repository import FollowedRepository
from exitbid.planning.plan import FIRST_NAME, Plan
from exitbid.planning.repository import PlanListing, PlanRepository
from exitbid.rehearsal.saved import RehearsalListing, delete_rehearsal, list_rehearsals
from exitbid.storage.recent import bookmarks
from exitbid.storage.vault.vault import Vault
from exitbid_engine.agreements.derating import DeratingTable
from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Problem, Refusal

_REHEARSALS_FILED: WeakSet[Vault] = WeakSet()
"""Each has to be opened to tell whose it is, so that is done once a run."""


@dataclass(frozen=True, slots=True)
class AuctionWork:
    """A company's auction, with its plans on today's CMUs and figures, and what came of them."""

    company: Company
    entered: CompanyAuction
    plans: tuple[Plan, ...] = ()
    """In order of name."""
    followed: tuple[FollowedAuction, ...] = ()
    """The most recently used first, as are the rehearsals."""
    rehearsals: tuple[RehearsalListing, ...] = ()

    @property
    def plan(self) -> Plan | None:
        """The one in use."""
        chosen = (plan for plan in self.plans if plan.key == self.entered.plan_key)
        return next(chosen, self.plans[0] if self.plans else None)

    def new_plan(self, name: str = FIRST_NAME) -> Plan:
        entered = self.entered
        return Plan(name, self.company.name, entered.auction, entered.cmus, auction_key=entered.key)


@dataclass(frozen=True, slots=True)
class Work:
    """The companies on this computer, with their auctions."""

    companies: list[Company]
    """In order of name."""
    auctions: dict[str, AuctionWork]
    problems: list[str]
    """Why anything could not be read or filed."""

    def of(self, auction_key: str) -> AuctionWork:
        if auction_key not in self.auctions:
            gone = "Its company is no longer on this computer, or cannot be read."
            raise Refusal(Problem("no-such-auction", gone))
        return self.auctions[auction_key]

    def listing(self) -> PlanListing:
        plans = (plan for each in self.auctions.values() for plan in each.plans)
        return PlanListing(sorted(plans, key=lambda plan: plan.name.casefold()), self.problems)


def load_work(vault: Vault) -> Work:
    """Files first whatever names no company yet."""
    take_back_unfinished(vault)
    used = {bookmark.key: at_ms for bookmark, at_ms in bookmarks()}
    plans, bad_plans = PlanRepository(vault).load_all()
    followed, bad_followed = FollowedRepository(vault).load_all()
    # The latest plan becomes the one in use.
    plans.sort(key=lambda plan: -used.get(plan.key, 0))
    followed.sort(key=lambda record: -used.get(record.key, 0))
    filing = Filing(vault)
    problems = [
        *(f"A company cannot be read. {why}" for why in filing.unreadable),
        *(f"A plan cannot be read. {why}" for why in bad_plans),
        *(f"A followed auction cannot be read. {why}" for why in bad_followed),
    ]
    try:
        plans = [filing.plan(plan) for plan in plans]
        followed = [filing.followed(record) for record in followed[::-1]][::-1]
        if vault not in _REHEARSALS_FILED:
            filing.rehearsals()
            _REHEARSALS_FILED.add(vault)
    except OSError as error:
        problems.append(
            f"Earlier work is not under its company yet, but opens from Recent. {error}"
        )
    try:
        if file_released_book(vault):
            filing.companies = CompanyRepository(vault).all()
    except (Refusal, OSError) as error:
        problems.append(f"Earlier agreements are not under their company yet. {error}")
    plans.sort(key=lambda plan: plan.name.casefold())
    rehearsals = list_rehearsals()
    auctions = {
        entered.key: AuctionWork(
            company,
            entered,
            plans=tuple(
                plan.on(company.name, entered.auction, entered.cmus)
                for plan in plans
                if plan.auction_key == entered.key
            ),
            followed=tuple(each for each in followed if each.auction_key == entered.key),
            rehearsals=tuple(each for each in rehearsals if each.auction_key == entered.key),
        )
        for company in filing.companies
        for entered in company.auctions
    }
    companies = sorted(filing.companies, key=lambda company: company.name.casefold())
    return Work(companies, auctions, problems)


def find_plan(vault: Vault, key: str) -> tuple[Plan, AuctionWork | None]:
    """On its company's CMUs and figures. If its company cannot be read, it opens on its own."""
    for work in load_work(vault).auctions.values():
        for plan in work.plans:
            if plan.key == key:
                return plan, work
    return PlanRepository(vault).load(key), None


def plan_in_use(vault: Vault, work: AuctionWork) -> Plan:
    """It is made if the auction has none yet."""
    if work.plan:
        return work.plan
    plan = PlanRepository(vault).save(work.new_plan())
    use_plan(vault, work, plan.key)
    return plan


def use_plan(vault: Vault, work: AuctionWork, plan_key: str) -> None:
    CompanyRepository(vault).change_auction(
        work.company.key, work.entered.key, lambda old: replace(old, plan_key=plan_key)
    )


def add_plan(vault: Vault, work: AuctionWork, plan: Plan) -> Plan:
    """Beside the one in use, which stays so."""
    _keep_in_use(vault, work)
    return PlanRepository(vault).save(plan)


def _keep_in_use(vault: Vault, work: AuctionWork) -> None:
    """Once the chosen plan is deleted the first by name is in use, which a new one could be."""
    if work.plan and work.plan.key != work.entered.plan_key:
        use_plan(vault, work, work.plan.key)


def take_colleagues_plan(vault: Vault, plan: Plan) -> Plan:
    """A plan that is here already, with the same name and prices, is not added twice."""
    found = load_work(vault)
    for work in found.auctions.values():
        _keep_in_use(vault, work)
    for held in found.listing().plans:
        is_same = (held.name, held.auction.name) == (plan.name, plan.auction.name)
        if is_same and (held.standalone().entries, held.notes) == (plan.entries, plan.notes):
            return held
    return Filing(vault).colleagues_plan(plan)


def change_figures(vault: Vault, work: AuctionWork, figures: Figures) -> AuctionWork:
    """The CMUs are read again too, since a capacity or a term can depend on the figures."""
    auction, factors = figures

    def change(old: CompanyAuction) -> CompanyAuction:
        new = replace(old, auction=auction, factors=factors, shipped=entering(auction).shipped)
        return list_of(new).snapshot()(new) if new.rows else new

    CompanyRepository(vault).change_auction(work.company.key, work.entered.key, change)
    return load_work(vault).of(work.entered.key)


def note_pack_printed(vault: Vault, paper: Plan, at_ms: int) -> None:
    plans = PlanRepository(vault)
    plans.rewrite(plans.load(paper.key).printed(paper, at_ms, with_pack=True))


def note_rehearsed(vault: Vault, auction_key: str, rehearsed: Rehearsed) -> None:
    companies = CompanyRepository(vault)
    if owner := companies.owner_of(auction_key):
        companies.change_auction(
            owner.key, auction_key, lambda old: replace(old, rehearsed=rehearsed)
        )


def add_company(vault: Vault, name: str) -> Company:
    """It starts on the coming T-4."""
    companies = CompanyRepository(vault)
    _require_free(companies, name)
    return companies.save(Company(name, (entering(shipped_auction(window_default()).auction),)))


def rename_company(vault: Vault, key: str, name: str) -> Company:
    companies = CompanyRepository(vault)
    _require_free(companies, name, key)
    return companies.change(key, lambda old: replace(old, name=name))


def add_auction(
    vault: Vault, key: str, auction: Auction, factors: DeratingTable | None = None
) -> Company:
    entered = replace(entering(auction), factors=factors)
    return CompanyRepository(vault).change(key, lambda old: old.with_auction(entered))


def remove_auction(vault: Vault, auction_key: str) -> None:
    work = load_work(vault).of(auction_key)
    _remove_contents(vault, work)
    CompanyRepository(vault).change(work.company.key, lambda old: old.without_auction(auction_key))


def remove_company(vault: Vault, key: str) -> None:
    for work in load_work(vault).auctions.values():
        if work.company.key == key:
            _remove_contents(vault, work)
    CompanyRepository(vault).delete(key)


def _remove_contents(vault: Vault, work: AuctionWork) -> None:
    """They go first: any that outlived their auction would be filed under a new one."""
    for rehearsal in work.rehearsals:
        with suppress(FileNotFoundError):
            delete_rehearsal(rehearsal.folder)
    for record in work.followed:
        FollowedRepository(vault).delete(record.key)
    for plan in work.plans:
        PlanRepository(vault).delete(plan.key)


def _require_free(companies: CompanyRepository, name: str, own_key: str = "") -> None:
    for other in companies.all():
        if other.key != own_key and same_name(other.name, name):
            message = f"There is already a company called “{other.name}” on this computer."
            raise Refusal(Problem("company-exists", message))
