"""A simulated split-belt session: its tables against plain computations, and its sentences against its tables."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import curve_fit

import gaitdrift
from gaitdrift.courses.changes import Changes
from gaitdrift.courses.plots import time_course_figure
from gaitdrift.courses.tables import OF_COURSES

STRIDES = 150
# The right foot's departure at a block's start, what stays of it, and its time constant. The left foot has none.
PLANTED = {"tied": (0, 0, 1), "split": (0.2, 0.04, 24), "again": (0.2, 0.04, 8)}
STANCE = "contact_time_s"


def session(subjects=10, slower_group=False, seed=0):
    rng, parts, places = np.random.default_rng(seed), [], np.arange(STRIDES)
    for subject in range(subjects):
        level, group = rng.normal(0.7, 0.05), {"group": "ab"[subject % 2]} if slower_group else {}
        for period, (block, (start, left_over, tau)) in enumerate(PLANTED.items()):
            tau *= 2 if group.get("group") == "b" else 1
            for side, delay_s in (("right", 0), ("left", 0.6)):
                change = (left_over + (start - left_over) * np.exp(-places / tau)) * (side == "right")
                labels = {"subject": f"s{subject}", "condition": block, "period": period + 1, "side": side} | group
                values = {"time_s": 1.2 * places + delay_s, STANCE: level + change + rng.normal(0, 0.01, STRIDES)}
                parts.append(pd.DataFrame(labels | values))
    return pd.concat(parts, ignore_index=True)


def compare(table, **options):
    return gaitdrift.compare(table, conditions=list(PLANTED), cohort={"permutations": 0}, **options)


def plain_epochs(table, first=5, last=30):
    by_foot = table.groupby(["subject", "condition", "side"])[STANCE]
    epochs = {
        "first": by_foot.apply(lambda own: own[:first].mean()),
        "last": by_foot.apply(lambda own: own[-last:].mean()),
    }
    return pd.concat(epochs, names=["epoch"]).unstack("side")


def numbers_in(sentence):
    return [float(each.replace("−", "-")) for each in re.findall(r"(?<![\w.])−?\d+(?:\.\d+)?", sentence)]


@pytest.fixture(scope="module")
def found():
    return compare(session(), baseline="tied")


def test_epochs_are_each_foots_first_and_last_cycles():
    table = session(4)
    table["accepted"] = ~((table.subject == "s0") & (table.time_s < 2.3))
    epochs = compare(table, epochs={"first": 3, "last": 10}).table("epochs")
    ours, plain = (
        epochs.pivot_table("mean", ["epoch", "subject", "condition"], "measure"),
        plain_epochs(table[table.accepted], 3, 10),
    )
    assert ours[STANCE].to_numpy() == pytest.approx(plain.mean(axis=1).to_numpy())
    assert ours[f"{STANCE}_asymmetry"].to_numpy() == pytest.approx((plain.right - plain.left).to_numpy())
    assert set(epochs.query("subject == 's0' and epoch == 'first'").from_cycle) == {3}


def test_the_epochs_of_a_short_block_share_no_cycle():
    table = session(3).query("time_s < 14.3")
    last = compare(table).table("epochs").query("epoch == 'last' and measure == @STANCE")
    assert set(zip(last.cycles, last.from_cycle, strict=True)) == {(7, 6)}


def test_contrasts_are_paired_t_tests_of_changes_from_baseline(found):
    plain = plain_epochs(session()).mean(axis=1).unstack(["condition", "epoch"])
    epochs = found.table("epochs").query("measure == @STANCE").pivot_table("mean", "subject", ["condition", "epoch"])
    assert epochs["split", "first"].to_numpy() == pytest.approx(
        (plain["split", "first"] - plain["tied", "last"]).to_numpy()
    )
    tests = found.table("epoch_tests").query("measure == @STANCE")
    assert tests.kind.value_counts().to_dict() == {
        "between blocks": 6,
        "from baseline": 4,
        "within the block": 3,
        "at the switch": 2,
    }
    for row in tests.itertuples():
        paired = stats.ttest_rel(plain[row.condition, row.epoch], plain[row.against_condition, row.against_epoch])
        assert (row.p, row.ci_low, row.ci_high) == pytest.approx((paired.pvalue, *paired.confidence_interval()))


def test_the_planted_courses_and_the_savings_are_found(found):
    fits = found.table("time_courses").query("measure == 'contact_time_s_asymmetry'")
    cohort = fits[fits.subject == ""].set_index("condition")
    assert cohort["shape"].to_dict() == {"tied": "flat", "split": "exponential", "again": "exponential"}
    for block in ("split", "again"):
        (start, plateau, tau), own = PLANTED[block], cohort.loc[block]
        assert (own.start, own.plateau) == pytest.approx((start, plateau), abs=0.006)
        assert own.tau_low < tau < own.tau_high
        assert own.tau_s == pytest.approx(1.2 * own.tau_cycles)
    assert fits.query("subject != '' and condition == 'split'").tau_cycles.median() == pytest.approx(24, rel=0.1)
    savings = found.table("time_constant_tests").query("measure == 'contact_time_s_asymmetry'").iloc[0]
    assert (savings.condition, savings.against_condition, savings.significant) == ("again", "split", True)
    assert savings.ci_low < 8 / 24 < savings.ci_high


def test_the_answer_says_how_large_how_fast_and_how_complete_as_the_tables_do():
    found = compare(session(), baseline="tied", design={"primary": "contact_time_s_asymmetry"})
    said = found.answers.query("question == 'drift'").iloc[0]
    tests, fit = (
        found.table(name).query("measure == 'contact_time_s_asymmetry' and condition == 'split'")
        for name in ("epoch_tests", "time_courses")
    )
    within, (first, last), fit = tests.iloc[0], tests.query("kind == 'from baseline'").itertuples(), fit.iloc[0]

    def numbers_after(words):
        return numbers_in(re.search(rf"{words}(.*?)\.(?: |$)", said.sentence)[1])

    assert said.answer == "yes"
    assert said.sentence.startswith("Yes. Contact time asymmetry changes within the split and again blocks.")
    plain = plain_epochs(session()).query("condition == 'split'").groupby("epoch").mean()
    epochs = [(plain.right - plain.left)["first"], 5, (plain.right - plain.left)["last"], 30]
    assert numbers_after("In the split block, contact time asymmetry goes from") == pytest.approx(epochs, abs=0.001)
    sizes = [-within.difference, 95, -within.ci_high, -within.ci_low]
    assert numbers_after("That is a fall of") == pytest.approx(sizes, abs=0.001)
    taus = [fit.tau_cycles, 95, fit.tau_low, fit.tau_high, fit.tau_s]
    assert numbers_after("In the split block, contact time asymmetry has a time constant of") == pytest.approx(
        taus, abs=0.5
    )
    plateau = [fit.plateau, 95, fit.plateau_low, fit.plateau_high]
    assert numbers_after("In the split block, contact time asymmetry levels off at") == pytest.approx(
        plateau, abs=0.001
    )
    assert numbers_after("In the last 30 cycles it is")[-1] == round(100 * (1 - last.difference / first.difference))


def test_groups_get_fits_of_their_own_which_are_compared():
    found = compare(session(12, slower_group=True), baseline="tied")
    own = "measure == 'contact_time_s_asymmetry' and condition == 'split'"
    fits = found.table("time_courses").query(f"{own} and subject == ''")
    assert fits.group.tolist() == ["a", "b"]
    split = session(12, slower_group=True).query("condition == 'split'")
    means = split.groupby(["group", "side", split.index % STRIDES])[STANCE].mean()
    for fit in fits.itertuples():
        asymmetry = means[fit.group, "right"] - means[fit.group, "left"]
        plain = curve_fit(lambda x, a, b, tau: a + b * np.exp(-x / tau), np.arange(STRIDES), asymmetry, [0, 0.2, 30])
        assert fit.tau_cycles == pytest.approx(plain[0][2], rel=0.025)
    between = found.table("time_constant_tests").query(f"{own} and kind == 'between groups'").iloc[0]
    assert between.ci_low < 2 < between.ci_high
    assert (
        found.table("epoch_tests").query(f"{own} and kind == 'from baseline' and effect == 'group'").significant.any()
    )


def test_conditions_between_subjects_are_compared_as_groups():
    table = session(12, slower_group=True).query("condition == 'split'")
    found = gaitdrift.compare(table.assign(condition=table.group).drop(columns=["group", "period"]))
    between = found.table("time_constant_tests").query("measure == 'contact_time_s_asymmetry'").iloc[0]
    assert (between.kind, between.condition) == ("between groups", "b")
    assert between.ci_low < 2 < between.ci_high


def test_one_subject_gets_answers_from_their_own_fits_and_a_figure_without_a_band():
    found = compare(session(1), baseline="tied")
    assert "That says nothing of other people" in found.answers.query("question == 'drift'").sentence.iloc[0]
    figure = time_course_figure(Changes.of(found._tables, *found._basis()))
    assert [each.get_text() for each in figure.legends[0].texts][:2] == ["mean (n = 1)", "fitted time course"]


def test_the_figure_draws_the_tables_means_and_fits(found):
    changes = Changes.of({name: found._tables[name] for name in OF_COURSES}, *found._basis())
    means, lines = found.table("stride_means"), time_course_figure(changes).axes[0].lines
    own = means[(means.measure == changes.leading[0]) & (means.condition == "split")]
    for column in ("mean", "fitted"):
        assert any(np.array_equal(line.get_ydata(), own[column]) for line in lines)
    plain = session().query("condition == 'split'").groupby(lambda row: row % STRIDES)[STANCE].mean()
    drawn = means.query("measure == @STANCE and condition == 'split'")["mean"]
    assert np.diff(drawn) == pytest.approx(np.diff(plain))


def test_an_unknown_baseline_is_named():
    with pytest.raises(ValueError, match='no block or condition "tide"'):
        compare(session(3), baseline="tide")


def test_variability_is_about_each_foots_course_and_can_be_the_primary_measure():
    table = session()
    noisier = table.condition == "again"
    table.loc[noisier, STANCE] += np.random.default_rng(1).normal(0, 0.01 * np.sqrt(3), noisier.sum())
    found = compare(table)
    sizes = found.table("variability").groupby("condition")[["sd", "cv", "mean"]].mean()
    assert sizes.sd[list(PLANTED)].tolist() == pytest.approx([0.01, 0.01, 0.02], rel=0.04)
    assert sizes.cv.to_numpy() == pytest.approx(100 * (sizes.sd / sizes["mean"]).to_numpy(), rel=0.02)
    assert set(found.tests.measure) == {STANCE}
    derived = (
        found.table("derived_tests").query("measure == 'contact_time_s_sd' and contrast == 'again - tied'").iloc[0]
    )
    primary = compare(table, design={"primary": "contact_time_s_sd"})
    own = primary.tests.query(
        "measure == 'contact_time_s_sd' and contrast == 'again - tied' and variant == 'none'"
    ).iloc[0]
    assert own.difference == pytest.approx(derived.difference) == pytest.approx(0.01, rel=0.1)
    assert primary.answers.sentence.iloc[0].startswith("SD of contact time differs")
