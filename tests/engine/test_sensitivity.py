from collections import Counter

import pytest
import xarray as xr

from gaitdrift.config.study import load_study
from gaitdrift.engine.plan import make_plan
from gaitdrift.report.section import Section
from gaitdrift.tables import read_table
from lab import write_lab
from running import run_jobs

RECORDINGS = (("a", 4), ("a", 5))


@pytest.mark.parametrize(("cutoffs", "filtered"), [("[10, 15, 20]", 3), ("[10, 15, 20.0]", 3), ("[8, 10, 15]", 4)])
def test_a_grid_shares_every_job_that_a_parameter_leaves_alone(tmp_path, cutoffs, filtered):
    study = write_lab(
        tmp_path, RECORDINGS, f"sensitivity: {{filter.cutoff_hz: {cutoffs}, compare.cycles: [5, 8, 10]}}\n"
    )
    jobs = Counter(node.rule for node in make_plan(load_study("analyze", study), tmp_path, sensitivity=True).nodes)
    # The main analysis, at 20 Hz, is a point of the grid if the grid has it.
    assert (jobs["read_force"], jobs["filter_force"], jobs["find_trends"]) == (2, 2 * filtered, 2 * filtered)
    assert jobs["compare_conditions"] == 9 + (filtered == 4)
    assert jobs["plot_stances"] == 1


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
    assert (
        "uses smoothing, so the grid tests nothing" in Section.load(out / "lab/sections/sensitivity.json").findings[-1]
    )
