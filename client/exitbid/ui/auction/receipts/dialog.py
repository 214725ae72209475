"""Shows one of a group's receipts at a time, and saves or prints it."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFormLayout

from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.files.exports import write_file
from exitbid.printing.receipts import receipt_bids, receipt_document, receipt_facts
from exitbid.ui.auction.receipts.table import WrappedTable
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, card, choice, default_button, hint, label, row
from exitbid.ui.shell import Shell
from exitbid_host.actions.records import receipt_file
from exitbid_host.protocol.messages import AnyView, Receipt

_SIGNED_FILES = "Signed record (*.json)"
_ABOUT = "The server signed this. To check a saved one, choose File > Check a receipt or record."


class ReceiptDialog(dialogs.Dialog):
    """Shows a group's receipts one at a time, to save or print."""

    def __init__(
        self, shell: Shell, view: AnyView, receipts: Sequence[Receipt], mode: Mode
    ) -> None:
        super().__init__(
            shell.showing, "Receipts" if mode is Mode.LIVE else f"Receipts: {mode.word}"
        )
        self._shell, self._view, self._mode = shell, view, mode
        self._receipts = receipts[::-1]
        self.which = choice("Receipt", ((_summary(each), each.number) for each in self._receipts))
        self._values = []
        form = QFormLayout(horizontalSpacing=24)
        for name, _ in receipt_facts(view, self.receipt):
            self._values.append(label(wrap=True))
            form.addRow(label(name, "muted"), self._values[-1])
        self.table = WrappedTable("Bids in this receipt")
        close = default_button("Close", self.accept)
        buttons = row(button("&Save…", self._save), button("&Print…", self._print), STRETCH, close)
        self.lay_out(self.which, form, card(self.table, margin=2), hint(_ABOUT), buttons)
        self.resize(720, 500)
        self.which.currentIndexChanged.connect(self._show)
        self._show()

    @property
    def receipt(self) -> Receipt:
        return self._receipts[self.which.currentIndex()]

    def turn_to(self, number: object) -> None:
        self.which.setCurrentIndex(max(0, self.which.findData(number)))

    def _show(self) -> None:
        unit_state = receipt_facts(self._view, self.receipt)
        for value, (_, text) in zip(self._values, unit_state, strict=True):
            value.setText(text)
        self.table.show_report(receipt_bids(self._view, self.receipt))

    def _save(self) -> None:
        data = receipt_file(self.receipt, self._view.host_key)
        name = f"{self._mode.word} receipt {self.receipt.number} {self.receipt.group}"
        save_signed(self._shell, "Save the receipt", name, lambda: data, Lane.LONG)

    def _print(self) -> None:
        document = receipt_document(self._view, self.receipt, self._mode)
        self._shell.navigator.show_printout(self._shell, document)


def save_signed(shell: Shell, title: str, name: str, data: Callable[[], bytes], lane: Lane) -> None:
    if path := dialogs.choose_destination(shell, title, name, _SIGNED_FILES):
        shell.run_with_progress(
            "Saving…",
            lambda: write_file(path, data()),
            lambda _: shell.show_toast(f"Saved as {path.name}"),
            "The file was not written",
            lane=lane,
        )


def _summary(receipt: Receipt) -> str:
    bids = counted(len(receipt.submission.changes), "change")
    return f"Receipt {receipt.number}  ·  {date_time_text(receipt.accepted_at_ms)}  ·  {bids}"
