"""The tests across subjects, against spm1d, pingouin, statsmodels and SciPy."""

import inspect
from itertools import product

import numpy as np
import pandas as pd
import pingouin as pg
import pytest
import spm1d
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.anova import AnovaRM, anova_lm
from statsmodels.stats.oneway import anova_oneway

from gaitdrift.checks.noise import smooth_noise
from gaitdrift.cohort.design import find_design
from gaitdrift.cohort.hypotheses import hypotheses_of
from gaitdrift.cohort.inference import Inference, infer
from gaitdrift.stats.random_fields import FField

UNBALANCED = ("Weather", "Besier2009kneeflexion", "Dorn2012")


def results_of(labels, values, factors, covariates=(), **options):
    """By effect, or for a post-hoc test by contrast."""
    design = find_design(labels, found=list(factors), covariates=covariates)
    levels = design.by_cell(np.reshape(values, (len(values), -1)))
    how = Inference(**{"permutations": 0} | options)
    return {each.contrast or each.effect: infer(design, each, levels, how) for each in hypotheses_of(design)}


def simulated(sizes, within=(), spreads=(1, 1, 1, 1), seed=0):
    """A number for each subject in each cell, without sphericity."""
    rng, rows = np.random.default_rng(seed), []
    for subject, group in enumerate(np.repeat(range(len(sizes)), sizes)):
        y, age = rng.normal() + group / 2, rng.normal(40 + 3 * group, 8)
        for cell in product(*map(range, within)):
            y += spreads[group] * rng.normal(0.2)
            rows.append(
                {"subject": subject, "g": group, "age": age, "y": y + age / 20} | dict(zip("ab", cell, strict=False))
            )
    return pd.DataFrame(rows)


def assert_curve(ours, theirs):
    tested = np.isfinite(ours)
    assert tested.mean() > 0.9
    np.testing.assert_allclose(ours[tested], np.atleast_1d(theirs)[tested], rtol=1e-6, atol=1e-6)


def examples(*tests):
    """All of spm1d's example datasets for these tests, of curves and of numbers."""
    return [
        pytest.param(test, dataset, id=f"{kind}-{test}-{name}")
        for kind, test in product(("uv1d", "uv0d"), tests)
        for name, dataset in inspect.getmembers(getattr(getattr(spm1d.data, kind), test), inspect.isclass)
        if not name.startswith("_") and "Unequal" not in name and name not in UNBALANCED
    ]


@pytest.mark.parametrize(
    ("test", "dataset"),
    examples(*(f"anova{kind}" for kind in ("1", "1rm", "2", "2rm", "2onerm", "3", "3rm", "3onerm", "3tworm"))),
)
@pytest.mark.filterwarnings("ignore")
def test_every_balanced_analysis_of_variance_has_spm1ds_statistic(test, dataset):
    values, *columns = dataset().get_data()
    theirs = getattr(spm1d.stats, test)(values, *columns, equal_var=True)
    factors = dict(zip("ABC"[: int(test[5])], columns, strict=False))
    between = {"rm": "", "onerm": "ABC"[: len(factors) - 1], "tworm": "A"}.get(test[6:])
    subjects = range(len(values)) if between is None else zip(columns[-1], *(factors[f] for f in between), strict=True)
    ours = results_of(factors | {"subject": list(map(str, subjects))}, values, factors)
    for each in [theirs] if len(factors) == 1 else theirs:
        effect = "A" if len(factors) == 1 else ":".join(each.effect.split()[-1])
        found = ours[effect]
        assert_curve(found.curve if found.statistic == "F" else found.curve**2, each.z)


