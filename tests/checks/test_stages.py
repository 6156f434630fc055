"""The checks as jobs, on a user's own files."""

import json
import re
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.stats import binomtest

from gaitdrift.checks.designs import with_true_correlations
from gaitdrift.checks.shuffled_cycles import each_shuffled
from gaitdrift.cycles.series import series_in
from gaitdrift.cycles.stored import with_curves
from gaitdrift.engine.job import Job
from gaitdrift.engine.store import Store
from gaitdrift.errors import InputError
from gaitdrift.io.tables import read_table
from gaitdrift.options.settings import Settings
from gaitdrift.report.section import Section
from gaitdrift.stats import spm
from gaitdrift.stats.clusters import regions_differ
from gaitdrift.stats.trends import detrend_cycles
from gaitdrift.studies.demo import walking
from running import datasets_of, snakemake_here

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
QUICK = {"force_checks": {"runs": 100, "shuffles": 40}, "power": {"cycles": [5]}}
NO_AERIAL = {"drift": {"method": "none"}}
ENDS = ("describe_checks", "count_headlines")


def run(plan, rules=ENDS):
    snakemake_here(plan, "--until", *rules)


def planned(folder, trials, **options):
    """A study of (plate, component, sample) forces by file name."""
    for name, force_n in trials.items():
        columns = {f"F{axis}{p + 1}": force_n[p, c] for p in range(len(force_n)) for c, axis in enumerate("yz")}
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False, float_format="%.3f")
    plates = {str(p + 1): {"vertical": f"Fz{p + 1}", "anteroposterior": f"Fy{p + 1}"} for p in range(len(force_n))}
    lab = {"kind": "force", "files": "{subject}_{condition}.csv", "sampling_rate_hz": 300, "plates": plates}
    (folder / "study.yaml").write_text(json.dumps({"datasets": {"lab": lab | options}}))
    return datasets_of("analyze", folder / "out", study=folder / "study.yaml")


def trial(subject, level, seconds=30.0, plates=1):
    return walking.walking_trial(0, subject, level, seconds).force_n[:plates]


def table(plan, name, dataset="lab"):
    return read_table(plan.out / dataset / "tables" / f"{name}.csv")


def words(plan):
    sections = [Section.load(plan.out / "lab" / "sections" / f"{name}.json") for name in ("cycles", "checks")]
    assert all(len(section.findings) <= 4 for section in sections)
    text = json.dumps([[section.findings, section.blocks] for section in sections])
    assert not re.search(r"\b(nan|inf)\b", text)
    return text


@pytest.fixture(scope="module")
def trended(tmp_path_factory):
    """Two speeds, the first with a planted cycle-level trend and the second with sensor drift too. Default options."""
    plan = planned(tmp_path_factory.mktemp("trended"), {"a_1": trial(1, 5), "a_2": trial(1, 6)})
    run(plan)
    return plan


@pytest.mark.slow
def test_null_rates_lead_with_no_trend_and_adjusted_holds(trended):
    rates = table(trended, "null_rates")
    first = rates.drop_duplicates("variant").set_index("variant")
    assert list(rates.columns[:3]) == ["variant", "runs", "rejection_rate"]
    assert list(first.index) == list(table(trended, "comparisons").query("variant != 'aerial'").variant.unique())
    assert set(first.scenario) == {"no trend"}
    assert first.rejection_rate["cycle"] < 0.015
    assert (rates.runs >= 2000).all()
    assert (rates.ci_low <= rates.rejection_rate).all()
    assert (rates.rejection_rate <= rates.ci_high).all()
    adjusted = rates[rates.variant == "adjusted"].set_index("scenario")
    for scenario in ("no trend", "equal trends"):
        assert 0.035 < adjusted.ci_low[scenario] < adjusted.ci_high[scenario] < 0.065
    assert adjusted.rejection_rate["planted difference"] > 0.8
    assert "about as often as the nominal 5 %" in words(trended)


@pytest.mark.slow
def test_shuffling_removes_planted_trends(trended):
    found = table(trended, "prevalence").query("component == 'all' and variant == 'none'").set_index("level")
    for level in ("cycle", "cycle_serial"):
        assert found.percent[level] == 100
        assert 1.5 < found.chance_percent[level] < 8
        assert found.chance_p[level] < 0.02
    assert table(trended, "table1").chance_percent.notna().all()
    assert f"by chance {found.chance_percent['cycle']:.1f} %" in words(trended)


