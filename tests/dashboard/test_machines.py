"""Starting on other people's machines: their adapters, their folders and their processors."""

import os
import subprocess
import sys

import ifaddr
import pytest

from tmlab.serve import panel_arguments
from tmlab.server import addresses

ADAPTERS = {
    "lo": "127.0.0.1",
    "VirtualBox Host-Only Ethernet Adapter": "10.0.2.1",
    "tun0": "10.8.0.6",
    "eth1": "10.9.0.2",
    "docker0": "172.17.0.1",
    "wlan0": "172.20.4.9",
}
LINUX = "Iface Destination Gateway\ntun0 00000000 0100080A 3\nwlan0 00000000 010414AC 3\n"
MACOS = "Destination Gateway\ndefault link#17 UCS utun3\ndefault 172.20.4.1 UGScg en0\n"
WINDOWS = "Active Routes:\n   0.0.0.0    0.0.0.0    172.20.4.1    172.20.4.9   35\n"


@pytest.fixture
def adapters(monkeypatch):
    found = [ifaddr.Adapter(n, n, [ifaddr.IP(ip, 24, n)]) for n, ip in ADAPTERS.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: found)
    monkeypatch.setattr(addresses, "routing_table", lambda: "")
    monkeypatch.setattr(os, "environ", dict(os.environ))


@pytest.mark.parametrize(
    ("table", "first"), [(LINUX, "wlan0"), (MACOS, "wlan0"), (WINDOWS, "wlan0"), ("", "eth1")]
)
def test_a_class_joins_by_the_real_adapter_with_the_default_route(
    table, first, adapters, monkeypatch
):
    monkeypatch.setattr(addresses, "routing_table", lambda: table)
    found = addresses.own_addresses()
    assert (found[0], found[-1], len(found)) == (ADAPTERS[first], "127.0.0.1", len(ADAPTERS))


def test_the_teacher_may_choose_the_address(adapters, capsys):
    arguments = panel_arguments(["--classroom", "--join-at=172.17.0.1"])
    assert "Join at http://172.17.0.1:5006/" in capsys.readouterr().out
    assert {"--address=0.0.0.0", "--allow-websocket-origin=localhost:5006"} <= set(arguments)


def test_a_health_file_that_cannot_be_written_stops_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("TMLAB_HEALTH_FILE", str(tmp_path / "missing" / "health"))
    assert panel_arguments([])[0] == "serve"
    assert "cannot write the health file" in capsys.readouterr().err


def python(code, **options):
    command = [sys.executable, "-P", "-c", code]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def test_no_process_imports_from_the_current_folder(tmp_path):
    for name in ("signal", "tmcore"):
        (tmp_path / f"{name}.py").write_text("open('imported', 'w'); raise SystemExit")
    # As a console script is started: with no flag that its children would inherit.
    script = tmp_path / "bin" / "start.py"
    script.parent.mkdir()
    script.write_text(
        "from tmcore.warmup import Helper\nfrom tmlab.jobs.pool import Pool\n"
        "if __name__ == '__main__':\n"
        "    Helper('power').wait()\n"
        "    pool = Pool(1); pool.start(); pool.ready.wait()\n"
        "    print(pool.has_failed); pool.close()\n"
    )
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    said = subprocess.check_output([sys.executable, script], cwd=tmp_path, env=environment)
    assert (said.strip(), (tmp_path / "imported").exists()) == (b"False", False)


def test_the_cache_is_cold_on_another_processor():
    code = "from tmcore import warmup; {}print(warmup.is_cold('power'))"
    assert python(code.format("warmup.warm_power(); ")).strip() == "False"
    other = {**os.environ, "NUMBA_CPU_NAME": "generic"}
    assert python(code.format(""), env=other).strip() == "True"
