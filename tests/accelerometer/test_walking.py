"""Real walking against a reference system, and simulated walks whose steps are hard to find."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

import walkers
from gaitdrift.accelerometer.scoring import match_events
from lab_files import read


def walks(mirror):
    """Each trial's acceleration, and its periods of walking that have reference contacts."""
    for path in sorted((mirror / "mobilised_walk").glob("*.mat")):
        for test in loadmat(path, simplify_cells=True)["data"]["TimeMeasure1"].values():
            for trial in test.values():
                periods = trial["Standards"].get("INDIP", {}).get("ContinuousWalkingPeriod", [])
                yield trial["SU"]["LowerBack"]["Acc"].T, [periods] if isinstance(periods, dict) else list(periods)


def test_walking_against_the_reference_system(mirror, steps_of):
    pairs, events, strictly_inside = [], 0, np.zeros(2)
    for acceleration_g, periods in walks(mirror):
        steps = steps_of(acceleration_g)
        assert set(steps.gait) == {"walking"}
        for period in periods:
            # A period starts and ends on a contact, which must be allowed the same tolerance as the others.
            inside = steps[steps.initial_contact.between(period["Start"] - 0.25, period["End"] + 0.25)]
            true_s, toe_offs_s = period["InitialContact_Event"], np.append(period["FinalContact_Event"], [np.nan] * 2)
            found, true = match_events(inside.initial_contact.to_numpy(), true_s, 0.25)
            events += len(inside) + np.isfinite(true_s).sum()
            cut_s = inside.initial_contact[inside.initial_contact.between(period["Start"], period["End"])].to_numpy()
            strictly_inside += 2 * len(match_events(cut_s, true_s, 0.25)[0]), len(cut_s) + np.isfinite(true_s).sum()
            sides = [side.lower() for side in period["InitialContact_LeftRight"][true]]
            pairs.append(inside.iloc[found].assign(true_s=true_s[true], true_side=sides, toe_off_s=toe_offs_s[true]))
    rows = pd.concat(pairs)
    sided = rows[rows.side != ""]
    f1, right = 2 * len(rows) / events, (sided.side == sided.true_side).sum()
    initial_ms, final_ms = (
        1000 * rows.eval(error) for error in ("initial_contact - true_s", "final_contact - toe_off_s")
    )
    print(f"F1 {f1:.3f}, or {strictly_inside[0] / strictly_inside[1]:.3f} with no tolerance at the periods' ends")
    print(f"of {len(rows)} matched, {len(sided)} have a side and {right} the correct one")
    print(f"initial {initial_ms.abs().mean():.0f} ms, final {final_ms.abs().mean():.0f} ms (mean absolute errors)")
    assert f1 > 0.87  # mobgap's best detector, in benchmarks/contacts.py
    assert initial_ms.abs().mean() < 45
    assert len(sided) >= 0.8 * len(rows)
    assert right >= 0.95 * len(sided)


@pytest.mark.parametrize(
    ("name", "options", "count", "stride_s"),
    [
        ("walking-taken-for-noise-stroke/lumbar.csv", {"sampling_rate_hz": 100}, 78, 1.55),  # by a gyroscope on a foot
        ("geneactiv-csv-nul-header/back.csv", {}, 41, 1.24),  # GaitPy has 39 strides here, one from each step
    ],
)
def test_a_slow_walk_after_a_stroke_and_sharp_impacts_at_50_hz(cases, steps_of, name, options, count, stride_s):
    recording, _ = read("accelerometer", cases / name, **options)
    steps = steps_of(recording.acceleration.values, recording.sampling_rate_hz)
    assert steps.bout.nunique() == 1
    assert len(steps) == pytest.approx(count, abs=2)
    assert steps.stride_time.median() == pytest.approx(stride_s, abs=0.03)


@pytest.mark.parametrize(
    ("walker", "least_f1"),
    [(walkers.short_walk, 0.975), (walkers.slow_walk, 0.985), (walkers.limp, 0.995), (walkers.shuffle, 0.995)],
)
def test_simulated_walks_with_weak_steps_or_second_humps(steps_of, walker, least_f1):
    true = found = matched = 0
    for seed in range(2000, 2040):
        acceleration_g, true_s = walker(np.random.default_rng(seed))
        found_s = steps_of(acceleration_g).initial_contact.to_numpy()
        true, found = true + true_s.size, found + found_s.size
        matched += match_events(found_s, true_s, 0.25)[0].size
    f1 = 2 * matched / (true + found)
    print(f"{walker.__name__}: of {true} contacts {true - matched} missed, {found - matched} false, F1 {f1:.3f}")
    assert f1 > least_f1


def test_a_sensor_that_feels_each_step_sideways_does_not_halve_slow_steps(steps_of, rng):
    for _ in range(10):
        acceleration_g, _ = walkers.slow_walk(rng)
        acceleration_g[1] += acceleration_g[0] - np.mean(acceleration_g[0])
        assert len(steps_of(acceleration_g)) <= len(steps_of(acceleration_g[:1]))


def test_weak_steps_get_the_right_side(steps_of, rng):
    right = []
    for _ in range(10):
        acceleration_g, true_s = walkers.short_walk(rng)
        steps = steps_of(acceleration_g).query("side != ''")
        found, true = match_events(steps.initial_contact.to_numpy(), true_s, 0.25)
        right += list((steps.side.to_numpy()[found] == np.where(true % 2, "right", "left"))[true == 0])
    assert len(right) >= 7
    assert all(right)


@pytest.mark.parametrize("noise_g", [0.005, 0.02, 0.05])
def test_standing_before_and_after_a_walk_adds_no_steps(steps_of, rng, noise_g):
    for _ in range(5):
        acceleration_g, true_s = walkers.shuffle(rng)
        found_s = steps_of(acceleration_g + rng.normal(0, noise_g, acceleration_g.shape)).initial_contact
        assert found_s.between(true_s[0] - 0.25, true_s[-1] + 0.25).all()
