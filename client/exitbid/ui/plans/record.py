"""How the fitted market's range fared on past auctions, as a picture and a table."""

from collections.abc import Sequence

from PySide6.QtWidgets import QSizePolicy

from exitbid.common.report import Report, Value, money, mw
from exitbid.market.history.record import RangeAndOutcome, shipped_record
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.charts import Canvas, Chart, picture, pounds_tick
from exitbid.ui.kit.widgets import STRETCH, button, default_button, hint, label, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog
from exitbid_engine.amounts import pounds

_METHOD = (
    "Each bar holds eight in ten simulated prices, with invented rivals of the capacity that "
    "really entered, so about one in five should miss. "
    "These are few auctions, and the next may be unlike them all."
)
_KEYS = (
    ("▬ Simulated range", "muted"),
    ("● Real price", "waiting"),
    ("■ Real price, missed", "bad"),
)
_HEADER = ("Auction", "Entered MW", "From £", "Middle £", "To £", "Real £", "The range")
_CREDIT = "The ranges are Exitbid’s. The real prices are as NESO published them, not indexed."
_HALF_BAR = 0.26


class RecordDialog(dialogs.Dialog):
    """Sets each past auction's real price beside the range that was simulated without it."""

    def __init__(self, shell: Shell) -> None:
        record = shipped_record()
        super().__init__(shell.showing, "The simulation’s record")
        self._shell, self._verdicts = shell, record.auctions[::-1]
        self.chart = Chart(f"The range {record.sentence}")
        self.chart.show_drawing(
            lambda canvas: _draw(canvas, self._verdicts), " ".join(map(_in_words, self._verdicts))
        )
        close = default_button("Close", self.accept)
        credit = label(_CREDIT, "muted", theme.SMALL)
        shown = picture(self.chart, _KEYS)
        self.lay_out(
            hint(_METHOD), shown, row(button("As a table…", self._list), credit, STRETCH, close)
        )
        shown.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.chart.setMinimumHeight(len(self._verdicts) * self.fontMetrics().height() + 60)
        self.resize(980, 640)
        close.setFocus()

    def _list(self) -> None:
        rows: list[tuple[Value, ...]] = [
            (
                each.name,
                mw(each.entered_kw),
                *map(money, (each.low_pence, each.middle_pence, each.high_pence, each.real_pence)),
                each.verdict.capitalize(),
            )
            for each in self._verdicts
        ]
        listing = ReportDialog(self._shell, Report("The simulation’s record", _HEADER, rows))
        listing.setParent(self, listing.windowFlags())
        listing.open()


def _draw(canvas: Canvas, verdicts: Sequence[RangeAndOutcome]) -> None:
    width, _ = canvas.size()
    most = max(max(each.high_pence, each.real_pence) for each in verdicts) / 100
    words_width = max(canvas.text_width(_outcome(each)) for each in verdicts)
    per_pixel = most / max(width - words_width - 10, 1)
    canvas.axes(
        (0, width * per_pixel),
        (0.9, len(verdicts) + 0.1),
        lambda price: pounds_tick(price) if price <= most else "",
    )
    rows = list(zip(range(len(verdicts), 0, -1), verdicts, strict=True))
    canvas.name_rows([(y, each.name) for y, each in rows])
    for y, each in rows:
        low, high = each.low_pence / 100, each.high_pence / 100
        canvas.line((0, most), (y, y), "line", 1)
        canvas.block((low, max(high, low + 2 * per_pixel)), (y - _HALF_BAR, y + _HALF_BAR), "edge")
        colour = "accent" if each.held else "bad"
        canvas.dots([each.real_pence / 100], [y], colour, 11, square=not each.held)
        canvas.text(most + 14 * per_pixel, y, _outcome(each), "muted" if each.held else "bad")


def _outcome(verdict: RangeAndOutcome) -> str:
    return f"{pounds(verdict.real_pence)}: range {verdict.verdict}"


def _in_words(verdict: RangeAndOutcome) -> str:
    simulated = f"{pounds(verdict.low_pence)} to {pounds(verdict.high_pence)}"
    return f"{verdict.name}: simulated {simulated}, real {_outcome(verdict)}."
