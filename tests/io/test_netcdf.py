"""Our quick reading and writing of netCDF against xarray's."""

import numpy as np
import pytest
import xarray as xr

from gaitdrift.engine import recent
from gaitdrift.io.artifacts import read_artifact, text_variable, variable, write_artifact
from gaitdrift.io.files import sha256
from gaitdrift.io.netcdf.contents import contents_of, dataset_of, rounded
from gaitdrift.io.netcdf.reading import read_netcdf
from gaitdrift.io.netcdf.writing import write_netcdf

SAMPLE = xr.Dataset(
    {
        "noise": (("plate", "time"), np.random.default_rng(0).normal(size=(2, 5000)), {"units": "N"}),
        "single": ("plate", np.array([np.nan, 1.5], np.float32)),
        "accepted": ("plate", [True, False]),
        "matlab": ("plate", np.array([1.0, 2.0]).astype(np.dtype(float).newbyteorder("<"))),
        "count": ((), 3),
        "flag": ((), True),
        "note": ((), "Müller"),
        "reason": ("plate", ["", "Łódź"]),
        "nothing": (("plate", "cluster"), np.empty((2, 0))),
        "no_text": ("cluster", np.array([], dtype=str)),
    },
    {"plate": ["1", "1"], "side": ("plate", ["left", "right"]), "time": np.arange(5000) / 300, "variant": "none"},
    {
        "subject": "007",
        "trial": "",
        "rate": 300.0,
        "version": 1,
        "who": "Müller",
        "span": np.array([1.5, 2.0]),
        "none": np.empty(0),
    },
)


@pytest.mark.filterwarnings("error::UserWarning")
def test_either_reads_what_either_wrote_bit_for_bit(tmp_path):
    write_netcdf(contents_of(SAMPLE, {}), tmp_path / "ours.nc")
    SAMPLE.to_netcdf(tmp_path / "theirs.nc")
    for name in ("ours.nc", "theirs.nc"):
        ours, theirs = dataset_of(read_netcdf(tmp_path / name)), xr.load_dataset(tmp_path / name)
        xr.testing.assert_identical(ours, SAMPLE)
        xr.testing.assert_identical(theirs, SAMPLE)
        assert [ours[key].dtype for key in SAMPLE] == [SAMPLE[key].dtype for key in SAMPLE]
    assert (tmp_path / "ours.nc").stat().st_size < 0.8 * (tmp_path / "theirs.nc").stat().st_size


def test_what_a_worker_remembers_is_what_the_file_gives(tmp_path):
    turned = SAMPLE.transpose().assign(big=("time", np.arange(5000, dtype=">f8")), words=SAMPLE.reason.astype(object))
    write_netcdf(contents := contents_of(turned, {}), tmp_path / "a.nc")
    remembered, read = dataset_of(contents), dataset_of(read_netcdf(tmp_path / "a.nc"))
    xr.testing.assert_identical(remembered, read)
    assert [*map(type, remembered.attrs.values())] == [*map(type, read.attrs.values())]
    for name, own in remembered.variables.items():
        assert (own.dtype, own.values.strides) == (read[name].dtype, read[name].values.strides), name
    assert list(remembered.variables) == list(read.variables)


def test_a_part_of_a_file(tmp_path):
    write_netcdf(contents := contents_of(SAMPLE, {}), tmp_path / "a.nc")
    only = ["accepted", "side", "absent"]
    for part in (dataset_of(contents, only), dataset_of(read_netcdf(tmp_path / "a.nc", only))):
        assert (list(part.data_vars), list(part.coords), part.subject) == (["accepted"], ["side"], "007")


def test_a_part_is_decoded_and_is_the_same_from_memory_as_from_the_file(tmp_path):
    sample = SAMPLE.assign(noise=rounded(SAMPLE.noise.variable.copy()), time=SAMPLE.time.assign_attrs(units="s"))
    write_netcdf(contents := contents_of(sample, {}), tmp_path / "a.nc")
    only = ["noise", "accepted", "reason", "count", "plate", "time"]
    part = dataset_of(read_netcdf(tmp_path / "a.nc", only), only)
    xr.testing.assert_identical(part, dataset_of(contents, only))
    xr.testing.assert_equal(part, xr.load_dataset(tmp_path / "a.nc")[only].reset_coords(drop=True))
    assert (part.accepted.dtype, part.time.units) == (bool, "s")


def test_artifacts_with_the_same_labels_share_no_attributes():
    first, second = (
        dataset_of(contents_of(xr.Dataset(coords={"node": ("node", [0.0, 1.0], {"units": units})}), {}))
        for units in ("%", "s")
    )
    second.node.attrs["long_name"] = "time"
    assert (first.node.attrs, second.node.attrs) == ({"units": "%"}, {"units": "s", "long_name": "time"})


