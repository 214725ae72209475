"""`exitbid rehearse`: a rehearsal in the window, or played to its end in the terminal."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from getpass import getpass
from pathlib import Path
from tempfile import TemporaryDirectory

from exitbid.cli import DONE, UNUSABLE, inputs
from exitbid.cli.design2013 import label_json
from exitbid.cli.report import print_result, result_json
from exitbid.cli.start import add_screenshot, can_start_qt
from exitbid.cli.streams import print_table
from exitbid.common.places import vault_folder
from exitbid.files.bids import BadBids
from exitbid.files.design2013 import require_zoned
from exitbid.files.errors import Fault, FileError, printable
from exitbid.files.exports import write_file
from exitbid.formats.registry import gb_presenter_of
from exitbid.market.assumptions import Market
from exitbid.rehearsal import embedded
from exitbid.rehearsal.design2013 import shipped_design2013, shipped_scenario
from exitbid.rehearsal.embedded import EmbeddedAuction
from exitbid.rehearsal.play import draft, play_to_the_end
from exitbid.rehearsal.scenario import DEFAULT_AUCTION, Scenario, fresh_seed, owner_of
from exitbid.rehearsal.sealing import PLAIN, Protection, sealed_by, sealed_in_memory
from exitbid.storage.vault.errors import PassphraseNeeded, VaultError
from exitbid.storage.vault.vault import Vault
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.records import full_record


def configure(parser: ArgumentParser) -> None:
    inputs.add_auction(parser, required=False)
    inputs.add_cmus(parser, required=False)
    parser.add_argument("--company", metavar="NAME", help="my applicant or parent company")
    inputs.add_bids(parser, required=False)
    parser.add_argument("--market", choices=list(map(str, Market)), help="(default: history)")
    parser.add_argument(
        "--seed", metavar="N", type=inputs.whole_number, help="the same seed gives the same rivals"
    )
    parser.add_argument("--headless", action="store_true", help="play it in the terminal")
    text = "play it in the terminal, and list the Clearing Round's bids in rank order"
    parser.add_argument("--with-ranking", action="store_true", help=text)
    inputs.add_json(parser)
    add_screenshot(parser, "save the window in round 1 as a PNG file, and exit")
    parser.add_argument("--record", metavar="F", type=Path, help="write the audit record")
    parser.add_argument(
        "--pack", metavar="F.pdf", type=Path, help="write the contingency pack and codes, and exit"
    )
    parser.epilog = (
        "In the window, --bids become drafts. With --headless or --pack they are sent in round 1."
        "\n\n"
        "example:\n"
        '  exitbid rehearse --auction t-4-2028-29 --cmus register.csv --company "My Company Ltd"'
    )


def run(arguments: Namespace) -> int:
    in_terminal = arguments.headless or arguments.with_ranking or arguments.json
    # Only a rehearsal that somebody will play is kept, and listed on the start screen.
    is_kept = not (in_terminal or arguments.screenshot)
    is_watched = is_kept and not arguments.pack
    scenario = _scenario(arguments, fresh_seed() if is_kept else 0)
    try:
        bids = inputs.load_bids(arguments, scenario.auction, scenario.mine)
    except BadBids as bad:
        return inputs.refuse_bids(arguments, bad)
    has_window = is_watched or arguments.screenshot
    if (has_window or arguments.pack) and not can_start_qt(needs_display=is_watched):
        return UNUSABLE

    with ExitStack() as stack:
        if is_watched and scenario.has_real_prices:
            played = _show_once_unlocked(scenario, bids)
        else:
            protection = _lasting_protection(scenario) if is_kept else None
            is_kept = protection is not None
            within = None
            if not is_kept:
                within = Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True)))
            played = embedded.create(scenario, within, protection or sealed_in_memory())
            # Windows cannot remove the folder of an open journal.
            stack.enter_context(closing(played.host))
            if has_window:
                _show(played, bids, arguments.screenshot)
        if played is None:
            return DONE
        if has_window:
            if not (in_terminal or arguments.record or arguments.pack):
                return DONE
            played = embedded.resume(played.folder, played.protection)
            stack.enter_context(closing(played.host))
        if arguments.pack:
            _write_pack(played, bids, arguments.pack, is_kept)
        if in_terminal:
            _play(played, scenario, bids, arguments)
        elif arguments.record:
            write_file(arguments.record, full_record(played.host))
    return DONE


def _scenario(arguments: Namespace, default_seed: int) -> Scenario:
    auction = inputs.load_auction(arguments.auction or DEFAULT_AUCTION, proposals=True)
    scenario = Scenario(
        auction=auction,
        market=inputs.market_of(arguments, auction),
        seed=default_seed if arguments.seed is None else arguments.seed,
    )
    if arguments.cmus is None:
        if arguments.company and arguments.company.casefold() != scenario.company.casefold():
            message = "--company picks a company in a file. Name that file with --cmus."
            raise Refusal(Problem("no-cmus", message))
        for shipped in shipped_design2013():
            if shipped.auction == (arguments.auction or "").lower():
                return replace(shipped_scenario(shipped, scenario.seed), market=scenario.market)
        return replace(scenario, mine=inputs.invented_cmus(arguments, scenario.auction))
    table = inputs.load_cmus(arguments, scenario.auction)
    mine = table.of_company(arguments.company) if arguments.company else table.cmus
    company = owner_of(mine) or arguments.company
    if company is None:
        example = f'--company "{table.companies()[0]}"'
        raise FileError(
            Fault(table.file, f"It has several companies. Name yours, as in {example}.")
        )
    if len(mine) < len(table.cmus):
        require_zoned(scenario.auction, table.cmus, table.file)
    return replace(scenario, company=company, mine=mine, table=table)


def _lasting_protection(scenario: Scenario) -> Protection | None:
    """None if it has real prices and the vault cannot be opened from this terminal."""
    if not scenario.has_real_prices:
        return PLAIN
    try:
        with _open_vault() as vault:
            return sealed_by(vault)
    except VaultError as error:
        reason = "your saved keys and bids could not be opened to encrypt it"
        print(
            f"This rehearsal is not kept, so its codes cannot be tried: {reason}. {error}\n"
            "To keep one, leave out --pack and print the pack from the window.",
            file=sys.stderr,
        )
        return None


def _open_vault() -> Vault:
    try:
        return Vault.open(vault_folder())
    except PassphraseNeeded:
        if not (sys.stdin and sys.stdin.isatty()):
            raise
    return Vault.open(vault_folder(), getpass("Your Exitbid passphrase: "))


def _show_once_unlocked(scenario: Scenario, bids: Mapping[str, Bid]) -> EmbeddedAuction | None:
    """None if the user never opens the vault."""
    from exitbid.ui import app, navigation
    from exitbid.ui.rehearsal.screen import RehearsalScreen
    from exitbid.ui.shell import Shell

    shown: list[EmbeddedAuction] = []

    def prepare(screen: RehearsalScreen) -> None:
        shown.append(screen.rehearsal.embedded)
        draft(shown[0], bids)

    def first(shell: Shell) -> None:
        shell.show_start()
        navigation.start_rehearsal(shell, lambda: scenario, prepare)

    app.run(first)
    return shown[0] if shown else None


def _show(played: EmbeddedAuction, bids: Mapping[str, Bid], screenshot: Path | None) -> None:
    from exitbid.ui import app, navigation
    from exitbid.ui.shell import Shell

    def first(shell: Shell) -> None:
        navigation.show_rehearsal(shell, played, paused=False)
        draft(played, bids)

    app.run(first, screenshot)


def _write_pack(
    played: EmbeddedAuction, bids: Mapping[str, Bid], path: Path, is_kept: bool
) -> None:
    from exitbid.printing.rehearsal_pack import write_rehearsal_pack
    from exitbid.ui import app

    app.application()
    draft(played, bids)
    try:
        write_rehearsal_pack(played, path)
    except FileError:
        embedded.discard(played)
        raise
    if is_kept:
        print(f"Wrote {printable(str(path))}. Run `exitbid` to resume this rehearsal.")


def _play(
    played: EmbeddedAuction, scenario: Scenario, bids: Mapping[str, Bid], arguments: Namespace
) -> None:
    draft(played, bids)
    result = play_to_the_end(played)
    if arguments.record:
        write_file(arguments.record, full_record(played.host))
    if arguments.json:
        inputs.print_json(result_json(result) | label_json(scenario.auction), arguments)
        return
    everyone = played.host.auction_state.cmus.values()
    print(
        f"REHEARSAL. Rivals are simulated (market: {scenario.market}, seed {scenario.seed}).\n"
        f"{len(everyone):,} CMUs and {megawatts(sum(cmu.capacity_kw for cmu in everyone))} enter; "
        f"{len(scenario.mine):,} of them belong to {printable(scenario.company)}.\n"
    )
    print_result(scenario.auction, result, awards=False, ranking=arguments.with_ranking)
    mine = gb_presenter_of(played.position.view.auction).outcomes(played.position.view)
    print(f"\n{printable(scenario.company)}")
    rows = (
        [each.cmu.cmu_id, each.terms or "no agreement", pounds(each.annual_pence), each.why]
        for each in mine
    )
    print_table(["CMU", "Agreement", "A year", "Why"], rows, "<>><")
    print(f"In all, {pounds(sum(each.annual_pence for each in mine))} in the first year.")
