"""The machine's interfaces are made up here, and nothing connects to them."""

import socket
from types import SimpleNamespace

import pytest
from bokeh.server.util import check_allowlist

from dashboard.server.origins import allowed_origins, class_links, own_link

INTERFACES = {
    "lo": ["127.0.0.1", "::1"],
    "docker0": ["198.51.100.1"],
    "unplugged": ["203.0.113.5"],
    "wlan0": ["192.0.2.20", "fe80::1%wlan0", "2001:db8::20"],
}


@pytest.fixture(autouse=True)
def laptop(monkeypatch):
    def entry(address):
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return SimpleNamespace(address=address, family=family)

    addresses = {name: list(map(entry, listed)) for name, listed in INTERFACES.items()}
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in INTERFACES}
    monkeypatch.setattr("psutil.net_if_addrs", lambda: addresses)
    monkeypatch.setattr("psutil.net_if_stats", lambda: states)
    monkeypatch.setattr("socket.gethostname", lambda: "Laptop.example.org")


def test_on_loopback_only_loopback_and_the_given_names_are_allowed():
    allowed = allowed_origins("127.0.0.1", 81, ["class.example", "*.example:8080"])
    assert allowed == [
        "localhost:81",
        "127.0.0.1:81",
        "[::1]:81",
        "class.example:80",
        "*.example:8080",
    ]
    assert class_links("127.0.0.1", 81) == []


@pytest.mark.parametrize("name", ["192.0.2.20", "laptop", "laptop.local", "laptop.example.org"])
def test_on_every_address_the_machines_own_names_are_allowed(name):
    allowed = allowed_origins("0.0.0.0", 81, [])
    assert check_allowlist(f"{name}:81", allowed)
    assert not check_allowlist(f"{name}:82", allowed)
    assert not check_allowlist("other.example:81", allowed)


def test_the_link_for_the_class_comes_before_those_of_virtual_networks():
    assert class_links("0.0.0.0", 81) == ["http://192.0.2.20:81/", "http://198.51.100.1:81/"]
    assert class_links("::", 81) == ["http://[2001:db8::20]:81/"]


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "::1", "localhost", "192.0.2.20"])
def test_every_printed_link_is_allowed(address):
    for link in [own_link(address, 81), *class_links(address, 81)]:
        assert check_allowlist(link.split("/")[2], allowed_origins(address, 81, []))


@pytest.mark.parametrize("given", ["*", "*.example"])
def test_wildcards_reach_bokeh(given):
    assert check_allowlist("a.example", allowed_origins("127.0.0.1", 81, [given]))
