import numpy as np
import pandas as pd
import pytest

from gaitdrift.options.settings import Settings
from gaitdrift.signals.padding import stack
from gaitdrift.studies.demo.knee import CONDITIONS, knee_angle, knee_trials
from gaitdrift.waveforms import alignment
from gaitdrift.waveforms.chain import process
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.parameters import curve_parameters, inflection_points
from gaitdrift.waveforms.synchronizing import synchronize_curves

pytestmark = pytest.mark.filterwarnings("error")
KNEE = knee_angle(np.arange(101) / 101, np.array(CONDITIONS["A"]))


def synchronized(values, subjects="1", conditions="A", **options):
    facts = pd.DataFrame({"trial": range(len(values)), "subject": subjects, "condition": conditions})
    return synchronize_curves(Curves(np.array(values, float), facts), Settings(synchronize=options).synchronize)


@pytest.mark.parametrize(
    ("lengths", "nodes"),
    [([203, 205], 200), ([205, 207], 210), ([204, 206], 210), ([101, 101, 0], 101), ([4, 5], 10), ([0], 10)],
)
def test_the_default_length_is_the_mean_rounded_to_tens(lengths, nodes):
    assert alignment.default_nodes(np.array(lengths)) == nodes


def test_time_normalisation_is_linear_interpolation():
    rows = [np.random.default_rng(size).normal(size=size) for size in (37, 50, 81)]
    expected = [np.interp(np.linspace(0, 1, 50), np.linspace(0, 1, row.size), row) for row in rows]
    np.testing.assert_allclose(alignment.time_normalize(stack(rows), 50), expected, atol=1e-12)


@pytest.mark.parametrize("method", ["maximum", "cross_correlation"])
def test_planted_circular_shifts_are_undone_exactly_and_kept(method):
    delays = [7, -9, 0, 3, -2]
    aligned = synchronized([np.roll(KNEE, d) for d in delays], method=method, normalize="cyclic", seam_percent=0)
    np.testing.assert_allclose(aligned.values, [KNEE] * 5)
    np.testing.assert_allclose(aligned.facts.shift_percent, np.negative(delays))


def test_cross_correlation_finds_the_best_of_all_shifts():
    reference, *curves = np.random.default_rng(0).normal(5, 1, (9, 40))
    best = [max(range(-20, 20), key=lambda shift, c=curve: reference @ np.roll(c, shift)) for curve in curves]
    found = alignment.find_shifts(np.array(curves), alignment.Reference(reference, 0), "cross_correlation")
    assert list(found) == best


@pytest.mark.parametrize("method", ["maximum", "cross_correlation"])
def test_shifts_are_recovered_from_noisy_spiked_curves_of_unequal_length(method):
    made, settings = knee_trials(1, 1, "A", 100), Settings(synchronize=method)
    facts = pd.DataFrame({"trial": range(100), "subject": "1", "condition": "A"})
    shifts = process(Curves(made.angle_deg, facts), settings).stages["aligned"].facts.shift_percent
    assert np.std(made.delay_percent + shifts) < 0.25 < 1.2 < made.delay_percent.std()  # a node is 0.5 %


@pytest.mark.parametrize(
    ("within", "peaks"),
    [("subject", [0, 0, 4, 4, 10, 10]), ("condition", [1, 1, 1, 1, 10, 10]), ("all", [4] * 6)],
)
def test_curves_are_aligned_within_their_group(within, peaks):
    curves = [np.roll(KNEE, delay) for delay in (0, 1, 4, 5, 10, 11)]
    aligned = synchronized(curves, list("112211"), list("AAAABB"), within=within)
    assert list(aligned.values.argmax(axis=1) - KNEE.argmax()) == peaks


def test_sidewise_normalisation_worked_by_hand():
    stretched = alignment.normalize_sidewise(np.array([[0.0, 8, 6, 4, 2]]), np.array([1]), 2)
    np.testing.assert_allclose(stretched, [[0, 4, 8, 5, 2]])


def test_curves_that_cannot_be_stretched_stay_and_say_so():
    curves = [KNEE, KNEE, np.linspace(0, 1, 101), np.ones(101), np.full(101, np.nan)]
    aligned = synchronized(curves)
    np.testing.assert_allclose(aligned.values, curves)
    np.testing.assert_array_equal(aligned.facts.shift_percent, [0, 0, np.nan, np.nan, np.nan])


def test_closing_the_seam_removes_the_step_and_keeps_the_mean_and_the_middle():
    tilted = KNEE + np.linspace(0, 8, 101)
    [closed] = alignment.close_seam(tilted[None], 5)
    assert abs(closed[0] - closed[-1]) < 0.3
    assert closed.mean() == pytest.approx(tilted.mean())
    np.testing.assert_array_equal(closed[5:-5], tilted[5:-5])


def test_the_parameters_of_a_sine():
    curve = 10 + 2 * np.sin(2 * np.pi * (np.linspace(0, 1, 1001) - 0.1))
    found = curve_parameters(curve[None]).iloc[0]
    expected = {"mean": 10, "sd": np.sqrt(2), "max": 12, "max_percent": 35, "min": 8, "min_percent": 85}
    expected |= {"max_slope": np.pi / 25, "max_slope_percent": 10, "min_slope": -np.pi / 25, "min_slope_percent": 60}
    assert found.to_dict() == pytest.approx(expected, rel=1e-3)
    np.testing.assert_allclose(inflection_points(curve), [[10, 60], [10, 10]], atol=1e-6)


def test_a_line_has_no_inflection_and_a_constant_no_places():
    assert inflection_points(np.linspace(0.1, 7.3, 101))[0].size == 0
    assert curve_parameters(np.full((1, 20), 0.1)).filter(like="percent").isna().all(axis=None)
