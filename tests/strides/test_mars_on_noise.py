import numpy as np
import pytest

from gaitdrift import mars, scaling
from gaitdrift.stats.surrogates import fractal_noise


def test_mars_draws_trends_through_pure_fractal_noise():
    """The figures in docs/strides.md, which an independent implementation gave too."""
    found = []
    for series in fractal_noise(0.75, 272, 500, np.random.default_rng(0)):
        fit = mars.fit(np.arange(272), series)
        found.append((fit.knots.size, scaling.dfa(series - fit.trend).alpha, scaling.madogram(series - fit.trend)))
    knots, *exponents = np.mean(found, axis=0)
    assert knots == pytest.approx(12, abs=0.5)
    assert exponents == pytest.approx([0.45, 0.57], abs=0.01)
