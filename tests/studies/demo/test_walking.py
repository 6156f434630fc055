"""The demo's simulated walking cohort."""

import numpy as np
import pytest

from gaitdrift.io.tables import read_table
from running import run_jobs

QUICK = {"force_checks": {"shuffles": 20, "runs": 100}}


@pytest.mark.slow
def test_planted_trends_are_recovered(tmp_path):
    out = run_jobs("demo", tmp_path, datasets=["simulated_walking"], overrides=QUICK)
    table = read_table(out / "simulated_walking/tables/planted.csv")
    planted = (table.planted_drift_n_s != 0) | (table.planted_cycle_trend_n_s != 0)
    assert table.cycle_significant[planted].all()
    assert table.cycle_significant[~planted].sum() <= 2  # of 12; three or more has a chance of 2 %
    for truth, found in (
        ("planted_cycle_trend_n_s", "found_cycle_trend_n_s"),
        ("planted_drift_n_s", "found_trial_slope_n_s"),
    ):
        assert np.polyfit(table[truth], table[found], 1)[0] == pytest.approx(1, abs=0.1)
        assert np.corrcoef(table[truth], table[found])[0, 1] > 0.9
