"""The path as jobs: on a user's table, on the demo's cohorts, and on degenerate curves."""

import numpy as np
import pandas as pd
import pingouin
import pytest
import xarray as xr
from scipy import stats
from spm1d.data.uv1d.anova1rm import SpeedGRFcategoricalRM
from statsmodels.stats.anova import AnovaRM

from gaitdrift.io.tables import read_table
from gaitdrift.report.section import Section
from running import run_jobs

pytestmark = pytest.mark.filterwarnings("error")
UNTOUCHED = "outliers: none, smoothing: none, synchronize: none"


def analyze(folder, rows, options=UNTOUCHED, figures=False):
    table = pd.DataFrame([[*labels, *curve] for *labels, curve in rows])
    table.columns = ["subject", "condition", "trial", *(f"t{i}" for i in range(table.shape[1] - 3))]
    table.to_csv(folder / "knee.csv", index=False)
    (folder / "study.yaml").write_text(f"datasets: {{knee: {{kind: waveforms, files: knee.csv, {options}}}}}")
    return run_jobs("analyze", folder / "out", study=folder / "study.yaml", figures=figures) / "knee"


@pytest.fixture(scope="module")
def unbalanced(tmp_path_factory):
    """Unequal trial counts, a subject who lacks condition C, and an empty row."""
    rng = np.random.default_rng(0)
    rows = [
        (f"s{subject}", condition, trial, rng.normal(subject + level, 1) + rng.normal(0, 1, 101))
        for subject in range(6)
        for level, condition in enumerate("AB" if subject == 2 else "ABC")
        for trial in range(1, 4 + 3 * ((subject + level) % 3 == 0))
    ]
    curves = pd.DataFrame(rows, columns=["subject", "condition", "trial", "curve"])
    rows.append(("s1", "A", 9, np.full(101, np.nan)))
    return analyze(tmp_path_factory.mktemp("unbalanced"), rows), curves.assign(value=curves.curve.map(np.mean))


@pytest.mark.slow
def test_the_first_row_is_the_anova_of_subject_means(unbalanced):
    out, curves = unbalanced
    expected = AnovaRM(curves[curves.subject != "s2"], "value", "subject", ["condition"], aggregate_func="mean").fit()
    f, df_effect, df_error, p = expected.anova_table.iloc[0]
    anova = pd.read_csv(out / "tables/anova.csv")
    assert list(anova.columns[:5]) == ["F", "df_effect", "df_error", "p", "partial_eta_squared"]
    assert list(anova.iloc[0, :5]) == pytest.approx([f, df_effect, df_error, p, f * 2 / (f * 2 + df_error)], rel=1e-8)
    assert anova.note[0] == "1 of 6 subjects lack a condition"


@pytest.mark.slow
def test_post_hoc_and_t_tests(unbalanced):
    out, curves = unbalanced
    means = curves.groupby(["subject", "condition"], as_index=False).value.mean()
    expected = pingouin.pairwise_tests(means, "value", within="condition", subject="subject", padjust="bonf")
    post_hoc = read_table(out / "tables/posthoc.csv").query("parameter == 'mean'")
    np.testing.assert_allclose(post_hoc.p_bonferroni, expected.filter(regex="p.corr").squeeze(), rtol=1e-8)

    tests = read_table(out / "tables/ttests.csv").query("condition_a == 'A' and condition_b == 'C'").set_index("test")
    wide = means.set_index(["subject", "condition"]).value.unstack()
    pooled = stats.ttest_ind(*(np.concatenate(list(curves.curve[curves.condition == name])) for name in "AC"))
    references = [stats.ttest_rel(wide.A, wide.C, nan_policy="omit"), stats.ttest_ind(wide.A, wide.C.dropna()), pooled]
    np.testing.assert_allclose(tests.t, [test.statistic for test in references], rtol=1e-8)
    assert "overstates" in tests.note["all samples pooled"]


