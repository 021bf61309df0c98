"""One array of dipoles from nec2c, written in every format, and with every fault."""

import json

import nec
import numpy as np
import oracle
import pytest
from pytest import approx

import tmcore as tm
from tmcore.cli.main import main

pytestmark = nec.needed
ARRAY = tm.LinearArray([-0.8, -0.3, 0.2, 0.9])
START = tm.Design(ARRAY, tm.Pulses(start=[0, 0.3, 0.5, 0.9], duration=[0.4, 0.9, 0.7, 0.5]))
DIRECTIONS = (37, 36, 0, 0, 5, 10)
THETA, PHI = nec.grid(DIRECTIONS)
# NEC's source of 1 V behind 50 Ω sends 1/400 W.
TO_A_WATT = 20.0


@pytest.fixture(scope="module")
def solved():
    """NEC's outputs, each port's fields for 1 W, and S."""
    outputs, scattering = nec.Dipoles(ARRAY, None, [0, 20, 0, -10]).embedded(DIRECTIONS)
    return outputs, [TO_A_WATT * nec.fields(each) for each in outputs], scattering


def figures(design):
    metrics = tm.analyze(design.with_hardware(off="short"))
    names = ("sll_db", "gain_dbi", "directivity_dbi", "loss_percent", "reflected_percent")
    return [*(getattr(metrics, name) for name in names), metrics.harmonics[1].level_db]


@pytest.fixture(scope="module")
def truth(solved):
    outputs, _, scattering = solved
    return figures(tm.read_antennas(START, nec.as_files(outputs, scattering)).design)


def rows(*columns, separator=" "):
    return "".join(
        separator.join(f"{v:.7g}" for v in row) + "\n" for row in zip(*columns, strict=True)
    )


def parts(fields):
    return fields[0].real, fields[0].imag, fields[1].real, fields[1].imag


def local(fields, x):
    return fields * np.exp(-2j * np.pi * x * np.sin(np.radians(THETA)) * np.cos(np.radians(PHI)))


def ffd(fields):
    block = rows(*parts(fields.reshape(2, 36, 37).swapaxes(1, 2).reshape(2, -1)))
    other = "1 0 0 0\n" * len(THETA)
    return f"0 180 37\n0 350 36\nFrequencies 2\nFrequency 2e8\n{other}Frequency 2.998e8\n{block}"


def ffs(fields):
    head = "// CST Farfield Source File\n3.0\nFarfield\n2\n0 0 0\n0 0 1\n1 0 0\n"
    block = "// >> Total\n36 37\n// >> Phi, Theta\n"
    blocks = (block + rows(PHI, THETA, *parts(scale * fields)) for scale in (9, 0.5))
    return head + "1\n1\n1\n1e8\n0.2\n0.2\n0.25\n2.998e8\n" + "".join(blocks)


def ffe(fields):
    names = '#"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)"\n'
    blocks = (
        f"#Frequency: {hertz}\n{names}" + rows(THETA, PHI, *parts(scale * fields))
        for hertz, scale in ((2.998e8, 0.03), (4e8, 1j * fields))
    )
    return "##File Type: Far field\n" + "".join(blocks)


def cst_text(fields):
    head = "Theta [deg.]  Phi [deg.]  Abs(E)[V/m]  Abs(Theta)[V/m]  Phase(Theta)[deg.]  "
    head += "Abs(Phi)[V/m]  Phase(Phi)[deg.]  Ax.Ratio[]\n" + "-" * 40 + "\n"
    polar = [part for each in fields for part in (abs(each), np.angle(each, deg=True))]
    return head + rows(THETA, PHI, np.hypot(*abs(fields)), *polar, THETA)


def hfss_report(fields):
    head = "Freq [MHz],Phi [deg],Theta [deg],"
    head += "re(rETheta) [V],im(rETheta) [V],re(rEPhi) [V],im(rEPhi) [V]\n"
    blocks = (
        rows(0 * PHI + megahertz, PHI, THETA, *parts(each), separator=",")
        for megahertz, each in ((250, fields**2), (299.8, fields), (310, fields**3))
    )
    return head + "".join(blocks)


