"""Real walking, against a reference system."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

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
