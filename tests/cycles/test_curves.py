"""Curves take the same rules as stances, and get all that those do."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats
from scipy.ndimage import gaussian_filter1d

from gaitdrift.io.forms import recorded_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.io.tables import read_table
from running import UNDRAWN, given, snakemake_here

TRIALS = {"a": 30, "b": 15}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Two conditions that do not differ and drift alike, but one is twice as long."""
    rng, out = np.random.default_rng(0), tmp_path_factory.mktemp("curves")
    noise = {name: gaussian_filter1d(rng.normal(0, 5, (n, 101)), 8, mode="wrap") for name, n in TRIALS.items()}
    curves = {name: values + 0.4 * np.arange(len(values))[:, None] for name, values in noise.items()}
    read = {
        Recording("s", name): recorded_dataset(curves[name], map(str, range(1, n + 1)), "deg")
        for name, n in TRIALS.items()
    }
    untouched = {key: {"method": "none"} for key in ("outliers", "smoothing", "synchronize")}
    snakemake_here(given(out, "waveforms", read, ["a", "b"], force_checks={"runs": 2000}, **untouched), *UNDRAWN)
    return out / "lab", curves


def test_only_the_adjusted_comparison_sees_through_equal_drift(lab):
    folder, curves = lab
    comparisons = read_table(folder / "tables/comparisons.csv").set_index("variant")
    assert comparisons.rejected.to_dict() == {"none": True, "trial": True, "cycle": True, "adjusted": False}
    assert set(zip(comparisons.n_a, comparisons.n_b, strict=True)) == {(30, 15)}
    t = xr.load_dataset(folder / "compare/s_a_vs_b.nc").t.sel(variant="none").squeeze()
    np.testing.assert_allclose(t, stats.ttest_ind(curves["b"], curves["a"]).statistic)


def test_the_trial_level_trend_goes_through_the_curves_means(lab):
    folder, curves = lab
    row = read_table(folder / "tables/trends.csv").iloc[0]
    line = stats.linregress(np.arange(30), curves["a"].mean(axis=1))
    assert (row.trial_slope, row.trial_p) == pytest.approx((line.slope, line.pvalue), rel=1e-6)
    assert row.serial_significant == row.cycle_serial_significant


def test_they_get_chance_rates_and_null_rates(lab):
    folder, _ = lab
    rates = read_table(folder / "tables/prevalence.csv").set_index("level")
    assert rates.percent["cycle"] == 100
    assert rates.chance_percent["cycle"] < 10
    assert rates.percent["serial"] == rates.percent["cycle_serial"]
    null = read_table(folder / "tables/null_rates.csv").query("scenario == 'equal trends'").set_index("variant")
    assert 0.035 < null.rejection_rate["adjusted"] < 0.065 < null.rejection_rate["none"]
