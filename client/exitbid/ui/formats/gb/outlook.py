"""The card that answers: what happens if I do nothing?"""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from exitbid.common.text import counted, named
from exitbid.formats.gb.outlook import Outlook
from exitbid.ui.auction.footer import Waiting
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import STRETCH, button, column, heading, label, row, set_or_hide
from exitbid_engine.amounts import megawatts


class OutlookCard(QFrame):
    """The card that says what happens to my CMUs if I do nothing more."""

    def __init__(self, show_unprotected: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.title = heading("")
        self.leaving = label(bold=True, wrap=True)
        self.amending = label(wrap=True)
        self.unprotected = label(wrap=True)
        self.names = label("", "muted", theme.SMALL, wrap=True)
        self.show_them = button("Show", show_unprotected, "link")
        self.show_them.setAccessibleName("Show the CMUs with no Exit Bid")
        self.uncounted = label("", "draft", bold=True, wrap=True)
        names = row(self.names, self.show_them)
        names.setStretchFactor(self.names, 1)
        self.setLayout(
            column(
                self.title,
                self.leaving,
                self.amending,
                column(self.unprotected, names, gap=1),
                self.uncounted,
                STRETCH,
                gap=6,
                margin=14,
            )
        )

    def show_outlook(self, title: str, outlook: Outlook) -> None:
        self.title.setText(title)
        if outlook.leaving:
            leave = counted(len(outlook.leaving), "CMU leaves", "CMUs leave")
            set_or_hide(self.leaving, f"{leave}: {megawatts(outlook.leaving_kw)}", "bad")
        else:
            set_or_hide(self.leaving, "No CMU leaves", "plain")
        amendments = (
            (outlook.switching, "CMU switches", "CMUs switch", "to pre-refurbishment"),
            (outlook.shortening, "term falls", "terms fall", "to 1 year"),
        )
        said = [
            f"{counted(len(ids), one, many)} {how}" for ids, one, many, how in amendments if ids
        ]
        set_or_hide(self.amending, "\n".join(said), "bad")
        count = len(outlook.unprotected)
        bound = (
            f"{counted(count, 'CMU has', 'CMUs have')} no confirmed Exit Bid and "
            f"{'stays' if count == 1 else 'stay'} in at any price, down to £0"
        )
        set_or_hide(
            self.unprotected, bound if count else "Every CMU still in has a confirmed Exit Bid"
        )
        set_or_hide(self.names, named(outlook.unprotected))
        self.show_them.setVisible(bool(count))

    def show_uncounted(self, drafts: int, waiting: Waiting) -> None:
        said = [
            f"{counted(drafts, 'draft')} would not count" if drafts else "",
            *waiting.phrases("bid"),
        ]
        set_or_hide(self.uncounted, "\n".join(filter(None, said)))
