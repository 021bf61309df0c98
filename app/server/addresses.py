"""Which of this machine's addresses a room can reach. Nothing is sent to find out."""

import re
import subprocess
import sys
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Interface
from pathlib import Path

import ifaddr

# Adapters of containers, virtual machines and VPNs. A VPN often has the default route too.
_VIRTUAL = re.compile(
    r"^(?:docker|br-|veth|virbr|vboxnet|vmnet|u?tun|tap|wg|ppp|zt)"
    r"|virtual|vmware|vpn|wireguard|tailscale|zerotier",
    re.IGNORECASE,
)
_DEFAULT_ROUTE = re.compile(r"^\s*(?:default|0\.0\.0\.0\s+0\.0\.0\.0)\s+(\d+(?:\.\d+){3})", re.M)


def routing_table() -> str:
    """Linux's own, or else what netstat prints on macOS and Windows; empty if there is none."""
    with suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "linux":
            return Path("/proc/net/route").read_text()
        return subprocess.check_output(["netstat", "-rn"], timeout=3).decode(errors="replace")
    return ""


def _gateways(table: str) -> list[IPv4Address]:
    """Of the default routes. Linux writes them in hexadecimal, in the processor's byte order."""
    hexadecimal = re.findall(r"^\S+\s+0{8}\s+([0-9A-F]{8})\s", table, re.M)
    packed = [int(each, 16).to_bytes(4, sys.byteorder) for each in hexadecimal]
    return [IPv4Address(each) for each in (*packed, *_DEFAULT_ROUTE.findall(table))]


def own_addresses() -> list[str]:
    """This machine's IPv4 addresses, the likeliest for a room first."""
    gateways, ranked = _gateways(routing_table()), []
    for adapter in ifaddr.get_adapters():
        for ip in (ip for ip in adapter.ips if ip.is_IPv4):
            own = IPv4Interface(f"{ip.ip}/{ip.network_prefix}")
            is_virtual = bool(_VIRTUAL.search(adapter.nice_name))
            is_routed = any(gateway in own.network for gateway in gateways)
            ranked.append((own.is_loopback, own.is_link_local, is_virtual, not is_routed, own.ip))
    return list(dict.fromkeys(str(address) for *_, address in sorted(ranked)))
