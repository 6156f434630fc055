"""The figures of subjects, read back as pictures."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from gaitdrift.report.sketch import Scale, Sketch, text_width

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def ink(sketch):
    """Where it is dark, as (x, y) in points."""
    figure = sketch.figure()
    figure.set_dpi(72)
    (canvas := FigureCanvasAgg(figure)).draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, 0].T < 200


@pytest.mark.parametrize(
    "values", [[0.176, 0.253], [-210, 260], [1e5, 1e5 + 3], [-3e-4, 1e-4], [0.25, 0.25], [0, 0], [np.nan], []]
)
def test_each_tick_lies_at_the_value_that_it_names(values):
    scale = Scale.around([np.array(values, dtype=float)], 50, 140)
    places, labels = scale.ticks()
    assert len(set(labels)) >= 2
    np.testing.assert_allclose(scale([float(label.replace("−", "-")) for label in labels]), places, atol=1e-6)
    assert not np.any(np.abs(scale(values) - 120) >= 70)


def test_every_dot_shows_and_nan_is_a_gap():
    sketch, x = Sketch(720, 72), 10 + 8.37 * np.arange(80)
    sketch.dots(x, np.full(80, 50.3), "k")
    sketch.lines([0, 100, 200, 300, 400], [20, 20, np.nan, 20, 20])
    dark = ink(sketch)
    assert dark[x.astype(int), 50].all()
    assert dark[[50, 150, 250, 350], 18:22].any(axis=1).tolist() == [True, False, False, True]


@pytest.mark.parametrize("label", ["T25", r"$\frac{$", "Łódź быстро"])
def test_a_label_is_drawn_as_it_is_typed(label):
    sketch = Sketch(200, 40)
    sketch.text(100, 20, label)
    sketch.text(10, 20, " \n\u200b")
    (columns,) = np.nonzero(ink(sketch).any(axis=1))
    assert np.ptp(columns) == pytest.approx(text_width(label), abs=3)
    assert 4 * len(label) < text_width(label) < 7 * len(label)
