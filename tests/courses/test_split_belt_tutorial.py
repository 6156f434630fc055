"""docs/tutorial-split-belt.md, followed as it is written, on all 30 real subjects."""

import pandas as pd
import pytest

from gaitdrift.io.tables import read_table
from gaitdrift.layout import ROOT
from reading import Page
from tutorials import follow, table_in

pytestmark = pytest.mark.slow
TEXT = (ROOT / "docs/tutorial-split-belt.md").read_text()
BLOCKS = {"tied": "B3", "split": "SB1", "washout": "P1"}
STRIDE_TIME, ASYMMETRY = "stride_time_s", "double_support_s_asymmetry"


def test_the_tutorial_shows_what_is_printed_and_that_agrees_with_a_plain_computation(mirror, expected, tmp_path):
    assert not follow(TEXT, mirror / "jacobsen2023", tmp_path / "splitbelt")
    epochs, tests, fits = (
        read_table(tmp_path / f"results/splitbelt/tables/{name}.csv")
        for name in ("epochs", "epoch_tests", "time_courses")
    )
    columns, shown = table_in(TEXT)
    after_effect = tests.set_index(columns[:4]).sort_index().loc[tuple(shown[:4]), columns[4:]]
    assert [f"{each:.3f}".replace("-", "−") for each in after_effect.to_numpy().ravel()] == shown[4:]

    plain = pd.read_csv(expected / "jacobsen2023_epochs.csv").groupby(["block", "epoch"]).mean(numeric_only=True)
    means = (
        (epochs["mean"] + epochs.baseline)
        .groupby([epochs.condition.map(BLOCKS), epochs.epoch, epochs.measure])
        .mean()
        .unstack()
    )
    assert (means[STRIDE_TIME] - plain.stride_time_s[means.index]).abs().max() < 0.01
    assert (means[ASYMMETRY] - plain.double_support_right_minus_left_s[means.index]).abs().max() < 0.005
    taus = fits[fits.subject == ""].set_index(["measure", "condition"]).tau_cycles
    assert 25 < taus[STRIDE_TIME, "split"] < 86
    assert 46 < taus[ASYMMETRY, "washout"] < 91
    assert tests.query("measure == @STRIDE_TIME and condition == 'tied'").p.item() > 0.05
    assert len(Page(tmp_path / "results/report.html").words) < 1000
