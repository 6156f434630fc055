"""Our quick reading and writing of netCDF against xarray's."""

import numpy as np
import pytest
import xarray as xr

from gaitdrift.io.netcdf import load_netcdf, write_netcdf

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
    {"subject": "007", "trial": "", "rate": 300.0, "version": 1},
)


@pytest.mark.filterwarnings("error::UserWarning")
def test_either_reads_what_either_wrote_bit_for_bit(tmp_path):
    write_netcdf(SAMPLE, tmp_path / "ours.nc")
    SAMPLE.to_netcdf(tmp_path / "theirs.nc")
    for name in ("ours.nc", "theirs.nc"):
        ours, theirs = load_netcdf(tmp_path / name), xr.load_dataset(tmp_path / name)
        xr.testing.assert_identical(ours, SAMPLE)
        xr.testing.assert_identical(theirs, SAMPLE)
        assert [ours[key].dtype for key in SAMPLE] == [SAMPLE[key].dtype for key in SAMPLE]
    assert (tmp_path / "ours.nc").stat().st_size < 0.8 * (tmp_path / "theirs.nc").stat().st_size
