"""The page before an I-SEM rehearsal: the auction, and my units."""

from pathlib import Path

from exitbid.common.mode import Mode
from exitbid.common.report import Report, Value, mw
from exitbid.common.text import counted
from exitbid.files.isem.auctions import TODAY, shipped_auctions
from exitbid.files.isem.examples import IsemExample
from exitbid.rehearsal.isem_scenario import IsemScenario, market_for, owners, usual_company
from exitbid.rehearsal.scenario import fresh_seed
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
        self._source: tuple[str, Path | None] = TODAY, None
        self._units_of: dict[str, Path | None] = {}
        self._market = market_for(*self._source, self._seed)
        self.auction = choice("Auction", ((a.name, key) for key, a in shipped_auctions().items()))
        self.auction.setCurrentIndex(self.auction.findData(TODAY))
        self.summary, self.company = hint(), choice("My company")
        self.units = ReportTable("My units")
        self.start = button("&Start the rehearsal", self._start, "primary")
        picker = row(self.auction, button("From a file…", self._choose_auction))
        picker.setStretchFactor(self.auction, 1)
        side = column(
            card(heading("The auction"), picker, self.summary),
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

    def load(self, auction: str, units: Path | None) -> None:
        """The page changes only if both can be read."""
        self.auction.setCurrentIndex(self.auction.findData(self._source[0]))

        def loaded(market: IsemExample) -> None:
            self._source = auction, units
            if self.auction.findData(auction) < 0:
                self.auction.addItem(f"{market.auction.name} ({Path(auction).name})", auction)
            self.auction.setCurrentIndex(self.auction.findData(auction))
            self._units_of[auction] = units
            self._show(market)

        self._shell.run_with_progress(
            "Reading the auction…",
            lambda: market_for(auction, units, self._seed),
            loaded,
            "That cannot be used",
        )

    def _auction_chosen(self) -> None:
        auction = self.auction.currentData()
        self.load(auction, self._units_of.get(auction))

    def _choose_auction(self) -> None:
        kinds = "Auction files (*.toml);;All files (*)"
        path = dialogs.choose_file(self, "Open an auction file", kinds)
        if path and (units := dialogs.choose_file(self, "Open its table of units")):
            self.load(str(path), units)

    def _choose_units(self) -> None:
        if units := dialogs.choose_file(self, "Open a table of units"):
            self.load(self._source[0], units)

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
            for unit in mine
        ]
        self.units.show_report(Report("My units", _HEADER, rows))

    def _start(self) -> None:
        scenario = IsemScenario(self._market, self.company.currentText(), self._seed)
        self._shell.navigator.start_rehearsal(self._shell, lambda: scenario)
