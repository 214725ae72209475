"""Where colleagues can reach this computer. Nothing here sends anything."""

import socket
from contextlib import suppress
from ipaddress import IPv4Address
from typing import NamedTuple

import ifaddr

from exitbid_host.deploy.admin import LOOPBACK, USUAL_PORT

EVERY_INTERFACE = "0.0.0.0"
NO_NETWORK = "This computer is on no network. Connect its cable or Wi-Fi, and try again."


class Network(NamedTuple):
    """This computer's address on one network, and what the system calls that connection."""

    ip: str
    name: str


def networks() -> list[Network]:
    """In the system's order. An address that the computer gave itself is on no network."""
    found = (
        Network(each.ip, adapter.nice_name)
        for adapter in ifaddr.get_adapters()
        for each in adapter.ips
        if isinstance(each.ip, str)
    )
    return [each for each in found if _leads_out(IPv4Address(each.ip))]


def interface_for(ip: str) -> str:
    """A shared server listens on them all, since the organiser's own window uses loopback."""
    return LOOPBACK if ip == LOOPBACK else EVERY_INTERFACE


def free_port(ip: str, other_than: int = 0) -> int:
    """The usual one on a network if it is free, since a firewall may already allow it."""
    if ip != LOOPBACK and other_than != USUAL_PORT:
        with suppress(OSError), socket.create_server((LOOPBACK, USUAL_PORT)):
            return USUAL_PORT
    with socket.create_server((LOOPBACK, 0)) as trial:
        return int(trial.getsockname()[1])


def _leads_out(ip: IPv4Address) -> bool:
    return not (ip.is_loopback or ip.is_link_local or ip.is_unspecified)