@pytest.mark.parametrize(("test", "dataset"), examples("t2", "tpaired"))
def test_t_tests_have_spm1ds_statistic(test, dataset):
    (a, b), paired = dataset().get_data(), test == "tpaired"
    subjects = np.tile(range(len(a)), 2) if paired else range(len(a) + len(b))
    ours = results_of({"c": np.repeat([0, 1], [len(a), len(b)]), "subject": subjects}, np.r_[a, b], "c")["c"]
    theirs = spm1d.stats.ttest_paired(b, a) if paired else spm1d.stats.ttest2(b, a, equal_var=True)
    assert_curve(ours.curve, theirs.z)
    if paired:
        assert ours.threshold == pytest.approx(theirs.inference(0.05, two_tailed=True).zstar)


@pytest.mark.parametrize(("test", "dataset"), examples("regress"))
def test_a_covariate_has_spm1ds_regression(test, dataset):
    values, x = dataset().get_data()
    ours = results_of({"subject": range(len(values)), "x": x}, values, "", ["x"])["x"]
    theirs = getattr(spm1d.stats, test)(values, x)
    assert_curve(ours.curve, theirs.z)
    assert_curve(ours.effect_size, theirs.r)


@pytest.mark.parametrize(("df", "fwhm"), [((2, 54), 12), ((1.4, 9.5), 25), ((6, 30), 5)])
def test_the_threshold_of_an_f_field_is_spm1ds(df, fwhm):
    field = FField(np.ones(101), *df, 1 / fwhm, np.ones(101, dtype=bool))
    assert field.threshold(0.05) == pytest.approx(spm1d.rft1d.f.isf(0.05, df, 101, fwhm, withBonf=True), rel=1e-5)


def test_unequal_groups_get_welchs_test_and_interval():
    table = simulated([8, 20], spreads=(2, 1))
    ours = results_of(table, table.y, "g")["g"]
    theirs = stats.ttest_ind(table.y[table.g == 1], table.y[table.g == 0], equal_var=False)
    assert (ours.curve[0], ours.df_error, ours.p) == pytest.approx((theirs.statistic, theirs.df, theirs.pvalue))
    assert ours.difference + [-1, 1] * ours.margin == pytest.approx(theirs.confidence_interval())
    assert ours.effect_size[0] == pytest.approx(pg.compute_effsize(table.y[table.g == 1], table.y[table.g == 0]))


def test_three_unequal_groups_get_brown_and_forsythes_test():
    table = simulated([6, 11, 17], spreads=(3, 1, 2))
    ours, theirs = results_of(table, table.y, "g")["g"], anova_oneway(table.y, table.g, use_var="bf")
    assert (ours.curve[0], ours.df_effect, ours.df_error) == pytest.approx((theirs.statistic, *theirs.df))
    assert ours.p == pytest.approx(theirs.pvalue)


def test_repeated_measures_are_corrected_for_sphericity_and_a_subject_may_lack_a_condition():
    table = simulated([12], [4])
    ours = results_of(table, table.y, "a")
    theirs = pg.rm_anova(table, dv="y", within="a", subject="subject", correction=True).iloc[0]
    assert (ours["a"].curve[0], ours["a"].sphericity, ours["a"].p) == pytest.approx(
        (theirs.F, theirs.eps, theirs.p_GG_corr)
    )
    pair = stats.ttest_rel(table.y[table.a == 2], table.y[table.a == 0])
    assert ours["2 - 0"].p == pytest.approx(min(6 * pair.pvalue, 1))
    lacking = table.drop(index=3)
    assert results_of(lacking, lacking.y, "a")["a"].entered.all()


def test_two_factors_within_are_statsmodels():
    table = simulated([9], [2, 3])
    ours = results_of(table, table.y, "ab")
    for effect, f in AnovaRM(table, "y", "subject", ["a", "b"]).fit().anova_table["F Value"].items():
        assert ours[effect].curve[0] == pytest.approx(f)
    simple = stats.ttest_rel(*(table.y[(table.a == level) & (table.b == 2)] for level in (1, 0)))
    assert (ours["1 - 0 at 2"].curve[0], ours["1 - 0 at 2"].hypothesis.family) == (pytest.approx(simple.statistic), 9)


