"""The names under which a browser may open the page, and the links to print."""

import ipaddress
import socket
from collections.abc import Sequence
from urllib.parse import urlsplit

import psutil

from esn2core import InputError

_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
_EVERY_ADDRESS = {"0.0.0.0": socket.AF_INET, "::": socket.AF_INET6}
# Bridges to containers and virtual machines, and tunnels: no student is on them.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vmware", "vbox", "bridge", "tun", "utun")


def host(name: str, port: int) -> str:
    """The host and port as they appear in an address bar."""
    return f"[{name}]:{port}" if ":" in name else f"{name.lower()}:{port}"


def allowed_origins(address: str, port: int, further: Sequence[str]) -> list[str]:
    names = [*_LOOPBACK_NAMES, address]
    if address in _EVERY_ADDRESS:
        machine = socket.gethostname()
        short = machine.partition(".")[0]
        names += [*network_addresses(address), machine, short, f"{short}.local"]
    return list(dict.fromkeys([*(host(name, port) for name in names), *map(_origin, further)]))


def own_link(address: str, port: int) -> str:
    """The link for a browser on this machine."""
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://{host(name, port)}/"


def class_links(address: str, port: int) -> list[str]:
    """The links for other machines, with the most likely one first."""
    addresses = network_addresses(address) if address in _EVERY_ADDRESS else []
    return [f"http://{host(name, port)}/" for name in addresses]


def network_addresses(address: str) -> list[str]:
    """This machine's IPv4 or IPv6 addresses, to match `address`, on interfaces that are up."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    interfaces = sorted(
        psutil.net_if_addrs().items(), key=lambda item: item[0].lower().startswith(_VIRTUAL)
    )
    found = [
        ipaddress.ip_address(entry.address.partition("%")[0])
        for name, entries in interfaces
        for entry in entries
        if name in up and entry.family == _EVERY_ADDRESS[address]
    ]
    return [str(each) for each in found if not (each.is_loopback or each.is_link_local)]


def _origin(text: str) -> str:
    """HOST[:PORT] in the form that Bokeh compares. Bokeh takes a missing port to be 80."""
    if text == "*":
        return text
    try:
        parts = urlsplit(text if "//" in text else f"//{text}")
        if parts.hostname:
            return host(parts.hostname, parts.port or 80)
    except ValueError:
        pass
    raise InputError(f"--allow-websocket-origin takes HOST or HOST:PORT, got {text!r}")
