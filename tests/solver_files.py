"""One made-up antenna, written in each solver's layout. It differs in every direction."""

import io

import numpy as np

THETA, PHI = np.arange(0, 181, 10.0), np.arange(0, 361, 30.0)
# The mean of `shape` over the sphere is 1, so it is also the directivity.
EFFICIENCY = 0.5


def shape(theta, phi):
    theta, phi = np.radians(theta), np.radians(phi)
    return 1 + 0.6 * np.cos(theta) + np.sin(theta) * (0.3 * np.cos(phi) + 0.1 * np.sin(phi))


def level_db(theta, phi):
    return 10 * np.log10(shape(theta, phi))


def fields(theta, phi, scale=1.0):
    return " ".join(
        f"{scale * np.sqrt(shape(theta, phi)) * part:.8e}" for part in (0.5, -0.5, 0.1, 0.7)
    )


def ffd():
    block = [fields(theta, phi, 7) for theta in THETA for phi in PHI]
    head = [f"0 180 {len(THETA)}", f"0 360 {len(PHI)}", "Frequencies 2"]
    return [*head, "Frequency 1.0e9", *["1 0 0 0"] * len(block), "Frequency 2.4e9", *block]


def ffs():
    head = "// CST Farfield Source File|// Version:|3.0|// Data Type|Farfield|// #Frequencies|1"
    frame = "// Position|0 0 0|// zAxis|0 0 1|// xAxis|1 0 0"
    powers = f"// Radiated/Accepted/Stimulated Power , Frequency|{0.4 * EFFICIENCY}|0.4|0.5|2.4e9"
    sizes = f"// >> Total #phi samples, total #theta samples|{len(PHI)} {len(THETA)}"
    scale = np.sqrt(376.73 * 0.4 * EFFICIENCY / (2 * np.pi))
    points = [f"{phi} {theta} {fields(theta, phi, scale)}" for phi in PHI for theta in THETA]
    return [*"|".join([head, frame, powers, sizes]).split("|"), *points]


def ffe():
    names = [
        "Theta",
        "Phi",
        "Re(Etheta)",
        "Im(Etheta)",
        "Re(Ephi)",
        "Im(Ephi)",
        "Directivity(Total)",
    ]
    return [
        *("##File Type: Far field", "##Date: 2024-01-01 10:00:00", "** A remark", ""),
        *("#Request Name: A", "#Frequency:   2.4E+09", "#Coordinate System: Spherical"),
        *(f"#No. of Theta Samples: {len(THETA)}", f"#No. of Phi Samples: {len(PHI)}"),
        "#   " + "  ".join(f'"{name}"' for name in names),
        *(f" {t} {p} {fields(t, p)} {level_db(t, p)}" for p in PHI for t in THETA),
    ]


def cut():
    lines = []
    for phi in PHI[:6]:
        lines += ["Field data in cuts", f" -0.18E+03 0.1E+02 37 {phi:.4E} 3 1 2"]
        lines += [fields(theta, phi) for theta in np.arange(-180, 181, 10)]
    return lines


def matrix(corner="Theta\\Phi", separator=","):
    rows = [[corner, *PHI], *([theta, *level_db(theta, PHI)] for theta in THETA)]
    return ["Gain (dBi)", *(separator.join(map(str, row)) for row in rows)]


def three_columns():
    return [f"{phi}\t{theta}\t{level_db(theta, phi)}" for theta in THETA for phi in PHI]


def as_bytes(lines):
    return "\n".join(lines).encode()


def xls(rows):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    book.save(file)
    return file.getvalue()


def ods(rows):
    import pandas as pd

    file = io.BytesIO()
    width = max(map(len, rows))
    rows = [row + [None] * (width - len(row)) for row in rows]
    pd.DataFrame(rows).to_excel(file, engine="odf", header=False, index=False)
    return file.getvalue()


def mat73(variables):
    """HDF5 behind MATLAB's header. A dict is a struct, and a tuple a cell array."""
    import h5py

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for key, part in value.items():
                put(node, key, part)
        elif isinstance(value, tuple):
            cells = group.file.require_group("#refs#")
            refs = [[put(cells, f"{name}{at}", part).ref] for at, part in enumerate(value)]
            node, kind = group.create_dataset(name, data=refs, dtype=h5py.ref_dtype), "cell"
        else:
            array = np.atleast_2d(value).T
            if np.iscomplexobj(array):
                array = np.rec.fromarrays([array.real, array.imag], names="real,imag")
            node, kind = group.create_dataset(name, data=array), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as root:
        for name, value in variables.items():
            put(root, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(512) + file.getvalue()[512:]
