"""Each format gives the same numbers, and a damaged or oversized file is refused."""

import datetime as dt
import pickle
import struct
import zipfile

import ezc3d
import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from scipy.io import loadmat, savemat

from gaitdrift.errors import InputError
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.forms import COMPONENTS, force_dataset
from gaitdrift.io.readers import limits
from lab_files import RATE_HZ, curve, read, rows_of, save, strides, text_of, trunk, walking

TIME, *FORCES = walking(3)
COLUMNS = dict(zip(["Time", "Fx", "Fy", "Fz"], [TIME, *FORCES], strict=True))
MATRIX = np.column_stack([TIME, *FORCES])


def workbook(path, **worksheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in worksheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def old_workbook(path):
    """Excel 2's records: the start, a label or a number for each cell, and the end."""
    records = [(0x09, struct.pack("<HH", 2, 0x10)), (0x42, struct.pack("<H", 1252))]
    for r, row in enumerate(rows_of(COLUMNS)):
        for c, value in enumerate(row):
            body = bytes([len(value)]) + value.encode() if r == 0 else struct.pack("<d", value)
            records.append((4 if r == 0 else 3, struct.pack("<HH3x", r, c) + body))
    path.write_bytes(b"".join(struct.pack("<HH", kind, len(body)) + body for kind, body in [*records, (0x0A, b"")]))


def mat73(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def mat73_struct(file):
    for name, values in COLUMNS.items():
        file[f"trial/{name}"] = values[None]


def c3d(path):
    """A plate whose z points down, in a laboratory whose z points up."""
    trial = ezc3d.c3d()
    trial["parameters"]["POINT"]["RATE"]["value"] = [100]
    trial["parameters"]["POINT"]["LABELS"]["value"] = ["marker"]
    trial["parameters"]["ANALOG"]["RATE"]["value"] = [RATE_HZ]
    trial["parameters"]["ANALOG"]["LABELS"]["value"] = ["Fx1", "Fy1", "Fz1", "Mx1", "My1", "Mz1"]
    trial["data"]["points"] = np.ones((4, 1, TIME.size // 2))
    trial["data"]["analogs"] = np.array([[FORCES[0], -FORCES[2], -FORCES[1], *np.zeros((3, TIME.size))]])
    corners = np.array([[1, -1, -1, 1], [-1, -1, 1, 1], [0, 0, 0, 0]], dtype=float)[..., None] * 250
    plate = {
        "USED": [1],
        "TYPE": [2],
        "CHANNEL": np.arange(1, 7)[:, None],
        "CORNERS": corners,
        "ORIGIN": np.zeros((3, 1)),
    }
    for name, value in plate.items():
        kind = ezc3d.ezc3d.FLOAT if name in ("CORNERS", "ORIGIN") else ezc3d.ezc3d.INT
        trial["parameters"]["FORCE_PLATFORM"][name] |= {"type": kind, "value": np.array(value)}
    trial.write(str(path.with_suffix(".c3d")))
    path.with_suffix(".c3d").replace(path)


def vicon(path):
    frames = [[1 + row // 2, row % 2, *-MATRIX[row, 1:] * [-1, 1, -1], 5, 6, 7] for row in range(TIME.size)]
    head = "\ufeffEvents\n100\nSubject,Context,Name,Time (s),Description\nS1,Left,Foot Strike,1.2,\n\nDevices\n200\n"
    names = ",,Belt 1 - Force,,,Belt 1 - Moment,,,\nFrame,Sub Frame,Fx,Fy,Fz,Mx,My,Mz\n,,N,N,N,N.mm,N.mm,N.mm\n"
    markers = "\nTrajectories\n100\n,,S1:LASI,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n1,0,10.5,20,30\n"
    save(path, head + names + text_of(frames) + markers)


def opensim(path):
    names = "\t".join(["time", *(f"ground_force_{kind}{axis}" for kind in "vp" for axis in "xyz")])
    rows = "".join("".join(f"{each:20.8f}\t" for each in [*row, 0.5, 0, 0.1]) + "\n" for row in MATRIX)
    save(path, f"grf.mot\nversion=1\nnRows={TIME.size}\nnColumns=7\ninDegrees=yes\nendheader\n{names}\n{rows}")


def clock_cells(path):
    times = [dt.datetime(2024, 5, 1, 9) + dt.timedelta(seconds=each) for each in TIME]
    workbook(path, data=rows_of(COLUMNS | {"Time": times}))


WRITERS = {
    "xlsx": lambda path: workbook(path, about=[["Mass", 70]], data=[["Trial 1"], [], *rows_of(COLUMNS)]),
    "xlsx with clock times": clock_cells,
    "xlsx with numbers as text": lambda path: workbook(
        path, a=[r.split(";") for r in text_of(COLUMNS, ";", ",").split()]
    ),
    "xls": old_workbook,
    "mat vectors": lambda path: savemat(
        path, COLUMNS | {"mass": 70, "who": "me"}, appendmat=False, do_compression=True
    ),
    "mat struct with a rate": lambda path: savemat(
        path, {"t": {"grf": MATRIX[:, 1:].T, "fs": RATE_HZ}}, appendmat=False
    ),
    "mat matrix with labels": lambda path: savemat(
        path, {"data": MATRIX, "labels": np.array([*COLUMNS], object)}, appendmat=False
    ),
    "mat cells": lambda path: savemat(path, {"raw": np.array(rows_of(COLUMNS), object)}, appendmat=False),
    "mat v7.3": lambda path: mat73(path, mat73_struct),
    "netCDF": lambda path: pd.DataFrame(COLUMNS).set_index("Time").to_xarray().to_netcdf(path),
    "netCDF classic": lambda path: pd.DataFrame(COLUMNS).to_xarray().to_netcdf(path, format="NETCDF3_CLASSIC"),
    "an artifact": lambda path: force_dataset(np.array([FORCES]), ["1"], COMPONENTS, RATE_HZ).to_netcdf(path),
    "C3D": c3d,
    "Vicon": vicon,
    "OpenSim": opensim,
}


@pytest.mark.parametrize("form", WRITERS)
def test_a_format_gives_the_same_forces_whatever_its_ending(tmp_path, form):
    path = tmp_path / "Müller 1.dat"
    WRITERS[form](path)
    before = path.read_bytes()
    recording, _ = read("force", path)
    assert recording.sampling_rate_hz == RATE_HZ
    np.testing.assert_allclose(recording.force, [FORCES], atol=1e-3)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "form", ["xlsx", "mat vectors", "mat matrix with labels", "mat v7.3", "netCDF", "netCDF classic", "C3D"]
)
def test_a_file_that_was_cut_off_is_refused(tmp_path, form):
    path = tmp_path / "cut.dat"
    WRITERS[form](path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(InputError, match=r"cut.dat: .*again"):
        read("force", path)


def test_several_tables_need_a_choice(tmp_path):
    workbook(tmp_path / "a.xlsx", slow=rows_of(COLUMNS), fast=rows_of(COLUMNS)[:301])
    savemat(tmp_path / "a.mat", {"slow": COLUMNS, "fast": {name: each[:300] for name, each in COLUMNS.items()}})
    for name in ("a.xlsx", "a.mat"):
        with pytest.raises(InputError, match=r"slow.*fast.*Set datasets.lab.table"):
            read("force", tmp_path / name)
        assert read("force", tmp_path / name, table="fast")[0].sizes["time"] == 300


def test_vicon_columns_go_by_their_device_too(tmp_path):
    vicon(tmp_path / "a.csv")
    for name in ("Fy", "Belt 1 - Force Fy"):
        recording, _ = read("force", tmp_path / "a.csv", plates={"1": {"vertical": name}})
        np.testing.assert_allclose(recording.force[0, 0], FORCES[1])


def test_curves_of_unequal_length_in_each_format(tmp_path):
    curves = [curve(length) for length in (50, 47, 55)]
    padded = np.array([np.pad(each, (0, 55 - each.size), constant_values=np.nan) for each in curves])

    def cells(file):
        references = [
            file.create_dataset(f"#refs#/{number}", data=each[None]).ref for number, each in enumerate(curves)
        ]
        file.create_dataset("knee", data=[references], dtype=h5py.ref_dtype)

    workbook(tmp_path / "a.xlsx", knee=[list(each) for each in curves])
    savemat(tmp_path / "matrix.mat", {"knee": padded})
    savemat(tmp_path / "cells.mat", {"knee": np.array(curves, dtype=object)})
    mat73(tmp_path / "cells73.mat", cells)
    mat73(tmp_path / "matrix73.mat", lambda file: file.create_dataset("knee", data=padded.T))
    xr.Dataset({"curves": (("trial", "sample"), padded), "length": ("trial", [50, 47, 55])}).to_netcdf(
        tmp_path / "a.nc"
    )
    for path in tmp_path.iterdir():
        recording, _ = read("waveforms", path)
        np.testing.assert_array_equal(recording.curves, padded, path.name)
        assert list(recording.length) == [50, 47, 55]


@pytest.mark.parametrize("kind", ["strides", "accelerometer", "waveforms"])
def test_a_read_artifact_can_be_read_again(tmp_path, kind):
    content = {
        "strides": dict(zip(["ST", "SL"], strides(), strict=True)),
        "accelerometer": dict(zip(["time", "ax", "ay", "az"], trunk(), strict=True)),
        "waveforms": [curve(50), curve(47)],
    }
    recording, _ = read(kind, save(tmp_path / "a.csv", content[kind]))
    recording.to_netcdf(tmp_path / "a.nc")
    xr.testing.assert_equal(read(kind, tmp_path / "a.nc")[0], recording)


def test_a_pickle_is_never_loaded(tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "loaded").mkdir, ()

    for name in ("a.pkl", "a.mat", "a.csv"):
        with pytest.raises(InputError):
            read_table(save(tmp_path / name, pickle.dumps(Marker())))
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize(
    ("limit", "form", "what"),
    [
        ("MAX_FILE_BYTES", "Vicon", "bytes"),
        ("MAX_CELLS", "xlsx", "cells"),
        ("MAX_SAMPLES", "OpenSim", "samples"),
        *(
            ("MAX_UNPACKED_BYTES", form, "bytes")
            for form in ("xlsx", "mat vectors", "mat v7.3", "netCDF", "netCDF classic")
        ),
    ],
)
def test_past_a_limit_a_file_is_refused(tmp_path, monkeypatch, limit, form, what):
    WRITERS[form](tmp_path / "a.dat")
    monkeypatch.setattr(limits, limit, 500)
    with pytest.raises(InputError, match=f"more than 500 {what}"):
        read("force", tmp_path / "a.dat")


def test_small_files_that_unpack_to_much_are_refused(tmp_path, monkeypatch):
    mat73(tmp_path / "a.mat", lambda file: file.create_dataset("x", (10**6, 10**6), "f8", chunks=(9, 9)))
    savemat(tmp_path / "b.mat", {"x": np.zeros(10**6)}, do_compression=True)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 10**7)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**6)
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match="bytes unpacked"):
            read_table(path)


def test_deep_nesting_loops_and_links_to_other_files_are_refused(tmp_path):
    nested = {"x": TIME}
    for _ in range(limits.MAX_DEPTH + 1):
        nested = {"s": nested}
    savemat(tmp_path / "deep.mat", nested)
    mat73(tmp_path / "loop.mat", lambda file: file.create_group("a").__setitem__("b", file["a"]))
    mat73(tmp_path / "link.mat", lambda file: file.__setitem__("a", h5py.ExternalLink("loop.mat", "/")))
    for name, cause in (("deep", "nesting"), ("loop", "nesting"), ("link", "other files")):
        with pytest.raises(InputError, match=cause):
            read_table(tmp_path / f"{name}.mat")


def test_a_line_without_end_is_refused(tmp_path):
    with pytest.raises(InputError, match="characters in a line"):
        read_table(save(tmp_path / "a.csv", "1," * limits.MAX_LINE_CHARACTERS))


def test_the_real_catapult_export(mirror):
    recording, notes = read("accelerometer", mirror / "vendor" / "catapult_with_data.csv")
    assert recording.sampling_rate_hz == 100
    np.testing.assert_array_equal(recording.acceleration[:, 0], [-0.016, -0.035, 0.982])
    assert np.isfinite(recording.acceleration[0]).sum() == 200
    assert "could not be bridged" in notes


def test_real_matlab_files(mirror):
    path = mirror / "dingwell2010" / "YH01.mat"
    recording, _ = read("strides", path, table="SPD1TR1", columns={"SL": 1, "ST": 2})
    np.testing.assert_array_equal(recording.ST, loadmat(path)["SPD1TR1"][:, 1])
    for name, axes in (("HA001", 3), ("HA002", 1)):  # the second has too little steady gait to tell sideways
        path = mirror / "mobilised_walk" / f"{name}.mat"
        truth = loadmat(path, simplify_cells=True)["data"]["TimeMeasure1"]["Test11"]["Trial1"]["SU"]["LowerBack"]["Acc"]
        recording, _ = read(
            "accelerometer", path, table="data.TimeMeasure1.Test11.Trial1.SU.LowerBack.Acc", sampling_rate_hz=100
        )
        np.testing.assert_array_equal(recording.acceleration, truth.T[:axes])


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["fukuchi2018/*grf.txt", "fukuchi2017/*.txt"])
def test_axes_are_found_in_real_forces_and_no_flaw_is_made_up(mirror, pattern):
    paths = sorted(mirror.glob(pattern))
    assert paths
    for path in paths:
        recording, notes = read("force", path, sampling_rate_hz=300)
        np.testing.assert_allclose(recording.force[0], pd.read_csv(path, sep="\t").iloc[:, 1:4].T)
        assert "clipped" not in notes
        assert "gap" not in notes