def hfss_export(solved, order=(2, 0, 3, 1), names="abcd"):
    """Phases refer to each port. The map, and the Touchstone file's names, are in another order."""
    _, fields, scattering = solved
    files = {f"e_{n}.ffd": ffd(local(fields[n], ARRAY.x[n])) for n in range(4)}
    lines = [f"{'abcd'[n]}:1 e_{n} {ARRAY.x[n] + 5} 2 0.1" for n in (3, 2, 1, 0)]
    files["map.txt"] = "Source Name  File Name  X  Y  Z\n" + "\n".join(lines)
    ports = "".join(f"! Port[{k}] = {names[n]}\n" for k, n in enumerate(order, 1))
    files["a.s4p"] = ports + nec.touchstone(scattering[np.ix_(order, order)])
    return files


def read(files, design=START, **options):
    encoded = {
        name: each if isinstance(each, bytes) else each.encode() for name, each in files.items()
    }
    return tm.read_antennas(design, encoded, **{"frequency_hz": 2.998e8, **options})


def written(solved, write, scattering=None, changed=lambda n, fields: fields):
    files = {f"p{n}.txt": write(changed(n, fields)) for n, fields in enumerate(solved[1])}
    return files | {"a.s4p": nec.touchstone(solved[2] if scattering is None else scattering)}


@pytest.mark.parametrize("write", [ffd, ffs, ffe, cst_text, hfss_report])
@pytest.mark.parametrize("shift", ["origin", "own", "corner"])
def test_every_format_and_phase_reference_gives_the_same_array(solved, truth, write, shift):
    places = {"origin": [0] * 4, "own": ARRAY.x, "corner": [-0.8] * 4}[shift]
    files = written(solved, write, changed=lambda n, fields: local(fields, places[n]))
    assert figures(read(files).design) == approx(truth, abs=0.08)


def test_hfss_ports_pair_up_by_name_and_by_place(solved, truth):
    assert figures(read(hfss_export(solved)).design) == approx(truth, abs=0.01)
    moved = read(hfss_export(solved), oracle.uniform(3), take_layout=True).design
    assert np.sort(moved.array.x) == approx(ARRAY.x - 0.05, abs=1e-4)


def test_nec_files_pair_up_in_any_order_and_in_one_file(solved, truth):
    outputs, _, scattering = solved
    shuffled = nec.as_files([outputs[n] for n in (2, 0, 3, 1)], scattering)
    for files in (shuffled, nec.as_files(["".join(outputs)], scattering)):
        assert figures(read(files).design) == approx(truth, abs=1e-3)


def test_touchstone_2_with_any_reference_impedances(solved, truth):
    outputs, _, scattering = solved
    impedances = 50 * np.linalg.solve(np.eye(4) - scattering, np.eye(4) + scattering)
    roots = np.sqrt([75, 30, 75, 100])
    scaled = impedances / np.outer(roots, roots)
    numbers = nec.touchstone(np.linalg.solve(scaled + np.eye(4), scaled - np.eye(4))).split(
        "\n", 1
    )[1]
    head = "[Version] 2.0\n# MHz S RI\n[Number of Ports] 4\n[Reference] 75 30 75 100\n"
    text = f"{head}[Number of Frequencies] 1\n[Network Data]\n{numbers}[End]\n"
    for files in (nec.as_files(outputs), written(solved, ffd)):
        files.pop("a.s4p", None)
        assert figures(read(files | {"a.ts": text}).design) == approx(truth, abs=0.01)


def chamber_table(outputs, angles):
    lines = ["element,angle,level (dB),phase (deg)"]
    for element, output in reversed(list(enumerate(outputs, 1))):
        for angle, field in zip(angles, nec.fields(output)[1], strict=True):
            lines.append(
                f"{element},{angle},{20 * np.log10(abs(field)) - 43},{np.angle(field, True)}"
            )
    return "\n".join(lines)


