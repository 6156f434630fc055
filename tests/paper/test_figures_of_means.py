"""What the figure of the means shows, and what it promises."""

import numpy as np
import xarray as xr

from situations import cohort, compare


def test_the_figure_shows_the_measure_that_the_answer_names_as_paired_points():
    table = cohort(np.random.default_rng(0), 10, measures=4)
    found = compare(table.assign(m2=table.m2 + 3 * (table.condition == "b")), figures={"colours": {"b": "navy"}})
    [ax] = found.plot().axes
    assert found.answers.sentence[0].startswith("M2 differs")
    assert (ax.get_ylabel(), ax.get_title(loc="left")) == ("M2", "Mean and 95 % CI")
    means = table.groupby(["subject", "condition"]).m2.mean().unstack().to_numpy() + np.array([0, 3])
    np.testing.assert_allclose(np.array(ax.collections[-1].get_segments())[:, :, 1], means)
    assert [line.get_color() for line in ax.lines if line.get_marker() == "o"][1] == "navy"


def test_twelve_cells_get_a_legend_outside_the_panel_and_no_promise_of_a_missing_band():
    rng = np.random.default_rng(1)
    labels = cohort(rng, 4, conditions="abcdef", cycles=2).drop(columns="m0")
    coords = {name: ("cycle", labels[name]) for name in labels} | {"group": ("cycle", labels.subject % 2)}
    curves = np.sin(np.linspace(0, 3, 11)) + rng.normal(0, 0.1, (len(labels), 1))
    figure = compare(xr.Dataset({"knee": (("cycle", "node"), curves)}, coords)).plot()
    figure.draw_without_rendering()
    ax, [legend] = figure.axes[0], figure.legends
    assert (len(ax.lines), len(ax.collections), ax.get_title(loc="left")) == (12, 0, "Mean")
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 12
    box = legend.get_window_extent()
    assert not box.overlaps(ax.get_window_extent())
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1
