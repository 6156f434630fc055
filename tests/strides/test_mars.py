import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitdrift import mars


def least_squares(columns, y):
    design = np.column_stack([np.ones(y.size), *columns])
    trend = design @ np.linalg.lstsq(design, y)[0]
    return np.sum((y - trend) ** 2), trend


def plain_mars(t, y, pairs):
    """Every candidate and every deletion is refitted from scratch."""
    terms, squares = [], least_squares([], y)[0]
    for step in range(pairs):
        halves = [[np.maximum(knot - t, 0), np.maximum(t - knot, 0)] for knot in t[mars._candidates(t.size)]]
        best = min(halves, key=lambda pair: least_squares(terms + pair, y)[0])
        gain = squares - (squares := least_squares(terms + best, y)[0])
        if gain < 0.001 * y.var() * y.size:
            break
        terms += best if step == 0 else [best[(step + 1) % 2]]
    models = [terms]
    while terms:
        terms = min((terms[:i] + terms[i + 1 :] for i in range(len(terms))), key=lambda c: least_squares(c, y)[0])
        models.append(terms)
    gcv = [least_squares(model, y)[0] / y.size / (1 - (2 * len(model) + 1) / y.size) ** 2 for model in models]
    return min(gcv), least_squares(models[np.argmin(gcv)], y)[1]


@given(st.integers(0, 10**6), st.integers(15, 120))
def test_fit_matches_refitting_everything(seed, size):
    rng = np.random.default_rng(seed)
    t, y = rng.uniform(0.5, 1.5, size).cumsum(), rng.standard_normal(size).cumsum() + rng.standard_normal(size)
    gcv, trend = plain_mars(t, y, 7)
    result = mars.fit(t, y, max_terms=15)
    assert result.gcv == pytest.approx(gcv)
    np.testing.assert_allclose(result.trend, trend, atol=1e-7)


def test_fits_are_as_good_as_areslabs(trials, areslab):
    ratios = [
        mars.fit(trial["t"], trial[name]).gcv / areslab[f"{key}_{name}_gcv"]
        for key, trial in trials.items()
        for name in ("SL", "ST", "SS")
    ]
    assert len(ratios) == 498
    assert np.mean(ratios) <= 1.005
    assert max(ratios) <= 1.06


def test_areslabs_knots_are_among_the_candidates(trials, areslab):
    for key, trial in trials.items():
        samples = np.abs(trial["t"][:, None] - areslab[f"{key}_ST_knots_s"]).argmin(axis=0)
        assert set(samples) <= set(mars._candidates(trial["t"].size))


@pytest.mark.parametrize("size", [300, 100_000])
def test_a_planted_trend_is_found_and_bends_only_at_the_knots(size, rng):
    t = np.linspace(0, 1, size)
    truth = np.interp(t, [0, 0.3, 0.7, 1], [0, 1, -1, 0])
    result = mars.fit(t, truth + 0.1 * rng.standard_normal(size))
    assert np.std(result.trend - truth) < 0.05
    np.testing.assert_array_equal(t[1:-1][np.abs(np.diff(result.trend, 2)) > 1e-11], result.knots)


def test_units_and_the_clocks_zero_do_not_matter(rng):
    t, y = np.arange(250.0), rng.standard_normal(250).cumsum()
    plain, scaled = mars.fit(t, y), mars.fit(1.7e9 + 1000 * t, 1e-9 * y + 1e-6)
    np.testing.assert_allclose(scaled.knots, 1.7e9 + 1000 * plain.knots)
    assert scaled.gcv == pytest.approx(1e-18 * plain.gcv, rel=1e-6, abs=0)


def test_times_must_match_and_increase(rng):
    y = rng.standard_normal(50)
    with pytest.raises(ValueError, match="must match"):
        mars.fit(range(49), y)
    with pytest.raises(ValueError, match="does not at index 30"):
        mars.fit(np.arange(50) % 30, y)