def test_a_chambers_table_serves_matched_switches_and_asks_for_s_otherwise():
    array, directions = tm.LinearArray.uniform(11), (89, 1, -88, 0, 2, 0)
    wires, start = nec.Dipoles(array), oracle.chebyshev(11)
    table = chamber_table(wires.embedded(directions)[0], nec.grid(directions)[0])
    imported = tm.read_antennas(start, {"chamber.csv": table.encode()})
    truth = wires.switched(start, [1], directions)[0][0] / wires.switched(start, [0])[0].max()
    assert 10 ** (tm.pattern_db(imported.design, 1, nec.grid(directions)[0])[0] / 10) == approx(
        truth, abs=1e-4
    )
    assert "relative" in " ".join(imported.notes)
    with pytest.raises(tm.InputError, match="need the antennas' S matrix"):
        imported.design.with_hardware(off="open")
    with pytest.raises(tm.InputError, match="only for the positions"):
        imported.design.replace(array=tm.LinearArray.uniform(11, 0.6))


FAULTS = {
    "has 3 ports, but there are 4 patterns": lambda s: written(s, ffd, s[2][:3, :3]) | {},
    "do not pair up by name: only the patterns have d": lambda s: hfss_export(s, names="abcx"),
    "not passive": lambda s: written(s, ffd, 3 * s[2]),
    "frequency is 310 MHz, and not 299.8 MHz": lambda s: (
        written(s, ffd) | {"a.s4p": nec.touchstone(s[2], 310)}
    ),
    "power disagrees with what the S matrix says is accepted, for p1": lambda s: written(
        s, ffd, changed=lambda n, fields: fields * (0.7 if n == 1 else 1)
    ),
    "radiate together disagrees": lambda s: written(
        s, ffd, s[2][np.ix_([1, 2, 0, 3], [1, 2, 0, 3])]
    ),
    "phase centres lie far from the elements": lambda s: written(
        s, ffd, changed=lambda n, _: s[1][(0, 2, 1, 3)[n]]
    ),
    "4 elements, but there are 3 patterns": lambda s: {f"{n}.ffd": ffd(s[1][n]) for n in range(3)},
    "no pattern among": lambda s: {"a.s4p": nec.touchstone(s[2])},
    "no Touchstone file of 4 ports": lambda s: (
        written(s, ffd) | {"a.s4p": "\x80\x04cos\nsystem\n"[2:]}
    ),
    "needs a level and a phase": lambda s: {"a.csv": "angle,gain (dB)\n-90,0\n90,0"},
    "have no load": lambda s: nec.as_files(
        [nec.Dipoles(ARRAY).run(row + 0j, [0] * 4) for row in np.eye(4)]
    ),
    "4 sources at once": lambda s: nec.as_files(
        [nec.Dipoles(ARRAY).run(np.ones(4) + 0j, [50] * 4)]
    ),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_each_fault_is_named(solved, cause):
    files = FAULTS[cause](solved)
    if cause.startswith("has 3"):
        files["a.s3p"] = files.pop("a.s4p")
    with pytest.raises(tm.InputError, match=cause):
        read(files)


def test_the_frequency_is_the_carrier_or_is_asked(solved):
    files = written(solved, ffd)
    with pytest.raises(tm.InputError, match=r"several frequencies \(200 MHz.*choose"):
        read(files, frequency_hz=None)
    with pytest.raises(tm.InputError, match=r"nearest frequency is 299\.8 MHz, and not 1 GHz"):
        read(files, START.replace(carrier_hz=1e9), frequency_hz=None)


def test_a_doubt_can_be_trusted_and_is_then_noted(solved):
    files = written(solved, ffd, changed=lambda n, fields: fields * (0.7 if n == 1 else 1))
    assert "Trusted, although" in read(files, trust=True).notes[-1]


def test_a_design_file_and_a_script_hold_the_antennas_compactly(solved):
    for design in (read(hfss_export(solved)).design, START.replace(antennas=tm.Dipoles(0.3))):
        data = tm.export_bytes(design, "design")
        assert tm.read_design(data).design == design == oracle.pickled(design)
        assert len(data) < 5000
        exec(tm.export_bytes(design, "script"), names := {})
        assert names["design"] == design
        assert b"Antennas" in tm.export_bytes(design, "report")


@pytest.mark.parametrize(
    "change", [{"data": "AAAA"}, {"shape": [9**9]}, {"shape": None}, {"data": 3}]
)
def test_damaged_antennas_in_a_design_file_are_refused(solved, change):
    data = json.loads(tm.export_bytes(read(hfss_export(solved)).design, "design"))
    data["antennas"]["fields"] |= change
    with pytest.raises(tm.InputError, match=r"antennas\.fields"):
        tm.read_design(json.dumps(data).encode())


def test_the_commands(solved, truth, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in hfss_export(solved).items():
        (tmp_path / name).write_text(text)
    tm.save(START, "in.json")
    line = "antenna in.json --patterns e_0.ffd e_1.ffd e_2.ffd e_3.ffd --touchstone a.s4p -o a.json"
    assert main(line.split()) == 2
    assert "answer with --frequency" in capsys.readouterr().err
    assert main([*line.split(), "--frequency", "299.8MHz"]) == 0
    assert "Reflected power" in capsys.readouterr().out
    assert figures(tm.load("a.json")) == approx(truth, abs=0.01)
    assert tm.load_antennas(tm.load("a.json"), "map.txt", "a.s4p") == tm.load("a.json")
    main(["antenna", "a.json", "--dipoles", "--ground", "0.25", "-o", "b.json"])
    assert tm.load("b.json").antennas == tm.Dipoles(0.25)
    angles = np.arange(-60, 61)
    levels = tm.pattern_db(tm.load("a.json"), -1, angles)[0] - 30
    (tmp_path / "m.csv").write_text("angle,level (dB)\n" + rows(angles, levels, separator=","))
    assert main(["measured", "a.json", "m.csv", "--harmonic", "-1", "-o", "m.svg"]) == 0
    assert "moved by +30.00 dB, differ from ours by 0.00 dB" in capsys.readouterr().out


@pytest.mark.parametrize("form", ["ffd", "csv"])
def test_a_sphere_in_single_degrees_at_many_frequencies(form):
    theta, phi = (each.ravel() for each in np.mgrid[0:181, 0:361])
    size = np.cos(np.radians(theta) / 2)
    if form == "ffd":
        other = "1.000000000000000e+00 0.000000000000000e+00 0.000000e+00 0.000000e+00\n" * len(
            size
        )
        blocks = [rows(size, *np.zeros((3, len(size)))) if k == 7 else other for k in range(1, 13)]
        text = "0 180 181\n0 360 361\nFrequencies 12\n"
        text += "".join(f"Frequency {k}e9\n{block}" for k, block in enumerate(blocks, 1))
    else:
        block = rows(theta, phi, 20 * np.log10(size + 1e-9), separator=",").splitlines()
        text = "Freq [GHz],Theta [deg],Phi [deg],dB(GainTotal) []\n"
        text += "".join(
            f"{k}," + f"\n{k},".join(block[:: 1 if k == 7 else -1]) + "\n" for k in range(4, 9)
        )
    found = tm.read_element(text.encode(), frequency_hz=7.1e9)
    assert found.pattern.field([0, 60]) == approx([1, np.cos(np.pi / 6)], abs=1e-3)
    assert "only 7 GHz was read" in " ".join(found.notes)


@pytest.mark.parametrize("spoil", [np.negative, np.conj, lambda s: s * np.exp(0.7j)])
def test_an_s_matrix_at_another_plane_disagrees_with_necs_currents(solved, spoil):
    outputs, _, scattering = solved
    with pytest.raises(tm.InputError, match="from NEC's own currents"):
        tm.read_antennas(START, nec.as_files(outputs, spoil(scattering)))


def test_patterns_hold_for_their_own_frequency_alone(solved, tmp_path):
    tm.save(tm.read_antennas(START, nec.as_files(solved[0])).design, tmp_path / "a.json")
    with pytest.raises(tm.InputError, match=r"only for 0\.2998 GHz"):
        tm.load(tmp_path / "a.json").replace(carrier_hz=2.4e9)
