"""The page before an I-SEM rehearsal: the auction, and my units."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from exitbid.common.mode import Mode
from exitbid.common.report import Report, Value, mw
from exitbid.common.text import counted
from exitbid.files.isem.auctions import TODAY, load_auction, shipped_auctions
from exitbid.files.isem.examples import IsemExample
from exitbid.rehearsal.isem_scenario import IsemScenario, market_for, owners, usual_company
from exitbid.rehearsal.scenario import fresh_seed
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import Importer, import_table
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    choice,
    column,
    heading,
    hint,
    label,
    panel,
    row,
)
from exitbid.ui.setup.screen import setup_page
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable
from exitbid_engine.amounts import megawatts
from exitbid_engine.isem.money import money
from exitbid_engine.isem.units import Unit

_HEADER = (
    "Unit",
    "Existing MW",
    "Must offer",
    "Years",
    "New MW",
    "Years",
    "Currency",
    "Area",
)
_HOW = (
    "There is one sealed window. Each unit offers up to five steps, each with its MW, price and "
    "term, and can change them until the gate closes. A step that clears is paid the higher of "
    "the clearing price and its own."
)


def show_setup(shell: Shell) -> None:
    shell.show_screen(IsemSetup(shell))


class IsemSetup(Screen):
    """The screen that asks for an Irish rehearsal's auction and units."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._seed = shell, fresh_seed()
        self._auction = TODAY
        self._imported: dict[str, IsemExample] = {}
        self._market = market_for(self._auction, None, self._seed)
        self.auction = choice("Auction", ((a.name, key) for key, a in shipped_auctions().items()))
        self.auction.setCurrentIndex(self.auction.findData(TODAY))
        self.summary, self.company = hint(), choice("My company")
        self.units = ReportTable("My units")
        self.start = button("&Start the rehearsal", self._start, "primary")
        from_file = row(button("From a file…", self._choose_auction), STRETCH)
        side = column(
            card(heading("The auction"), self.auction, self.summary, from_file),
            card(heading("How it works"), hint(_HOW)),
            STRETCH,
        )
        tools = row(
            label("I bid for"), self.company, button("Units from a file…", self._choose_units)
        )
        tools.setStretchFactor(self.company, 1)
        banner = Banner(Mode.REHEARSAL, "Set up Ireland’s sealed-bid auction")
        self.setLayout(
            setup_page(
                shell, banner, side, panel(column(tools, self.units)), self.start, title="My units"
            )
        )
        self.setFocusProxy(self.auction)
        self.auction.activated.connect(self._auction_chosen)
        self.company.currentIndexChanged.connect(self._show_units)
        self._show(self._market)

    def window_title(self) -> str:
        return f"{Mode.REHEARSAL.word}: set-up"

    def _auction_chosen(self) -> None:
        """The page changes only if it can be read."""
        auction = self.auction.currentData()
        self.auction.setCurrentIndex(self.auction.findData(self._auction))
        self._shell.run_with_progress(
            "Reading the auction…",
            lambda: self._imported.get(auction) or market_for(auction, None, self._seed),
            lambda market: self._take(auction, market),
            "That cannot be used",
        )

    def _import_units(self, auction: str, units: Path) -> None:
        def apply(market: IsemExample) -> None:
            self._imported[auction] = market
            self._take(auction, market)

        importer = Importer(
            kind="units",
            read=lambda source: market_for(auction, source, self._seed),
            describe=lambda market: Changes(
                _report("The units", market.units),
                f"&Use {counted(len(market.units), 'unit')}",
                f"They take the place of every unit in {market.auction.name}.",
            ),
            apply=apply,
        )
        import_table(self._shell, self, importer, units)

    def _take(self, auction: str, market: IsemExample) -> None:
        self._auction = auction
        if self.auction.findData(auction) < 0:
            self.auction.addItem(f"{market.auction.name} ({Path(auction).name})", auction)
        self.auction.setCurrentIndex(self.auction.findData(auction))
        self._show(market)

    def _choose_auction(self) -> None:
        kinds = "Auction files (*.toml);;All files (*)"
        path = dialogs.choose_file(self, "Open an auction file", kinds)

        def choose_units(_: object) -> None:
            if units := dialogs.choose_file(self, "Open its table of units"):
                self._import_units(str(path), units)

        if path:
            job = partial(load_auction, str(path))
            self._shell.run_with_progress(
                "Reading the auction…", job, choose_units, "That cannot be used"
            )

    def _choose_units(self) -> None:
        if units := dialogs.choose_file(self, "Open a table of units"):
            self._import_units(self._auction, units)

    def _show(self, market: IsemExample) -> None:
        self._market, auction = market, market.auction
        qualified_kw = sum(unit.existing_kw + unit.new_kw for unit in market.units)
        self.summary.setText(
            f"{counted(len(market.units), 'unit')} with {megawatts(qualified_kw)}, in "
            f"{counted(len(auction.areas), 'area') if auction.areas else 'no separate areas'}. "
            f"The Auction Price Cap is {money(auction.price_cap_cents)} per MW per year. "
            "The other companies’ offers are simulated."
        )
        self.company.clear()
        self.company.addItems(owners(market.units).names())
        self.company.setCurrentText(usual_company(market))

    def _show_units(self) -> None:
        company = self.company.currentText()
        mine = owners(self._market.units).units_of(company) if company else ()
        self.units.show_report(_report("My units", mine))

    def _start(self) -> None:
        scenario = IsemScenario(self._market, self.company.currentText(), self._seed)
        self._shell.navigator.start_rehearsal(self._shell, lambda: scenario)


def _report(title: str, units: Sequence[Unit]) -> Report:
    rows: list[tuple[Value, ...]] = [
        (
            unit.cmu_id,
            mw(unit.existing_kw),
            mw(unit.required_kw),
            unit.existing_max_years if unit.existing_kw else None,
            mw(unit.new_kw),
            unit.max_years if unit.new_kw else None,
            unit.currency.value,
            unit.area,
        )
        for unit in units
    ]
    return Report(title, _HEADER, rows)
