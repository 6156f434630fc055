from collections import Counter

import pytest
import xarray as xr

from gaitdrift.io.tables import read_table
from gaitdrift.report.section import Section
from lab import write_lab
from running import datasets_of, planned, run_jobs

RECORDINGS = (("a", 4), ("a", 5))


@pytest.mark.parametrize(("cutoffs", "filtered"), [("[10, 15, 20]", 3), ("[10, 15, 20.0]", 3), ("[8, 10, 15]", 4)])
def test_a_grid_shares_every_job_that_a_parameter_leaves_alone(tmp_path, cutoffs, filtered):
    study = write_lab(
        tmp_path, RECORDINGS, f"sensitivity: {{filter.cutoff_hz: {cutoffs}, compare.cycles: [5, 8, 10]}}\n"
    )
    jobs = Counter(job.rule for job in planned(datasets_of("analyze", tmp_path / "out", study=study)))
    # The main analysis, at 20 Hz, is a point of the grid if the grid has it.
    assert (jobs["read_force"], jobs["filter_force"], jobs["detrend_cycles"]) == (2, 2 * filtered, 2 * filtered)
    assert jobs["compare_conditions"] == 9 + (filtered == 4)
    assert jobs["plot_stances"] == 1


@pytest.mark.slow
def test_a_point_of_the_grid_is_what_a_run_with_its_settings_gives(tmp_path):
    grid = "sensitivity: {alpha: [1e-9, 0.5], stance.extend: [true, false], smoothing: [none, loess]}\n"
    out = run_jobs("analyze", tmp_path / "grid", study=write_lab(tmp_path, RECORDINGS, grid))
    rates = xr.load_dataset(out / "lab/sensitivity.nc")["cycle_level_trends"]
    assert rates.sizes == {"alpha": 2, "stance.extend": 2, "smoothing": 2}
    assert rates.min() < rates.max()

    alone = run_jobs(
        "analyze",
        tmp_path / "alone",
        study=write_lab(tmp_path, RECORDINGS, "alpha: 1e-9\nstance: {extend: false}\n"),
    )
    (percent,) = (
        read_table(alone / "lab/tables/prevalence.csv")
        .query("variant == 'none' and component == 'all' and level == 'cycle'")
        .percent
    )
    assert (rates.sel({"alpha": 1e-9, "stance.extend": "false"}) == percent).all()
    assert "depends on smoothing, so trying other" in Section.load(out / "lab/sections/sensitivity.json").findings[-1]


def test_options_that_change_the_recordings_or_the_rules_are_shared_too(tmp_path):
    grid = "sensitivity: {exclude: [[], [a/6]], drift: [spline, none]}\n"
    study = write_lab(tmp_path, [*RECORDINGS, ("a", 6)], grid)
    jobs = Counter(job.rule for job in planned(datasets_of("analyze", tmp_path / "out", study=study)))
    assert (jobs["read_force"], jobs["segment_force"], jobs["remove_drift"]) == (3, 3, 3)
    assert (jobs["detrend_cycles"], jobs["compare_conditions"], jobs["count_headlines"]) == (6, 4, 4)