@pytest.mark.slow
def test_each_shuffle_is_what_the_plain_tests_say_of_that_order(trended):
    settings, rng = Settings(), partial(Job.rng, stream="shuffle_cycles")
    shuffled = []
    for name in ("a_1", "a_2"):
        store = Store(out=trended.out)
        cycles = series_in(with_curves(store, store.read(trended.out / f"lab/measures/{name}.nc")))
        found = each_shuffled(cycles, settings, rng(SimpleNamespace(name=name, settings=Settings())))
        shuffled.append(next(each for each in found if each.series.key[1:3] == ("vertical", "none")))
    series = {"component": "vertical", "variant": "none", "level": "cycle"}
    significant = xr.load_dataset(trended.out / "lab/shuffle/a_1.nc").significant.sel(series).squeeze()
    (pair,) = (trended.out / "lab/shuffle_compare").glob("*.nc")
    changed = xr.load_dataset(pair).sel(component="vertical").squeeze()
    for shuffle in range(40):
        a_n, b_n = (each.series.values[each.orders[shuffle]] for each in shuffled)
        a_s, b_s = (np.tile(each.middles[:, None], 101) for each in shuffled)
        a_trend, b_trend = (each.trial_trend[shuffle, :, None] for each in shuffled)
        assert significant[shuffle] == spm.cycle_trend_test(a_s, a_n).rejected
        none = spm.compare(b_n[:10], a_n[:10])
        tests = {
            "trial": spm.compare((b_n - b_trend)[:10], (a_n - a_trend)[:10]),
            "cycle": spm.compare(detrend_cycles(b_s, b_n)[:10], detrend_cycles(a_s, a_n)[:10]),
            "adjusted": spm.compare_adjusted(b_n, b_s, a_n, a_s, cycles=10, serial=True),
        }
        for variant, test in tests.items():
            ours = changed.sel(variant=variant).isel(shuffle=shuffle)
            assert ours.decision_changed == (test.rejected != none.rejected)
            assert ours.regions_changed == regions_differ(test.clusters, none.clusters)
    assert 0 < changed.regions_changed.sel(variant=list(tests))[:, :40].mean() < 1


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, NO_AERIAL | {"detrend": {"trial_samples": "stance", "method": "quadratic"}}])
def test_a_shuffle_that_moves_nothing_gives_the_recorded_results(mirror, tmp_path, monkeypatch, options):
    in_order = SimpleNamespace(random=lambda shape: np.broadcast_to(np.arange(shape[-1]), shape))
    monkeypatch.setattr(Job, "rng", lambda *_: in_order)
    overrides = {"force_checks": {"shuffles": 20}} | options
    plan = datasets_of("reproduce", tmp_path, datasets=["fukuchi2018"], mirror=mirror, overrides=overrides)
    run(plan, ["tabulate_chance"])
    for name in ("trends", "comparisons"):
        found, chance = table(plan, name, "fukuchi2018"), table(plan, f"chance_{name}", "fukuchi2018")
        found = found if name == "trends" else found[found.variant != "none"]
        for column in chance.filter(like="_by_chance"):
            np.testing.assert_array_equal(
                chance[column], found[column.removesuffix("_by_chance")].astype(float), column
            )


@pytest.mark.slow
def test_without_trends_what_is_found_is_what_chance_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(walking, "_DRIFT_N_S", np.zeros(3))
    monkeypatch.setattr(walking, "_CYCLE_TREND_N_S", np.zeros(3))
    trials = {
        f"s{subject}_{level}": trial(subject, level, plates=2) for subject in range(1, 4) for level in range(3, 8)
    }
    plan = planned(tmp_path, trials, **NO_AERIAL)
    run(plan, ["tabulate_chance"])
    cells = [table(plan, "prevalence").query("component == 'all'"), table(plan, "table1").query("across == 'trials'")]
    for row in pd.concat(cells).itertuples():
        assert binomtest(int(row.count), int(row.n), max(row.chance_percent, 0.1) / 100).pvalue > 0.001, row