@pytest.mark.parametrize("largest", [0, 1e-6, 2047.9999999, 2048, 3e9, np.inf])
def test_a_rounded_array_is_within_a_billionth_for_every_reader(tmp_path, largest):
    values = np.random.default_rng(0).uniform(-1, 1, 40_000) * min(largest, 1e10)
    values[:3] = largest, -largest, np.nan
    write_netcdf(contents_of(xr.Dataset({"force": rounded(xr.Variable("time", values))}), {}), tmp_path / "a.nc")
    ours, theirs = dataset_of(read_netcdf(tmp_path / "a.nc")), xr.load_dataset(tmp_path / "a.nc")
    xr.testing.assert_identical(ours, theirs)
    assert theirs.force.dtype == float
    np.testing.assert_allclose(theirs.force, values, rtol=0, atol=1e-9 * np.nan_to_num(largest, posinf=0))
    assert np.isinf(largest) or (tmp_path / "a.nc").stat().st_size < 0.55 * values.nbytes


def test_a_worker_remembers_files_by_content_within_its_memory(tmp_path, monkeypatch):
    opened, read_contents = [], recent.read_contents
    monkeypatch.setattr(recent, "read_contents", lambda *each: opened.append(each) or read_contents(*each))
    memory, path = recent.Recent(1_000_000), tmp_path / "a.nc"

    def read_back(number, only=None):
        write_netcdf(contents_of(xr.Dataset({"x": ("time", np.full(10_000, number)), "y": 1}), {}), path)
        artifact = memory.read(path, sha256(path), only)
        assert artifact.x[0] == number
        artifact.x[0] = -1
        return artifact

    read_back(0), read_back(0), read_back(0, ["x"])
    assert len(opened) == 1
    assert "y" not in read_back(1, ["x"])
    assert "y" in read_back(1)
    for number in range(2, 14):
        read_back(number)
    opened.clear()
    read_back(13), read_back(0)
    assert len(opened) == 1


def test_small_variables_outlive_the_large_ones_and_parts_add_up(tmp_path, monkeypatch):
    opened, read_contents = [], recent.read_contents
    monkeypatch.setattr(recent, "read_contents", lambda *each: opened.append(each) or read_contents(*each))
    memory, paths = recent.Recent(1_000_000), [tmp_path / f"{number}.nc" for number in range(12)]
    for number, path in enumerate(paths):
        write_netcdf(contents_of(xr.Dataset({"x": ("time", np.ones(10_000)), "y": number, "z": 2}), {}), path)
        memory.read(path, sha256(path), ["x", "z"])
        memory.read(path, sha256(path), ["y"])
    opened.clear()
    first = memory.read(paths[0], sha256(paths[0]), ["z", "y"])
    assert (list(first), first.y, opened) == (["y", "z"], 0, [])
    assert memory.read(paths[0], sha256(paths[0])).x.sum() == 10_000
    assert len(opened) == 1


def test_any_text_can_name_a_variable(tmp_path):
    names = ["Flex/Ext", "Flex_Ext", "Flex Ext", "% stance", "(x)", "knee ", "-", "/", "_x", "e\u0301", "\u00e9", "膝"]
    names += ["膝" * 200, "膝" * 201, "a\tb", "/cycle"]
    measures = {name: ("cycle", [float(number)]) for number, name in enumerate(names)}
    given = xr.Dataset(measures, {"shoe type": ("cycle", ["new"])})
    write_netcdf(contents_of(given, {}), path := tmp_path / "a.nc")
    xr.testing.assert_identical(dataset_of(read_netcdf(path)), given)
    assert list(dataset_of(read_netcdf(path, ["Flex/Ext"]), ["Flex/Ext"])) == ["Flex/Ext"]
    theirs = xr.load_dataset(path)
    assert (len(theirs), list(theirs.coords), theirs.Flex_Ext, theirs["膝"]) == (len(names), ["shoe_type"], 1, 11)


def test_a_result_for_each_foot_is_stored_along_plates_and_any_part_is_read_along_feet(tmp_path):
    labels = {"plate": text_variable("foot", "11", "plate"), "variant": text_variable("variant", ["none"], "variant")}
    given = xr.Dataset({"slope": variable(("foot", "variant"), [[1.0], [2.0]], "N/s", "slope")}, labels)
    write_artifact(given, path := tmp_path / "a.nc", {})
    assert xr.load_dataset(path).slope.dims == ("plate", "variant")
    xr.testing.assert_equal(read_artifact(path), given)
    assert read_artifact(path, ["slope"]).slope.dims == ("foot", "variant")
