"""`exitbid host`: creates, serves and backs up a live auction."""

import json
import sys
from argparse import (
    SUPPRESS,
    ArgumentParser,
    ArgumentTypeError,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Callable
from contextlib import closing
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import urlsplit

from exitbid.cli import DONE, UNUSABLE, host_setup
from exitbid.cli.inputs import whole_number
from exitbid.common.london import date_time_text
from exitbid.common.text import counted
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.invitations import DAY_MS, LONGEST_LIFE_MS, USUAL_LIFE_MS
from exitbid_host.auction_setup import AnySetup, staffing_warning
from exitbid_host.deploy import admin
from exitbid_host.deploy.certificates import read_pair
from exitbid_host.deploy.heartbeat import open_live
from exitbid_host.deploy.tether import Tether
from exitbid_host.journal.database import Unavailable

_CREATE_EXAMPLE = (
    "exitbid host create day1 --auction t-4-2027-28 --cmus cmus.csv \\\n"
    '      --bidders "Company A" "Bidder 1" "Bidder 2" --simulate-others'
)
_SERVE_EXAMPLE = "exitbid host serve day1"
_HIGHEST_PORT = 65535


def configure(parser: ArgumentParser) -> None:
    parser.epilog = f"example:\n  {_CREATE_EXAMPLE}\n  {_SERVE_EXAMPLE}"
    jobs = parser.add_subparsers(required=True, metavar="{create,serve,invite,backup}")

    def job(name: str, act: Callable[[Namespace], None], text: str, example: str) -> ArgumentParser:
        added = jobs.add_parser(name, help=text, formatter_class=RawDescriptionHelpFormatter)
        added.description, added.epilog = f"{text.capitalize()}.", f"example:\n  {example}"
        added.add_argument("folder", metavar="DIR", type=Path, help="the auction's folder")
        added.set_defaults(act=act)
        return added

    create = job("create", _create, "make the folder, keys and invitations", _CREATE_EXAMPLE)
    host_setup.add_options(create)
    text = "what computers will dial, such as https://auction.example:8443 (default: this machine)"
    create.add_argument("--address", metavar="URL", help=text)
    create.add_argument("--certificate", metavar="F", type=Path, help="your own, as PEM")
    create.add_argument("--key", metavar="F", type=Path, help="its private key, as PEM")

    serve = job("serve", _serve, "run the auction's server", _SERVE_EXAMPLE)
    text = f"default: the last served, the address's, or {admin.USUAL_PORT}; 0 takes any free"
    serve.add_argument("--port", metavar="N", type=_port, help=text)
    text = f"the interface: 0.0.0.0 lets other machines in (default: {admin.LOOPBACK})"
    serve.add_argument("--listen", metavar="IP", default=admin.LOOPBACK, help=text)
    # For the window's own use: see `exitbid.rehearsal.team.process`.
    serve.add_argument(
        "--child",
        dest="act",
        action="store_const",
        const=_serve_as_child,
        default=_serve,
        help=SUPPRESS,
    )

    text, example = "invite a person again while the server is stopped", "day1 Auctioneer"
    invite = job("invite", _invite, text, f"exitbid host invite {example}")
    invite.add_argument("person", metavar="PERSON")
    for inviting in (create, invite):
        days, text = USUAL_LIFE_MS // DAY_MS, "how long an invitation lasts (default: %(default)s)"
        inviting.add_argument("--days", metavar="N", type=whole_number, default=days, help=text)

    text, example = "copy the folder, safely even while it is served", "day1 day1-noon"
    backup = job("backup", _backup, text, f"exitbid host backup {example}")
    backup.add_argument("target", metavar="TO", type=Path, help="a new folder")


def run(arguments: Namespace) -> int:
    try:
        arguments.act(arguments)
    except Unavailable as error:
        print(error, file=sys.stderr)
        return UNUSABLE
    return DONE


def _create(arguments: Namespace) -> None:
    folder, life_ms = arguments.folder, _life_ms(arguments)
    if arguments.key and not arguments.certificate:
        raise Refusal(Problem("bad-certificate", "Give --certificate with --key."))
    if arguments.certificate and not arguments.address:
        raise Refusal(
            Problem("bad-address", "Give --address with the name that the certificate is for.")
        )
    own = arguments.certificate
    pair = read_pair(own, arguments.key or own) if own else None
    setup = host_setup.read_setup(arguments)
    bidders = (name for group in setup.groups for name in group.people)
    # All is written before anything is said, so a closed pipe cannot leave people uninvited.
    with closing(admin.create(folder, setup, arguments.address, pair)) as host:
        site, names = admin.site_of(folder), (*setup.auctioneers, *setup.monitors, *bidders)
        paths = {name: admin.write_invitation(host, site, name, life_ms) for name in names}
    what = "a REHEARSAL of " if setup.rehearsal else ""
    print(f"Created {what}{setup.auction.title} in {folder}: {_size(setup)}.")
    print(f"Server key: {host.public_key}\n\nGive each invitation to its person alone:")
    for name, path in paths.items():
        print(f"  {name}: {path}")
    _print_next_step(folder, site.address)
    _warn_of_thin_groups(setup)


def _serve(arguments: Namespace) -> None:
    from exitbid_host.web.server import Server, listen

    folder = arguments.folder
    with closing(open_live(folder)) as host:
        wanted = admin.usual_port(folder) if arguments.port is None else arguments.port
        with listen(arguments.listen, wanted) as listener:
            port = listener.getsockname()[1]
            admin.remember_port(folder, port)
            site = admin.site_of(folder)
            admin.readdress_invitations(folder, site)

            def announce() -> None:
                with host.transaction(reading=True) as transaction:
                    state, host_state = transaction.host_state.state, transaction.host_state
                print(f"Serving {state.auction.title} at {site.address}")
                if host_state.is_rehearsal:
                    print("It is a REHEARSAL. Nothing in it is a real bid.")
                print(f"Listening on {arguments.listen}, port {port}. Stop with Ctrl+C.")
                if host_state.restoration and host_state.restoration_is_news:
                    print(
                        "RESTORED from a backup made "
                        f"{date_time_text(host_state.restoration.backed_up_at_ms)}, London time. "
                        "Bids placed after that are lost, and must be placed again. "
                        "The desk and every bidder are told."
                    )
                if state.clock.paused_at_ms is not None:
                    since = date_time_text(state.clock.paused_at_ms)
                    print(f"The auction is paused as at {since}. The auctioneer resumes it.")
                sys.stdout.flush()

            Server(host, site, announce).run([listener])


def _serve_as_child(arguments: Namespace) -> None:
    """Prints one line of JSON, once it serves or cannot, and ends when standard input closes."""
    tether = Tether()
    from exitbid_host.web.server import Server, listen

    def report(*problems: Problem) -> None:
        listed = [{"code": each.code, "message": each.message} for each in problems]
        print(json.dumps({"problems": listed}), flush=True)

    folder = arguments.folder
    try:
        with (
            closing(open_live(folder)) as host,
            listen(arguments.listen, admin.usual_port(folder)) as listener,
        ):
            server = Server(host, admin.site_of(folder), report)
            tether.on_cut = lambda: setattr(server, "should_exit", True)
            server.run([listener])
    except Refusal as refusal:
        report(*refusal.problems)
        raise


def _invite(arguments: Namespace) -> None:
    life_ms = _life_ms(arguments)
    with closing(open_live(arguments.folder)) as host:
        site = admin.site_of(arguments.folder)
        print(admin.write_invitation(host, site, arguments.person, life_ms))


def _backup(arguments: Namespace) -> None:
    count = admin.back_up(arguments.folder, arguments.target)
    print(f"Copied and checked the journal up to entry {count:,}, in {arguments.target}.")
    print("The copy holds the server's keys and every bid. Keep it as safe as the original.")
    print("Serve it only if the original is lost: it then tells everyone that it was restored.")


def _port(text: str) -> int:
    if (port := whole_number(text)) > _HIGHEST_PORT:
        raise ArgumentTypeError(f"A port is from 0 to {_HIGHEST_PORT}.")
    return port


def _life_ms(arguments: Namespace) -> int:
    life_ms: int = arguments.days * DAY_MS
    if not 0 < life_ms <= LONGEST_LIFE_MS:
        message = f"--days must be from 1 to {LONGEST_LIFE_MS // DAY_MS}."
        raise Refusal(Problem("bad-duration", message))
    return life_ms


def _size(setup: AnySetup) -> str:
    grouped = sum(len(group.cmu_ids) for group in setup.groups)
    text = f"{counted(grouped, 'CMU')} in {counted(len(setup.groups), 'bidding group')}"
    simulated = len(setup.cmus) - grouped
    return f"{text}, and {simulated:,} played by simulated rivals" if simulated else text


def _print_next_step(folder: Path, address: str) -> None:
    serve = f'exitbid host serve "{folder}"'
    if _is_this_computer(name := urlsplit(address).hostname or ""):
        print(
            f"\nOnly this computer can use these invitations: they dial {name}.\n"
            "For other computers, create the auction again in a new folder with --address NAME,\n"
            "the name or IP address by which they reach this one, and serve with --listen 0.0.0.0."
            f"\n\nNext: {serve}"
        )
    else:
        print(
            f"\nThe invitations dial {address}. Without --listen, only this computer is let in."
            f"\n\nNext: {serve} --listen {'::' if ':' in name else '0.0.0.0'}"
        )


def _is_this_computer(name: str) -> bool:
    """Whether whoever dials this name reaches their own computer."""
    try:
        address = ip_address(name)
    except ValueError:
        return name.rstrip(".").rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified


def _warn_of_thin_groups(setup: AnySetup) -> None:
    for group in setup.groups:
        if group.people and (warning := staffing_warning(group.name, len(group.people))):
            print(f"Warning: {warning}", file=sys.stderr)
    if empty := sum(not group.people for group in setup.groups):
        print(
            f"Warning: nobody bids for {counted(empty, 'group')}, whose CMUs will stay in at any "
            "price. Add people at the auctioneer's desk, or create with --simulate-others.",
            file=sys.stderr,
        )
