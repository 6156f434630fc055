import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gaitdrift.io.forms import strides_of
from gaitdrift.options.settings import Settings
from gaitdrift.scaling import madogram_rows
from gaitdrift.stats.estimators import ESTIMATORS, Estimators
from gaitdrift.strides.series import StrideSeries, series_of, trends_dataset
from gaitdrift.studies.kozlowska import inference, printed
from gaitdrift.studies.kozlowska.segments import segments, trend_distributions
from running import run_jobs

KEYS = ["parameter", "condition", "series", "estimator"]


def test_printed_table_is_the_papers(expected):
    table = pd.read_csv(expected / "kozlowska_table1.csv", dtype={"printed_label": str})
    assert printed.table_1().values.tolist() == table.values.tolist()


def test_table_1_and_figure_5_are_met(trials, expected):
    rows = []
    for key, trial in trials.items():
        strides = strides_of({name: trial[name] for name in ("ST", "SL", "SS")})
        for name, series in series_of(trends_dataset(strides, Settings().mars)[0]).items():
            found = Estimators().apply_all(np.array([series.values, series.residual]), series.lengths)
            if key.endswith("SPD1TR2") and (caption := printed.FIGURE_5.get((key[:4], name))):
                np.testing.assert_allclose(found[0], caption, atol=0.006)
            for kind, values in zip(("raw", "residual"), found, strict=True):
                rows += [
                    (name, c, kind, *each) for c in (key[5:9], "all") for each in zip(ESTIMATORS, values, strict=True)
                ]
    means = pd.DataFrame(rows, columns=[*KEYS, "alpha"]).groupby(KEYS).alpha.mean()
    error = (means - pd.read_csv(expected / "kozlowska_table1.csv").set_index(KEYS)["mean"]).abs()
    assert (error <= 0.035).sum() == 144
    assert (error <= 0.015).sum() >= 135


def test_areslabs_own_trends_give_the_papers_statistics(trials, areslab):
    rng = np.random.default_rng(1)
    tables = []
    for key, trial in trials.items():
        t = trial["t"]
        for name in ("ST", "SL"):
            is_knot = np.isclose(t[:, None], areslab[f"{key}_{name}_knots_s"], rtol=0, atol=1e-6).any(axis=1)
            fitted = areslab[f"{key}_{name}_trend"], is_knot
            series = StrideSeries(
                name, "", np.arange(t.size), t, trial[name], (t.size,), trial["ST"].mean(), 0, *fitted
            )
            tables.append(pd.DataFrame(segments(series, 40, 0.001)).assign(parameter=name, condition=key[5:9]))
    table = pd.concat(tables)
    fits = trend_distributions(table)
    assert fits.trends.tolist() == [1607, 1396]
    assert fits.small_slope_segments.tolist() == [267, 249]
    assert fits.small_slope_madogram.round(2).tolist() == [0.57, 0.56]
    assert fits.cauchy_scale.round(4).tolist() == [0.0012, 0.0015]
    assert fits.cauchy_location.round(5).tolist() == [8e-5, 6e-5]
    time, length = (rows for _, rows in table.groupby("parameter", sort=False))
    for rows, by_speed, cauchy in ((time, 0.30, 0.11), (length, 0.81, 0.06)):
        groups = dict(list(rows.groupby("condition").duration_strides))
        assert round(inference.among(groups, 0.05, ranks=True)[0].p, 2) == by_speed
        kolmogorov, anderson = inference.against_cauchy(rows.slope_per_stride, rng)
        assert round(kolmogorov.p, 2) == cauchy
        assert anderson.p == pytest.approx(0.006, abs=0.005)
    assert round(inference.anderson_darling(time.slope_per_stride, length.slope_per_stride).p, 2) == 0.04


def test_post_hoc_comparisons_match_scipys():
    groups = {
        name: stats.norm.ppf(np.linspace(0.03, 0.97, n)) + shift
        for name, n, shift in zip("abc", (20, 14, 17), (0, 0.5, 1.2), strict=True)
    }
    overall, pairs = inference.among(groups, 0.05)
    assert overall.test == "ANOVA"
    tukey = stats.tukey_hsd(*groups.values()).pvalue
    np.testing.assert_allclose([outcome.p for outcome in pairs.values()], tukey[np.triu_indices(3, 1)], rtol=1e-6)
    # For two groups, the comparison of mean ranks is the Kruskal-Wallis test itself.
    overall, pairs = inference.among({name: groups[name] for name in "ac"}, 0.05, ranks=True)
    assert pairs["a vs c"].p == pytest.approx(overall.p, rel=1e-5)


@pytest.mark.slow
def test_a_part_of_the_dataset_earns_no_verdict(mirror, trials, tmp_path):
    (tmp_path / "mirror").mkdir()
    (tmp_path / "mirror" / "YH06.mat").symlink_to(mirror / "dingwell2010" / "YH06.mat")
    few = {"surrogates": {"count": 3, "trend_shuffles": 5}, "exclude": ["YH06/SPD2", "YH06/SPD3", "YH06/SPD4"]}
    out = run_jobs("reproduce", tmp_path / "out", datasets=["dingwell2010"], mirror=tmp_path / "mirror", overrides=few)
    claims = pd.read_csv(out / "reproduction.csv")
    assert set(claims.verdict) == {"partial data", "no data"}
    assert claims.claim.is_unique
    for name in ["Table 1", "Table 2", *(f"Figure {number}" for number in range(1, 14))]:
        assert claims.claim.str.startswith(f"{name}:").any(), name
    obtained = claims.set_index("claim").obtained["Figure 5: YH06 SL, madogram"]
    length_m = trials["YH06_SPD1TR2"]["SL"]
    assert float(obtained) == pytest.approx(madogram_rows(length_m[None], (length_m.size,))[0], abs=1e-6)
