"""The figures that are drawn for each subject, whose layout is fixed."""

import numpy as np
import pytest
import xarray as xr

from gaitdrift.cycles.plots import changes_figure
from gaitdrift.force.plots import stances_figure

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
PERCENT = np.linspace(0, 100, 11)
LABELS = ["slow", r"$\frac{$", "Łódź быстро, in the new shoes with the carbon plate"]


def stances(condition, reasons):
    count = len(reasons)
    time_s = np.arange(count)[:, None] + 0.006 * PERCENT
    force_n = np.tile(800 * np.sin(np.pi * PERCENT / 100), (1, 1, count, 1))
    variables = {
        "time": (("plate", "cycle", "node"), time_s[None]),
        "force": (("plate", "component", "cycle", "node"), force_n),
        "reason": (("plate", "cycle"), np.array([reasons], dtype=str)),
    }
    coords = {"plate": ["1"], "component": ["vertical"], "node": PERCENT}
    return xr.Dataset(variables, coords, {"subject": "a", "condition": condition, "trial": ""})


def assert_nothing_is_cut_off(figure):
    figure.draw_without_rendering()
    assert all(figure.bbox_inches.contains(*corner) for corner in figure.get_tightbbox().corners())


@pytest.mark.parametrize("conditions", [LABELS, [f"T{number}" for number in range(28)]], ids=["long", "many"])
def test_every_trial_is_named_beside_the_stances(conditions):
    figure = stances_figure([stances(each, ["", ""]) for each in conditions])
    assert_nothing_is_cut_off(figure)
    [legend] = figure.legends
    assert len(legend.get_texts()) == len(conditions)
    assert legend.get_window_extent().x0 > figure.axes[-1].get_window_extent().x1


def test_flagged_stances_are_marked_and_a_trial_may_have_none():
    times, forces = stances_figure([stances("a", ["", "too long", ""]), stances("b", [])]).axes
    np.testing.assert_allclose(times.lines[-1].get_xydata(), [[1, 0.6]])
    assert [len(each.get_paths()) for each in forces.collections] == [2, 1]
    assert forces.get_ylim()[1] > 800


@pytest.mark.parametrize("label", LABELS)
def test_a_changed_comparison_is_drawn_on_one_scale_with_its_thresholds(label):
    each = ("plate", "component", "variant")
    variables = {
        "t": ((*each, "node"), [[[PERCENT / 10 - 2, PERCENT / 50, PERCENT * np.nan]]]),
        "threshold": (each, [[[3, 4, np.nan]]]),
        "regions_changed": (each, [[[0, 1, np.nan]]]),
    }
    coords = {"plate": ["1"], "side": ("plate", [""]), "component": ["vertical"], "variant": ["none", "trial", "cycle"]}
    coords["node"] = ("node", PERCENT, {"long_name": "percent of stance"})
    pair = {"condition_a": label, "condition_b": "fast", "trial_a": "", "trial_b": ""}
    figure = changes_figure("a", [xr.Dataset(variables, coords, pair)])
    assert_nothing_is_cut_off(figure)
    [ax] = figure.axes
    assert ax.get_yticklabels()[0].get_text().endswith("t from −4.0 to 8.0")
    dashed, _, curves = ax.collections
    upper_threshold, first_curve = dashed.get_segments()[2], curves.get_segments()[0]
    assert first_curve[5] == pytest.approx([50, upper_threshold[0, 1]])  # t is 3 at 50 %
