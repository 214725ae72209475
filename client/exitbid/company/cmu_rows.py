"""A company's CMUs as they were typed, which is how they are stored."""

from dataclasses import dataclass
from enum import StrEnum

from exitbid_engine.agreements.entry import Evidence, Intention, Support
from exitbid_engine.amounts import mw_text
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus
from exitbid_engine.stored import added

MOST_ROWS = 5_000
LONGEST_TEXT = 200

KIND_WORDS = {
    Kind.EXISTING: "Existing",
    Kind.NEW_BUILD: "New build",
    Kind.REFURBISHING: "Refurbishing",
    Kind.DSR: "DSR",
    Kind.INTERCONNECTOR: "Interconnector",
}
STATUS_WORDS = {
    PreRefurbStatus.TAKER: "Price Taker",
    PreRefurbStatus.MAKER: "Price Maker",
    PreRefurbStatus.OPT_OUT: "Opted out",
}


class CmuField(StrEnum):
    """A cell of a row that can be typed in. Its value is the attribute of `CmuRow`."""

    ID = "cmu_id"
    TECHNOLOGY = "technology"
    CONNECTION = "connection_mw"
    DERATED = "derated_mw"
    KIND = "kind"
    STATUS = "status"
    YEARS = "years"
    PRE_REFURB = "pre_refurb_mw"
    NAME = "name"


@dataclass(frozen=True, slots=True)
class Declarations:
    """What else a unit declares to prequalify. As it starts, nothing bars the unit."""

    spending_pence: int | None = added(None)
    """Qualifying capital spending on the whole unit."""
    low_carbon: bool = added(False)
    pre_refurb_connection_kw: int | None = added(None)
    """None is the same as after refurbishment."""
    support: Support = added(Support.NONE)
    intention: Intention = added(Intention.PARTICIPATE)
    barred: bool = added(False)
    lacking: tuple[Evidence, ...] = added(())


_NOTHING_DECLARED = Declarations()


@dataclass(frozen=True, slots=True)
class CmuRow:
    """One CMU as it was typed. A blank cell is worked out, or takes what is usual for the kind."""

    cmu_id: str = ""
    technology: str = added("")
    connection_mw: str = added("")
    derated_mw: str = added("")
    """From the prequalification notice. It overrules technology and connection."""
    kind: str = added("")
    status: str = added("")
    """Of a refurbishing CMU, that of its present part."""
    years: str = added("")
    pre_refurb_mw: str = added("")
    """De-rated, as `derated_mw` is."""
    name: str = added("")
    declared: Declarations = added(_NOTHING_DECLARED)
    copied_from: str = added("")
    """The other auction that `derated_mw` was stated for, until it is typed again."""
    company: str = added("")
    """The applicant, where a file named one."""
    parent_company: str = added("")
    lottery: int | None = added(None)
    zone: str | None = added(None)

    def text(self, field: CmuField) -> str:
        return str(getattr(self, field))


BLANK = CmuRow()


def row_of(cmu: Cmu, *, has_kind: bool = True, has_status: bool = True) -> CmuRow:
    """The row that reads as this CMU. What its file did not state is left blank if it can be."""
    usual = PreRefurbStatus.TAKER
    if cmu.pre_refurb_status is None and cmu.kind.price_maker_by_default:
        usual = PreRefurbStatus.MAKER
    own = PreRefurbStatus.MAKER if cmu.price_maker else PreRefurbStatus.TAKER
    status = cmu.pre_refurb_status or own
    return CmuRow(
        cmu_id=cmu.cmu_id,
        technology=cmu.technology,
        derated_mw=mw_text(cmu.capacity_kw),
        kind=KIND_WORDS[cmu.kind] if has_kind or cmu.kind is not Kind.EXISTING else "",
        status=STATUS_WORDS[status] if has_status or status is not usual else "",
        years=str(cmu.years),
        pre_refurb_mw=mw_text(cmu.pre_refurb_kw) if cmu.pre_refurb_kw else "",
        name=cmu.name,
        company=cmu.company,
        parent_company=cmu.parent_company,
        lottery=cmu.lottery,
        zone=cmu.zone,
    )