DEGENERATE = {
    "one trial": lambda: {"a_1": trial(1, 5, 16)},
    "no steps": lambda: {"a_1": np.random.default_rng(0).normal(0, 1, (1, 2, 3000)), "a_2": trial(1, 6, 16)},
    "nothing at all": lambda: {"a_1": trial(1, 5, 2.5), "a_2": trial(1, 6, 2.5)},
    "six steps": lambda: {"a_1": trial(1, 5, 7.5), "a_2": trial(1, 6, 7)},
    "a flat component": lambda: {f"a_{level}": trial(1, level, 16) * [[[0], [1], [1]]] for level in (5, 6)},
    "a gap": lambda: {
        "a_1": np.where(np.arange(4800) // 600 == 3, np.nan, trial(1, 5, 16)),
        "a_2": trial(1, 6, 16),
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("case", DEGENERATE)
def test_degenerate_data_gets_a_chance_rate_wherever_it_gets_a_rate(tmp_path, case):
    plan = planned(tmp_path, DEGENERATE[case](), **QUICK)
    run(plan, [*ENDS, *["plot_checks"] * (case == "nothing at all")])
    for name in ("prevalence", "table1"):
        rates = table(plan, name)
        assert (rates.percent.isna() == rates.chance_percent.isna()).all()
    assert table(plan, "null_rates").empty == table(plan, "table1").empty
    assert ("no comparison was simulated" in words(plan)) == (case in ("one trial", "no steps", "nothing at all"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"detrend": {"method": "exponential", "trial_samples": "stance"}, "stance": {"nodes": 21}},
        {"detrend": {"method": "cubic"}, "compare": {"cycles": None}, "alpha": 0.01},
        {"detrend": {"method": "fixed_intercept", "intercept_n": 5}, "compare": {"cycles": 4}},
    ],
)
def test_other_settings_are_checked_too(tmp_path, options):
    plan = planned(tmp_path, {"a_1": trial(1, 5, 16), "a_2": trial(1, 6, 16)}, **QUICK, **NO_AERIAL, **options)
    run(plan)
    assert table(plan, "table1").chance_percent.notna().all()
    assert set(table(plan, "null_rates").variant) == {"none", "trial", "cycle", "adjusted"}
    assert "Power" in words(plan)


def test_a_grid_shuffles_and_simulates_only_once(tmp_path):
    plan = planned(tmp_path, {"a_1": trial(1, 5, 3), "a_2": trial(1, 6, 3)}, sensitivity={"alpha": [0.01, 0.02, 0.05]})
    rules = [job.rule for job in snakemake_here(plan, "--dry-run")]
    assert rules.count("count_headlines") == 3
    assert [rules.count(rule) for rule in ("shuffle_cycles", "shuffle_comparisons", "simulate_checks")] == [2, 1, 1]


@pytest.mark.slow
def test_a_group_filters_the_headlines_and_the_tables_alike(tmp_path):
    def demo(group):
        cohort = {"walking_cohort": {"subjects": 2, "conditions": ["T05", "T06"]}, "use_plates": ["1"]}
        options = QUICK | NO_AERIAL | cohort | {"group": group, "sensitivity": {"seed": [0]}}
        return datasets_of("demo", tmp_path, datasets=["simulated_walking"], overrides=options)

    run(plan := demo("Older"))
    rates = table(plan, "prevalence", "simulated_walking").query("component == 'all' and variant == 'none'")
    rates = rates.set_index("level")
    headlines = Section.load(tmp_path / "simulated_walking/sections/counts.json").headlines
    everyone = table(plan, "trends", "simulated_walking").query("variant == 'none'")
    assert (set(rates.n), set(rates.data)) == ({4}, {"simulated data, group Older only"})
    assert headlines["cycle-level trends (% of series)"] == rates.percent["cycle"]
    assert rates.percent["cycle"] != 100 * everyone.cycle_significant.mean()
    with pytest.raises(InputError, match="Older"):
        run(demo("Oldr"), ["count_headlines"])


def test_estimation_error_is_not_simulated_as_serial_correlation():
    rng = np.random.default_rng(0)
    for true_sd in (0, 0.2):
        estimates = 0.1 + rng.normal(0, true_sd, 2000) + rng.normal(0, 0.07, 2000)
        trends = pd.DataFrame(
            {"serial_correlation": estimates, "serial_correlation_se": 0.07, "serial_correlation_sd": 0}
        )
        found = with_true_correlations(trends).serial_correlation
        assert (found.mean(), found.std()) == pytest.approx((0.1, true_sd), abs=0.02)


@pytest.mark.slow
def test_the_papers_power_is_scored_with_its_assumptions(mirror, tmp_path):
    overrides = NO_AERIAL | {"force_checks": {"runs": 400, "shuffles": 20}}
    plan = datasets_of("reproduce", tmp_path, datasets=["fukuchi2018"], mirror=mirror, overrides=overrides)
    run(plan, ["score_pataky"])
    claim = Section.load(tmp_path / "fukuchi2018/sections/pataky.json").claims[-1]
    power = table(plan, "power", "fukuchi2018").set_index(["signal", "effect_size", "cycles"]).power
    assert (claim.published, claim.obtained) == ("0.7 to 0.9", pytest.approx(power["whole stance", 0.5, 10]))
    assert claim.verdict == "partial data"
    assert "over the whole stance" in claim.note
