"""Which agreements are a company's, and the filing of those that the first release kept apart."""

from dataclasses import replace
from functools import partial

from exitbid.common.mode import Mode
from exitbid.company.cmu_list import list_of
from exitbid.company.cmu_rows import KIND_WORDS, STATUS_WORDS, CmuRow, Declarations
from exitbid.company.filing import entering
from exitbid.company.model import Company, CompanyAuction, same_name
from exitbid.company.repository import CompanyRepository
from exitbid.files.agreements import rates
from exitbid.files.agreements.book import Applicant, Book, Holding, decode
from exitbid.files.auctions import catalogue, derating_of, shipped_auction, window_default
from exitbid.rehearsal.sample_company import SAMPLE_COMPANY
from exitbid.rehearsal.scenario import UNNAMED_COMPANY
from exitbid.storage.vault.errors import VaultDamaged, VaultTooNew
from exitbid.storage.vault.vault import Vault
from exitbid_engine.agreements.derating import DeratingTable
from exitbid_engine.agreements.entry import Evidence
from exitbid_engine.agreements.months import year_text
from exitbid_engine.amounts import mw_text
from exitbid_engine.gb.auction import FIGURES, Auction
from exitbid_engine.gb.cmus import PreRefurbStatus
from exitbid_engine.problems import Problem, Refusal

_SECTION, _DOCUMENT = "agreements", "book"
_REAL = ("", Mode.LIVE.word, Mode.FOLLOWING.word)


def recorded_in(book: Book, entered: CompanyAuction) -> list[Holding]:
    """The agreements that are recorded as really won in that auction."""
    holdings = (each for each in book.holdings if each.origin in _REAL)
    return [each for each in holdings if each.agreement.terms.auction == entered.auction.name]


def file_released_book(vault: Vault) -> bool:
    """Shares out the first release's one book among the companies. False if there is none.

    It is deleted last, and sharing it out again changes nothing, so a kill at any point is safe.
    """
    section, repository = vault.section(_SECTION), CompanyRepository(vault)
    try:
        data = section.load(_DOCUMENT)
    except (VaultDamaged, VaultTooNew) as error:
        raise Refusal(Problem("damaged-document", str(error))) from error
    if data is None:
        return False
    for name, share in _shares(decode(data), repository.all()).items():
        company = repository.named(name) or repository.save(Company(name))
        repository.change(company.key, partial(_with_share, share=share))
    section.delete(_DOCUMENT)
    return True


def _shares(book: Book, companies: list[Company]) -> dict[str, Book]:
    """By holder. What names none goes to the only holder, or else to the only other company."""
    if book == Book():
        return {}
    held: dict[str, list[Holding]] = {}
    for holding in book.holdings:
        name = " ".join(holding.agreement.holder.company.split())
        name = next((each for each in held if same_name(each, name)), name)
        held.setdefault("" if name == SAMPLE_COMPANY else name, []).append(holding)
    unowned = held.pop("", [])
    others = [each.name for each in companies if not any(same_name(each.name, n) for n in held)]
    usual = next((names[0] for names in (list(held), others) if len(names) == 1), UNNAMED_COMPANY)
    settings = Book(weights=book.weights, cpi=book.cpi, inflation=book.inflation)
    shares = {name: replace(settings, holdings=tuple(own)) for name, own in held.items()}
    if unowned or book.applicants or book.irish or not shares:
        shares[usual] = replace(book, holdings=(*held.get(usual, ()), *unowned))
    return shares


def _with_share(company: Company, share: Book) -> Company:
    company = replace(company, book=replace(share, applicants=()).joined(company.book))
    groups: dict[tuple[str, DeratingTable], list[CmuRow]] = {}
    for applicant in share.applicants:
        groups.setdefault((applicant.auction, applicant.table), []).append(_row(applicant))
    for (key, table), rows in groups.items():
        company = _with_rows(company, _auction(key), tuple(rows), table)
    keys = {rates.auction_terms(key).auction: key for key in rates.auction_names()}
    for name in dict.fromkeys(each.agreement.terms.auction for each in share.holdings):
        if name in keys and all(each.auction.name != name for each in company.auctions):
            company = company.with_auction(entering(_auction(keys[name])))
    if not company.auctions:
        company = company.with_auction(entering(shipped_auction(window_default()).auction))
    return company


def _with_rows(
    company: Company, auction: Auction, rows: tuple[CmuRow, ...], table: DeratingTable
) -> Company:
    """Never in an auction that has CMUs: its plans would change."""
    factors = None if table == derating_of(auction)[0] else table
    named = [each for each in company.auctions if each.auction.name == auction.name]
    if any((each.rows, each.factors) == (rows, factors) for each in named):
        return company
    empty = next((each for each in named if not (each.rows or each.cmus)), entering(auction))
    entered = replace(empty, rows=rows, factors=factors)
    return company.with_auction(list_of(entered).snapshot()(entered))


def _auction(key: str) -> Auction:
    """One whose figures do not ship has the nearest of its kind's, all marked as assumed."""
    shipped, year = catalogue(), rates.delivery_year_of(key)
    if key in shipped:
        return shipped[key].auction
    kind = "t-4" if key.startswith(("t-4", "t-3")) else "t-1"
    alike = (each for each in shipped if each.startswith(kind))
    nearest = min(alike, key=lambda each: abs(rates.delivery_year_of(each) - year))
    return replace(
        shipped[nearest].auction,
        name=rates.auction_terms(key).auction,
        delivery_year=year_text(year),
        base_period=None,
        timetable=(),
        provisional=(),
        assumed=tuple(FIGURES),
    )


def _row(applicant: Applicant) -> CmuRow:
    unit = applicant.application
    return CmuRow(
        cmu_id=unit.cmu_id,
        technology=unit.technology,
        connection_mw=mw_text(unit.connection_kw),
        kind=KIND_WORDS[unit.kind],
        status=STATUS_WORDS[PreRefurbStatus.MAKER] if unit.memorandum else "",
        declared=Declarations(
            spending_pence=unit.spending_pence or None,
            low_carbon=unit.low_carbon,
            pre_refurb_connection_kw=unit.pre_refurb_connection_kw,
            support=unit.support,
            intention=unit.intention,
            barred=unit.barred,
            lacking=tuple(item for item in Evidence if item not in unit.evidence),
        ),
    )
