"""The real recordings, through the real command, against the authors' own numbers."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gaitdrift.io.tables import read_table
from running import gaitdrift, jobs_of_last_run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def reproduce(mirror, tmp_path_factory):
    out = tmp_path_factory.mktemp("pataky")
    return ["reproduce", "fukuchi2018", "pataky_figure4", "--mirror", mirror, "--out", out]


@pytest.fixture(scope="module")
def out(reproduce):
    assert "4 of 328 trials" in gaitdrift(*reproduce).stdout
    return reproduce[-1]


def test_stances_are_the_authors_to_the_sample(out, expected):
    theirs, ours = read_table(expected / "force_stances.csv"), read_table(out / "fukuchi2018/tables/stances.csv")
    pd.testing.assert_frame_equal(ours[theirs.columns], theirs)
    assert ours.accepted.all()
    np.testing.assert_allclose(ours.start_s, theirs.first_sample / 300)


def test_slopes_are_the_authors(out, expected):
    theirs, ours = read_table(expected / "force_slopes.csv"), read_table(out / "fukuchi2018/tables/slopes.csv")
    both = theirs.merge(ours, on=["subject", "condition", "component", "node"], validate="1:1")
    assert len(both) == len(theirs)
    for _, series in both.groupby(["condition", "component"]):
        for name in ("trial_slope", "cycle_slope"):
            truth = series[f"{name}_x"]
            np.testing.assert_allclose(series[f"{name}_y"], truth, rtol=0, atol=1e-6 * truth.abs().max())
    np.testing.assert_allclose(both.cycle_slope_t_y, both.cycle_slope_t_x, rtol=0, atol=1e-3)


@pytest.mark.parametrize(
    ("dataset", "file"), [("fukuchi2018", "force_comparisons"), ("pataky_figure4", "force_figure4")]
)
def test_comparisons_and_clusters_are_the_authors(out, expected, dataset, file):
    theirs = read_table(expected / f"{file}.csv").fillna({"clusters": ""})
    tests, clusters = (read_table(out / dataset / "tables" / f"{name}.csv") for name in ("comparisons", "clusters"))
    keys = list(theirs.columns[: theirs.columns.get_loc("threshold")])
    for _, row in theirs.iterrows():
        (ours,) = tests[(tests[keys] == row[keys]).all(axis=1)].to_dict("records")
        for name in ("threshold", "t_min", "t_max"):
            assert ours[name] == pytest.approx(row[name], abs=1e-3)
        assert (ours["rejected"], ours["n_clusters"]) == (row.rejected, row.n_clusters)
        ends = clusters[(clusters[keys] == row[keys]).all(axis=1)][["start_percent", "end_percent"]]
        truth = [float(end) for span in row.clusters.split() for end in span.split("-")]
        np.testing.assert_allclose(ends.to_numpy().ravel(), truth, rtol=0, atol=0.05)


def test_a_part_of_the_dataset_earns_no_verdict(out):
    claims = read_table(out / "reproduction.csv")
    assert set(claims.query("dataset == 'fukuchi2018'").verdict) <= {"partial data", "no data"}
    assert set(claims.query("dataset == 'pataky_figure4'").verdict) == {"agrees"}
    assert set(read_table(out / "fukuchi2018/tables/table1.csv").data) == {"4 of 328 trials"}
    page = (out / "report.html").read_text()
    assert "Trends (4 of 328 trials)" in page
    assert 'src="http' not in page


def test_every_artifact_explains_itself_to_xarray_alone(out):
    files = list(out.glob("*/*/*.nc"))
    assert len(files) > 20
    for file in files:
        with xr.open_dataset(file) as artifact:
            assert all({"units", "long_name"} <= set(values.attrs) for values in artifact.variables.values())
            assert artifact.attrs["format_version"] == 1
            assert json.loads(artifact.attrs["input_sha256"])
            assert "numpy" in json.loads(artifact.attrs["software"])


def test_a_second_run_does_nothing(out, reproduce):
    assert "Nothing to do" in gaitdrift(*reproduce).stdout
    assert jobs_of_last_run(out) == set()
