"""Real recordings, against force, an ankle sensor and a reference system."""

import pandas as pd
import pytest

from gaitdrift.io.tables import read_table
from running import run_jobs

pytestmark = pytest.mark.slow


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
