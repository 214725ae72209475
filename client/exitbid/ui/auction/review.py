"""The last look before a send: old and new values, what they mean, and the ticks they need."""

from PySide6.QtCore import QAbstractItemModel, QEvent, Qt
from PySide6.QtGui import QFontMetrics, QKeyEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QCheckBox,
    QStyleOptionViewItem,
    QWidget,
)

from exitbid.bidding.estimate import marked
from exitbid.bidding.presenter import BidPresenter
from exitbid.bidding.review import Review, ReviewLine
from exitbid.bidding.session import Session
from exitbid.common.text import countdown_text, counted
from exitbid.ui.kit import theme
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    every,
    hint,
    label,
    row,
    set_or_hide,
    text_field,
)
from exitbid.ui.tables import Index, ListDelegate, ListTable, Role
from exitbid_engine.problems import Refusal

_TICK_WIDTH, _WIDEST_UNIT, _LEAST_WIDTH, _MEANING_WIDTH = 104, 260, 130, 480
_CHECK_EVERY_MS = 200
_NAMED_AT_MOST = 5
_UNSAVED = (
    "This computer cannot save. The server will still take the send, but keep Exitbid open until "
    "the receipt comes: after a restart it would not know to ask."
)


class _Ticks(ListDelegate):
    """A row is ticked by Space in any of its cells, or by a click anywhere in the first."""

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        is_space = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space
        is_click = event.type() == QEvent.Type.MouseButtonRelease and index.column() == 0
        tick = model.index(index.row(), 0)
        if not (is_space or is_click) or not tick.flags() & Qt.ItemFlag.ItemIsUserCheckable:
            return False
        was_ticked = Qt.CheckState(tick.data(Role.CheckStateRole)) == Qt.CheckState.Checked
        state = Qt.CheckState.Unchecked if was_ticked else Qt.CheckState.Checked
        return model.setData(tick, state, Role.CheckStateRole)


