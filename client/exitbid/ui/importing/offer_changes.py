"""Says what imported offers would change, one row a step."""

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.position import Position
from exitbid.common.report import Report, Value
from exitbid.common.text import counted
from exitbid.files.errors import Fault, printable
from exitbid.files.isem.offers import OfferTable, read_offers
from exitbid.formats.isem.offer_parsing import FIELD
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import Importer
from exitbid.ui.importing.price_changes import DRAFTS

_NOW, _NEW, _LEFT_OUT = "Now", "From the file", "Left out"
_TONES = {_NOW: "muted", _LEFT_OUT: "bad"}


def offer_importer(position: Position) -> Importer[OfferTable]:
    auction, units = position.auction, position.cmus
    return Importer(
        kind="offers",
        read=lambda source: read_offers(source, auction, units),
        describe=lambda table: _changes(position, table),
        apply=lambda table: position.edit(_edits(position, table)),
        watched=position.changed,
    )


def _edits(position: Position, table: OfferTable) -> list[Edit]:
    edits = (edit for each in table.offers.items() for edit in position.edits_for(*each))
    cells = ((edit, position.row(edit.cmu_id).cells[FIELD]) for edit in edits)
    return [edit for edit, cell in cells if edit.text != cell.text and not cell.locked]


def _changes(position: Position, table: OfferTable) -> Changes:
    rows: list[tuple[Value, ...]] = [(f.cmu_id, _LEFT_OUT, _reason(f)) for f in table.errors]
    edits, presenter = _edits(position, table), position.presenter
    for cmu_id in (edit.cmu_id for edit in edits):
        state = position.unit_state(cmu_id)
        now = state.reading.bid if state.reading else state.unconfirmed or state.standing.bid
        is_faulty = state.reading and state.reading.errors
        lines = ["a draft with errors"] if is_faulty else presenter.lines(state.cmu, now)
        rows += [(cmu_id, _NOW, line) for line in lines]
        rows += [(cmu_id, _NEW, line) for line in presenter.lines(state.cmu, table.offers[cmu_id])]
    faults = f"The file has {counted(len(table.errors), 'fault')}. Those units are left out."
    return Changes(
        report=Report("What would change", ("Unit", "Which", "Step"), rows),
        verb=f"Make {counted(len(edits), 'draft') if edits else 'drafts'}",
        summary=DRAFTS.afterwards if edits else "There is nothing to change.",
        trouble=faults if table.errors else "",
        can_apply=bool(edits),
        tone_of=lambda values, _: _TONES.get(str(values[1])),
        faults=table.errors,
    )


def _reason(fault: Fault) -> str:
    """The dialog names the file, whose path would push the reason out of sight."""
    return printable(f"Row {fault.row}: {fault.message}" if fault.row else fault.message)
