"""The ways into the Agreements window. Each leaves the screen that it came from as it is."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from exitbid.common.mode import Mode
from exitbid.ui.shell import Shell

if TYPE_CHECKING:
    from exitbid.ui.agreements.screen import AgreementsScreen
    from exitbid_engine.gb.auction import Auction
    from exitbid_engine.gb.results import Award
    from exitbid_host.protocol.messages import BidderView


def open_agreements(shell: Shell) -> None:
    _open(shell, lambda _: None)


def open_result(shell: Shell, view: "BidderView", mode: Mode) -> None:
    """The agreements that this bidder won."""
    from exitbid.formats.gb.outcomes import outcomes

    awards = [each.award for each in outcomes(view) if each.award]
    clearing = view.result.clearing if view.result else None
    price_pence = clearing.price_pence if clearing else 0
    open_awards(shell, view.auction, awards, price_pence, mode, view.group)


def open_awards(
    shell: Shell,
    auction: "Auction",
    awards: Iterable["Award"],
    price_pence: int,
    mode: Mode,
    company: str = "",
) -> None:
    won = tuple(awards)
    _open(shell, lambda screen: screen.take_awards(auction, won, price_pence, mode, company))


def _open(shell: Shell, then: Callable[["AgreementsScreen"], object]) -> None:
    def load() -> None:
        from exitbid.files.agreements import book, periods, rates  # noqa: F401

        rates.load_all()

    def show(_: None) -> None:
        from exitbid.ui.agreements.window import bring_up

        then(bring_up(shell).agreements)

    shell.run_with_progress("Opening agreements…", load, show, "Agreements could not be opened")