class ReviewDialog(Dialog):
    """Shows what a send would change, and asks the bidder to confirm it.

    No button is the default, so Enter sends nothing.
    """

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Review and send")
        self._room = parent.window().width() - 30
        self._session, self._presenter = session, session.position.presenter
        self._review = session.review()
        self._lines = QStandardItemModel(self)
        self.table = ListTable(f"{self._presenter.noun.capitalize()}s to send")
        self.table.setModel(self._lines)
        self.table.setItemDelegate(_Ticks(self))
        self.table.setSelectionMode(ListTable.SelectionMode.NoSelection)
        self.table.wrap_rows()
        self.timing, self.left_out, self.missing = hint(), label(wrap=True), label()
        self.changed = label("", "bad", bold=True, wrap=True)
        self.checked_again = QCheckBox("I have &checked it again")
        self.reason = text_field("Reason", "Your reason for going outside the company’s limits")
        self.reason.setMaxLength(300)
        self.send = button("&Send", self._send, "primary")
        self.unsaved = label("", "bad", wrap=True)
        self._without_saving = session.save_problem is not None
        self.lay_out(
            self.timing,
            self.changed,
            card(self.table, margin=2),
            self.left_out,
            self.unsaved,
            self.reason,
            self.checked_again,
            row(self.missing, STRETCH, button("Back", self.reject), self.send),
        )
        self.changed.hide()
        self.checked_again.hide()
        self._fill()

        self._lines.itemChanged.connect(self._enable)
        self.reason.textChanged.connect(self._enable)
        self.checked_again.toggled.connect(self._enable)
        session.position.changed.add(self._recheck)
        self.finished.connect(lambda: session.position.changed.remove(self._recheck))
        every(_CHECK_EVERY_MS, self, self._show_time)
        self._show_time()

    def _fill(self) -> None:
        review, unit = self._review, self._presenter.unit_noun
        self._lines.clear()
        self._lines.setHorizontalHeaderLabels(
            (
                "Confirm",
                unit[0].upper() + unit[1:],
                "Stands now",
                "You will send",
                "What that means",
            )
        )
        for line in review.lines:
            self._lines.appendRow(_items(self._presenter, line))
        self._fit_columns()
        self.table.setColumnHidden(0, not any(line.needs_tick for line in review.lines))
        self.table.setCurrentIndex(self._lines.index(0, 0))
        self.table.setFocus()
        self.reason.setVisible(any(line.breach for line in review.lines))
        how = " without saving" if self._without_saving else ""
        self.send.setText(f"&Send {counted(len(review.lines), self._presenter.noun)}{how}")
        self.send.setShortcut("Alt+S")  # On macOS the & gives no key.
        set_or_hide(self.unsaved, _UNSAVED if self._without_saving else "")
        set_or_hide(self.left_out, _left_out_text(review), "bad")
        self._enable()
        self.fit_height_to(self.table)

    def _fit_columns(self) -> None:
        """No line of a bid is wrapped, so that old and new can be read across."""
        widths = [_TICK_WIDTH]
        for place in (1, 2, 3):
            metrics = QFontMetrics(theme.font(bold=place == 3))
            texts = (self._lines.item(each, place).text() for each in range(self._lines.rowCount()))
            lines = {line for text in texts for line in text.splitlines()}
            widest = max(map(metrics.horizontalAdvance, lines), default=0)
            widths.append(max(_LEAST_WIDTH, widest + 28))
        widths[1] = min(widths[1], _WIDEST_UNIT)
        for place, width in enumerate(widths):
            self.table.setColumnWidth(place, width)
        wanted = min(sum(widths) + _MEANING_WIDTH, self._room)
        self.resize(max(wanted, self.width()), self.height())

    def _recheck(self, _: object = None) -> None:
        before, self._review = self._review, self._session.review()
        if self._review == before:
            return
        moved_on = (before.round_number, before.closed) != (
            self._review.round_number,
            self._review.closed,
        )
        what = "The round has changed" if moved_on else "A bid has changed"
        set_or_hide(
            self.changed, f"{what} since you opened this. Nothing was sent. Check it again."
        )
        self.checked_again.setChecked(False)
        self.checked_again.show()
        self._fill()

    def _show_time(self) -> None:
        review, clock = self._review, self._session.position.expected.clock
        left_ms = clock.left_ms(self._session.clock.now_ms()) or 0
        if not left_ms:
            self._recheck()
        name = self._presenter.round_name(review.round_number).capitalize()
        left = countdown_text(left_ms)
        left = marked(left) if self._session.position.estimate else left
        self.timing.setText(
            review.closed.message + " Your drafts are kept."
            if review.closed
            else f"{name} closes in {left}. Prices are "
            f"{self._presenter.price_unit}. These are sent together: all count, or none."
        )

    def _enable(self) -> None:
        unticked = sum(
            line.needs_tick and self._lines.item(place).checkState() != Qt.CheckState.Checked
            for place, line in enumerate(self._review.lines)
        )
        missing = ""
        if self._review.closed:
            missing = self._review.closed.brief or ""
        elif not self._review.lines:
            missing = "There is nothing that can be sent"
        elif unticked:
            missing = f"Tick {counted(unticked, self._presenter.noun)} to go on. Space ticks a row"
        elif not self.reason.isHidden() and not self.reason.text().strip():
            missing = "Give a reason to go on"
        elif not self.checked_again.isHidden() and not self.checked_again.isChecked():
            missing = "Confirm that you have checked it again"
        set_or_hide(self.missing, missing, "draft")
        self.send.setEnabled(not missing)

    def _send(self) -> None:
        reasons = {line.cmu.cmu_id: self.reason.text() for line in self._review.lines}
        self._session.position.changed.remove(self._recheck)
        try:
            self._session.send(self._review, reasons, without_saving=self._without_saving)
        except Refusal as refusal:
            self._session.position.changed.add(self._recheck)
            self._recheck()
            set_or_hide(self.changed, str(refusal))
        else:
            self.accept()


def _items(presenter: BidPresenter, line: ReviewLine) -> list[QStandardItem]:
    cautions = [problem.message for problem in (line.breach, *line.warnings) if problem]
    if line.changed_by:
        cautions.insert(
            0, f"{line.changed_by} changed this {presenter.noun} after you drafted yours."
        )
    if line.takes_effect_now:
        cautions.insert(0, presenter.final_caution)
    texts = (
        "Confirm" if line.needs_tick else "",
        f"{line.cmu.cmu_id}\n{presenter.description(line.cmu)}",
        "\n".join(presenter.lines(line.cmu, line.standing.bid)),
        "\n".join(presenter.lines(line.cmu, line.bid)),
        " ".join([*cautions, *line.meaning]),
    )
    tick, _, stands, new, meaning = items = [QStandardItem(text) for text in texts]
    tick.setCheckable(line.needs_tick)
    if line.needs_tick:
        tick.setAccessibleText(f"Confirm {line.cmu.cmu_id}, {presenter.text(line.cmu, line.bid)}")
    stands.setForeground(theme.colour("muted"))
    new.setFont(theme.font(bold=True))
    if cautions:
        meaning.setForeground(theme.colour("bad" if line.needs_tick else "draft"))
    return items


def _left_out_text(review: Review) -> str:
    if not review.left_out:
        return ""
    named = [f"{p.cmu_id} ({p.brief or p.message})" for p in review.left_out[:_NAMED_AT_MOST]]
    more = len(review.left_out) - len(named)
    listed = ", ".join(named) + (f" and {more:,} more" if more else "")
    return f"{counted(len(review.left_out), 'draft')} will NOT be sent: {listed}."
