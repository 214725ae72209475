"""The code to give on a call, with its phonetic spelling."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import STRETCH, button, column, hint, label, row, set_or_hide
from exitbid_host.protocol.codes import normalise, spoken


class NextCode(QWidget):
    """Shows the verification code to give on a call.

    The auctioneer may ask for another number, if a code was used away from this desktop.
    """

    def __init__(self, codes: Sequence[str], number: int | None) -> None:
        super().__init__()
        self._codes = codes
        self.number = (number or 1) if codes else number
        self.caption, self.code, self.spelling = hint(), label(), label(scale=1.1, wrap=True)
        self.code.setFont(theme.figure_font(1.8, bold=True))
        self.accepted = QCheckBox("The auctioneer accepted it")
        self._earlier = button("Earlier", lambda: self._step(-1), "link")
        self._later = button("Later", lambda: self._step(1), "link")
        self._earlier.setAccessibleName("The code before")
        self._later.setAccessibleName("The code after")
        top = row(self.caption, STRETCH, self._earlier, self._later, gap=2)
        top.setStretchFactor(self.caption, 9)
        self.setLayout(column(top, self.code, self.spelling, 2, self.accepted, gap=4))
        self._show()

    def settle_on(self, typed: str) -> None:
        """Marks as used a code that is known to have been accepted."""
        if (code := normalise(typed)) in self._codes:
            self.number = self._codes.index(code) + 1
        self.accepted.setChecked(True)
        self._show()
        self._earlier.hide()
        self._later.hide()

    def _step(self, by: int) -> None:
        self.number = (self.number or 1) + by
        self._show()

    def _show(self) -> None:
        number, count = self.number or 0, len(self._codes)
        code = self._codes[number - 1] if 1 <= number <= count else ""
        if code:
            self.caption.setText(f"Code {number} of {count}")
        elif count:
            self.caption.setText("Every code on this sheet has been used.")
        else:
            which = f"code {number}" if number else "the next unused code"
            self.caption.setText(f"Read {which} from your own paper, and tick it off there.")
        set_or_hide(self.code, code)
        set_or_hide(self.spelling, "\n".join(spoken(code)) if code else "")
        self._earlier.setVisible(count > 0)
        self._later.setVisible(count > 0)
        self._earlier.setEnabled(number > 1)
        self._later.setEnabled(number < count)
