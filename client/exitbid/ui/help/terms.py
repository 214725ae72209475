"""The glossary behind F1."""

import tomllib
from html import escape

from PySide6.QtWidgets import QTextBrowser, QWidget

from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import STRETCH, button, row, search_field
from exitbid_resources import FOLDER


class TermsDialog(Dialog):
    """The glossary, with a search."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Terms explained")
        source = (FOLDER / "terms.toml").read_text(encoding="utf-8")
        self._topics: dict[str, dict[str, str]] = tomllib.loads(source)
        self.search = search_field("Find a term")
        self.search.textChanged.connect(self._show)
        self.page = QTextBrowser()
        self.page.setTabChangesFocus(True)
        self.page.setAccessibleName("Terms")
        self.lay_out(self.search, self.page, row(STRETCH, button("Close", self.accept)))
        self.resize(680, 620)
        self._show("")

    def _show(self, wanted: str) -> None:
        sections = []
        for topic, terms in self._topics.items():
            entries = [
                f"<p><b>{escape(term)}</b><br>{escape(meaning)}</p>"
                for term, meaning in terms.items()
                if wanted.strip().casefold() in f"{term} {meaning}".casefold()
            ]
            if entries:
                sections.append(f"<h3>{escape(topic)}</h3>{''.join(entries)}")
        self.page.setHtml("".join(sections) or "<p>No term matches. Try a shorter word.</p>")
