"""Real recordings, against force, an ankle sensor and a reference system."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

from gaitdrift.accelerometer.scoring import match_events
from gaitdrift.tables import read_table
from running import run_jobs


@pytest.fixture(scope="module")
def out(mirror, tmp_path_factory):
    return run_jobs("reproduce", tmp_path_factory.mktemp("out"), datasets=["karas_run", "alcantara2022"], mirror=mirror)


def test_detectors_against_force(out):
    scores = read_table(out / "alcantara2022/tables/detectors.csv").set_index(["detector", "trials"])
    assert (scores.found >= 0.98 * scores.contacts).all()
    assert (scores.false == 0).all()
    assert (scores.step_time_mae_ms < 10).all()
    assert scores.contacts["auto", "all"] > 400
    assert scores.initial_contact_mae_ms["auto", "held out"] < 20
    assert scores.final_contact_mae_ms["auto", "held out"] < 20
    assert 80 < scores.initial_contact_bias_ms["published", "all"] < 120
    assert 80 < scores.final_contact_bias_ms["published", "all"] < 120


def test_step_counts_against_the_ankle(out):
    steps = read_table(out / "karas_run/tables/steps.csv")
    assert list(steps)[:6] == ["subject", "condition", "bout", "side", "initial_contact_s", "final_contact_s"]
    for start_s, end_s, strides in ((4, 294, 381), (520, 742, 288), (1015, 1191, 228)):
        span = steps[steps.initial_contact_s.between(start_s, end_s)]
        assert len(span) == pytest.approx(2 * strides, rel=0.01)
        assert (span.side != span.side.shift()).all()
    assert not steps.initial_contact_s.between(420, 480).any()  # the runner stands


def test_shuffles_are_uncorrelated_and_table_1_has_no_data(out):
    running = read_table(out / "karas_run/tables/step_variability.csv").query("gait == 'running'")
    assert list(running.parameter) == ["contact_time", "step_time", "stride_time"]
    assert running.shuffled_alpha.mean() == pytest.approx(0.5, abs=0.05)
    assert (running.alpha > 0.7).all()
    claims = pd.read_csv(out / "reproduction.csv")
    assert list(claims.verdict[claims.claim.str.startswith("Table 1")]) == ["no data"] * 15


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
    assert f1 >= 0.85
    assert len(sided) >= 0.8 * len(rows)
    assert right >= 0.95 * len(sided)