def test_with_one_variance_unbalanced_designs_are_the_textbooks():
    table = simulated([7, 13], [3])
    ours = results_of(table, table.y, "ag", equal_spread=True)
    theirs = pg.mixed_anova(table, dv="y", within="a", between="g", subject="subject").set_index("Source").F
    assert (ours["g"].curve[0], ours["a:g"].curve[0]) == pytest.approx((theirs["g"], theirs["Interaction"]))
    table = simulated([5, 9, 7, 12]).eval("u = g // 2").eval("v = g % 2")
    ours = results_of(table, table.y, "uv", ["age"], equal_spread=True)
    theirs = anova_lm(smf.ols("y ~ C(u, Sum) * C(v, Sum) + age", table).fit(), typ=3)["PR(>F)"]
    assert [ours[name].p for name in ("u", "v", "u:v", "age")] == pytest.approx(theirs.iloc[1:5].tolist())


@pytest.mark.parametrize(("sizes", "within", "kind"), [([4, 5], [], "independent"), ([7], [2], "samples")])
def test_few_permutations_are_all_tried(sizes, within, kind):
    table, factor = simulated(sizes, within), "a" if within else "g"
    curves = smooth_noise(np.random.default_rng(1), 1, len(table), 21, 5)[0] + 0.7 * table[[factor]].to_numpy()
    ours = results_of(table, curves, factor, permutations=10_000)[factor].permuted
    groups = [curves[table[factor] == level] for level in (0, 1)]

    def largest(a, b, axis):
        a, b = curves[a.astype(int)], curves[b.astype(int)]
        test = stats.ttest_rel(a, b, axis=-2) if within else stats.ttest_ind(a, b, axis=-2, equal_var=False)
        return np.abs(test.statistic).max(axis=-1)

    rows = [np.flatnonzero(table[factor] == level) for level in range(len(groups))]
    theirs = stats.permutation_test(rows, largest, permutation_type=kind, alternative="greater", vectorized=True)
    assert ours.exact
    assert ours.p == pytest.approx(theirs.pvalue)
    assert ours.p > 2 / ours.count


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "within", "covariates", "effect", "most"),
    [
        pytest.param([8, 20], [], [], "g", 100, id="8 against 20"),
        pytest.param([5, 8], [], [], "g", 1300, id="5 against 8, who could all be relabelled"),
        pytest.param([12], [4], [], "a", 100, id="repeated measures"),
        pytest.param([8, 20], [3], [], "a:g", 100, id="mixed"),
        pytest.param([20], [], ["age"], "age", 100, id="covariate"),
    ],
)
def test_a_design_holds_its_rate_with_twice_the_spread_in_its_smaller_group(sizes, within, covariates, effect, most):
    """Conditions are a random walk, so sphericity fails too. benchmarks/cohort.py has further designs."""
    design, rng = (
        find_design(simulated(sizes, within), found=["a", "g"], covariates=covariates),
        np.random.default_rng(0),
    )
    (hypothesis,) = (each for each in hypotheses_of(design, post_hoc=False) if each.effect == effect)
    spread, results = np.where(design.group_of == 0, 2.0, 1.0)[:, None, None], []
    for run in range(2000):
        levels = spread * smooth_noise(rng, sum(sizes), design.cells(within=True), 41, 8).cumsum(axis=1)
        results.append(infer(design, hypothesis, levels, Inference(permutations=most, seed=run)))
    assert 0.035 <= np.mean([each.permuted.p <= 0.05 for each in results]) <= 0.065
    assert 0.02 < np.mean([each.rejected for each in results]) <= 0.065


def test_what_cannot_be_tested_says_why():
    table = simulated([3], [2])
    assert "do not vary" in results_of(table, table.a.to_numpy(float), "a")["a"].note
    lone = simulated([1, 6])
    assert "one spread" in results_of(lone, lone.y, "g")["g"].note
    assert "too few subjects" in results_of(table[1:], table.y[1:], "a")["a"].note