@pytest.mark.slow
def test_unequal_counts_are_reported_by_subject_and_condition(unbalanced):
    exclusions = dict(Section.load(unbalanced[0] / "sections/waveforms.json").exclusions)
    assert exclusions["s2 / C"] == "No curve to analyse."
    assert exclusions["s0 / A"] == "6 curves were used, where most recordings have 3."
    assert "s0 / B" not in exclusions
    count = len(unbalanced[1])
    said = f"Of {count + 1} curves, {count} were used and 1 was empty."
    assert Section.load(unbalanced[0] / "sections/waveforms.json").analysed == [said]


@pytest.mark.slow
def test_the_simulated_cohorts_spikes_shifts_and_drift_are_found(tmp_path):
    overrides = {"knee_cohort": {"subjects": 3}}
    out = run_jobs("demo", tmp_path, datasets=["simulated_knee"], overrides=overrides, figures=True) / "simulated_knee"
    planted = read_table(out / "tables/planted.csv")
    assert planted.found_spikes.sum() == planted.planted_spikes.sum() > 30
    assert planted.clean_curves_changed.sum() == 0
    assert (planted.remaining_delay_sd_percent < 0.25).all()
    drifting = planted[planted.planted_drift_deg_per_trial > 0]
    assert list(drifting.cycle_significant) == [True] * 3
    assert set(planted.data) == {"simulated data"}

    name = "_".join(drifting.iloc[0][["subject", "condition"]])
    aligned, detrended = (xr.load_dataset(out / stage / f"{name}.nc") for stage in ("align", "detrend"))
    assert float(detrended.cycle_slope.max()) == pytest.approx(0.2, abs=0.07)
    np.testing.assert_allclose(np.polyfit(np.arange(30), detrended.curves, 1)[0], 0, atol=1e-10)
    np.testing.assert_allclose(detrended.curves.mean("trial"), aligned.curves.mean("trial"))


def test_spm1ds_trials_give_the_mean_curves_that_it_ships(tmp_path):
    out = run_jobs("demo", tmp_path, datasets=["spm1d_speed"], overrides={"exclude": list("3456789")})
    found = read_table(out / "spm1d_speed/tables/subject_means.csv")["mean"]
    np.testing.assert_allclose(found, SpeedGRFcategoricalRM().Y.mean(axis=1).reshape(3, 10)[:, :3].T.ravel())


WAVE = np.sin(np.linspace(0, 6, 40))
DEGENERATE = {
    "one curve": [("1", "$x^$", 1, WAVE)],
    "constant": [(s, c, t, np.ones(40)) for s in "123" for c in "AB" for t in range(6)],
    "separate groups": [(c + s, c, 1, WAVE * int(s) + (c == "B") * WAVE[::-1] / 5) for s in "12" for c in "AB"],
    "all left out": [(s, c, 1, 1000 * WAVE) for s in "12" for c in "AB"],
}


@pytest.mark.slow
@pytest.mark.parametrize("case", DEGENERATE)
def test_degenerate_cohorts_get_reasons_and_no_numbers(tmp_path, case):
    options = "synchronize: {method: cross_correlation, within: all}"
    options += ", accept_unlike: [1/B, 2/A, 2/B]" * (case == "all left out")  # they are copies
    out = analyze(tmp_path, DEGENERATE[case], options, figures=case in ("one curve", "all left out"))
    for table, number in (("anova", "F"), ("spm", "threshold"), ("trends", "cycle_threshold")):
        rows = read_table(out / f"tables/{table}.csv")
        assert rows[number].isna().all()
        assert rows.note.str.startswith("not tested").all()
    findings = " ".join(Section.load(out / "sections/waveforms.json").findings)
    assert ("outliers.threshold" in findings) == (case == "all left out")


def test_subjects_on_both_sides_of_180_degrees_are_averaged_on_one(tmp_path):
    """The last subject's curves never jump, and read about -172 degrees."""
    true = {subject: level + 4 * WAVE for subject, level in zip("1234", (172, 179, 181.5, 188), strict=True)}
    rows = [(subject, "A", 1, (curve + 180) % 360 - 180) for subject, curve in true.items()]
    out = analyze(tmp_path, rows, f"{UNTOUCHED}, trials_in_order: false")
    np.testing.assert_allclose(xr.load_dataset(out / "cohort.nc").curves, list(true.values()))
