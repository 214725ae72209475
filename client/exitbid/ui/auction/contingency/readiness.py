"""The readiness check, for the day before an auction."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QGridLayout, QLabel

from exitbid.common.mode import Mode
from exitbid.common.places import vault_folder
from exitbid.common.report import Report, Value, mw
from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.company.repository import CompanyRepository
from exitbid.contingency import readiness
from exitbid.contingency.code_book import CodeBook
from exitbid.contingency.readiness import CheckStatus, ReadinessCheck
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import Importer, import_table
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    default_button,
    heading,
    label,
    row,
    scrolling,
    set_or_hide,
)
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu

_TONES = {CheckStatus.READY: "good", CheckStatus.LOOK: "draft", CheckStatus.FIX: "bad"}
_UNDER_WAY = tuple(
    ReadinessCheck(subject, CheckStatus.SKIPPED, "Checking…")
    for subject in ("Connection", "Clock", "Keyring")
)


class ReadinessDialog(dialogs.Dialog):
    """Runs the readiness check, and shows what it finds."""

    def __init__(self, screen: AuctionScreen, book: CodeBook) -> None:
        super().__init__(screen, "Readiness check")
        session, self._read_units = screen.session, screen.widgets.read_units
        self._shell, self._session, self._book = screen.shell, session, book
        self._is_rehearsal = screen.mode is Mode.REHEARSAL
        self._needs_no_number = screen.mode.word == Mode.REHEARSAL.word
        plan, self._unit = session.position.plan, session.position.presenter.unit_noun
        self._expected = self._capacities(plan.cmus) if plan else None
        self._source = f"the plan “{plan.name}”" if plan else ""
        self.findings: dict[str, ReadinessCheck] = {}
        self._labels: dict[str, tuple[QLabel, QLabel]] = {}
        self._grid = QGridLayout()
        self._grid.setSpacing(14)
        self._grid.setColumnStretch(2, 1)
        self.summary = label(bold=True)
        self._again = button("Check again", self._check)
        compare = button(f"Compare with my {self._unit} file…", self._choose_file)
        close = default_button("Close", self.accept)
        findings = card(scrolling(self._grid), margin=4)
        self.lay_out(self.summary, findings, row(compare, self._again, STRETCH, close))
        self.resize(820, 540)
        close.setFocus()
        self._check()
        self._compare_with_company()

    def compare_with(self, path: Path) -> None:
        view = self._session.position.view

        def describe(expected: dict[str, int]) -> Changes:
            held = self._capacities(view.cmus)
            rows: list[tuple[Value, ...]] = [
                (
                    key,
                    *(mw(each[key]) if key in each else "not listed" for each in (expected, held)),
                )
                for key in expected | held
            ]
            rows.sort(key=lambda each: each[1] == each[2])
            header = (
                self._unit[0].upper() + self._unit[1:],
                "In the file, MW",
                "On the server, MW",
            )
            return Changes(Report("What would be compared", header, rows), "&Compare")

        def compare(expected: dict[str, int]) -> None:
            self._expected, self._source = expected, path.name
            self._show(self._known())

        importer = Importer(
            kind=f"{self._unit}s",
            read=lambda source: self._capacities(self._read_units(source, view)),
            describe=describe,
            apply=compare,
            title=f"Compare with my {self._unit} file",
        )
        import_table(self._shell, self, importer, path)

    def _compare_with_company(self) -> None:
        """The company's own list is newer than any plan's. A rehearsal was made from it."""
        view, vault, source = self._session.position.view, self._shell.vault, self._source

        def compare(cmus: tuple[Cmu, ...] | None) -> None:
            if cmus and self._source == source:
                self._expected, self._source = self._capacities(cmus), "your company’s CMUs"
                self._show(self._known())

        if vault and not self._is_rehearsal and isinstance(view.auction, Auction):
            job = partial(CompanyRepository(vault).cmus_in, view.group, view.auction.name)
            failed = partial(self._shell.show_error_aside, "Your CMUs could not be read")
            self._shell.worker.run(Lane.STORAGE, job, compare, failed)

    def _choose_file(self) -> None:
        if path := dialogs.choose_file(self, f"My {self._unit}s"):
            self.compare_with(path)

    def _check(self) -> None:
        self._again.setEnabled(False)
        self._show(_UNDER_WAY)
        self._show(self._known())
        gateway, vault = self._session.gateway, None if self._is_rehearsal else self._shell.vault
        self._probe(partial(readiness.probe_host, gateway, self._is_rehearsal))
        self._probe(lambda: [readiness.probe_keyring(vault, vault_folder())])

    def _probe(self, job: Callable[[], list[ReadinessCheck]]) -> None:
        failed = partial(self._shell.show_error_aside, "Not checked")
        self._shell.worker.run(Lane.APART, job, self._show, failed)

    def _known(self) -> list[ReadinessCheck]:
        view = self._session.position.view
        return [
            readiness.check_codes(self._book),
            readiness.check_phone(view.auction.support_phone, self._needs_no_number),
            readiness.check_colleagues(view.colleagues, self._is_rehearsal),
            readiness.check_cmus(
                self._capacities(view.cmus), self._expected, self._source, self._unit
            ),
            readiness.check_cover(self._session.position),
        ]

    def _show(self, findings: Iterable[ReadinessCheck]) -> None:
        if not is_alive(self):
            return
        for finding in findings:
            self.findings[finding.subject] = finding
            verdict, text = self._labels.get(finding.subject) or self._add_row(finding.subject)
            set_or_hide(verdict, finding.verdict.value, _TONES.get(finding.verdict, "muted"))
            text.setText(finding.text)
        verdicts = [each.verdict for each in self.findings.values()]
        is_waiting = any(self.findings.get(each.subject) is each for each in _UNDER_WAY)
        self._again.setEnabled(not is_waiting)
        fix, look = verdicts.count(CheckStatus.FIX), verdicts.count(CheckStatus.LOOK)
        if is_waiting:
            set_or_hide(self.summary, "Checking…", "muted")
        elif fix or look:
            kinds = ((fix, "to put right"), (look, "to look at"))
            said = ", and ".join(f"{counted(n, 'thing')} {what}" for n, what in kinds if n)
            set_or_hide(self.summary, f"{said}.", "bad" if fix else "draft")
        else:
            set_or_hide(self.summary, "All that was checked is ready.", "good")

    def _add_row(self, subject: str) -> tuple[QLabel, QLabel]:
        place = len(self._labels)
        self._labels[subject] = made = (label(bold=True), label(wrap=True))
        for number, widget in enumerate((heading(subject), *made)):
            self._grid.addWidget(widget, place, number)
        return made

    def _capacities(self, cmus: Iterable[Any]) -> dict[str, int]:
        rules = self._session.position.presenter.rules
        return {cmu.cmu_id: rules.capacity_kw(cmu) for cmu in cmus}
