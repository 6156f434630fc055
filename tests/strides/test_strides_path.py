import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.image import imread

from gaitdrift import mars
from gaitdrift.force.strides import foot_strides, leading_foot_strides
from gaitdrift.io.artifacts import variable
from gaitdrift.io.recording import Recording
from gaitdrift.io.tables import read_table
from gaitdrift.options.settings import Settings
from gaitdrift.scaling import dfa
from gaitdrift.strides.series import series_of, trends_dataset
from gaitdrift.strides.trends import coupling
from gaitdrift.studies.kozlowska.segments import segments
from running import UNDRAWN, given, run_jobs, snakemake_here

pytestmark = pytest.mark.filterwarnings("error", "ignore:numpy.ndarray size changed")
KEYS = ["subject", "condition", "trial", "parameter", "series", "estimator"]


def artifact(bout=None, **columns):
    coords = {} if bout is None else {"bout": variable("stride", bout, "1", "bout")}
    return xr.Dataset({name: variable("stride", values, "s", name) for name, values in columns.items()}, coords)


def run_path(folder, recordings, figures=False):
    """The path on one artifact for each subject. Returns the exponents and all that the report says."""
    quick = {"surrogates": {"count": 3, "trend_shuffles": 3}}
    artifacts = {Recording(subject, "walk"): each for subject, each in recordings.items()}
    snakemake_here(given(folder, "strides", artifacts, ["walk", "missing"], **quick), *([] if figures else UNDRAWN))
    sections = [json.loads(path.read_text()) for path in folder.glob("lab/sections/*.json")]
    findings = " ".join(finding for section in sections for finding in section["findings"])
    assert "nan" not in findings.replace("stance", "")
    return read_table(folder / "lab/tables/exponents.csv"), findings


@pytest.mark.slow
def test_awkward_recordings_are_flagged_and_the_sound_ones_estimated(tmp_path, rng):
    x, y = 1 + 0.02 * rng.standard_normal((2, 128))
    holed, bout = np.where(np.arange(128) == 50, np.nan, x), np.arange(128) // 60
    recordings = {
        "no_time": artifact(SL=x, contact=y),
        "stops": artifact(bout, ST=holed + 0.3 * bout, SL=y),
        "empty": artifact(ST=x[:0]),
        "one": artifact(ST=x[:1], SL=y[:1]),
        "absent": artifact(ST=x * np.nan),
        "constant": artifact(ST=np.full(128, 1.1)),
        "ramp": artifact(ST=np.ones(128), SL=np.linspace(1, 2, 128)),
        "short": artifact(ST=x[:25]),
        "gaps": artifact(ST=np.where(np.arange(128) % 4, x, np.nan)),
        "coarse": artifact(ST=np.where(x > 1, 1.0, 1.01)),
        "fragments": artifact(np.arange(128) // 8, ST=x),
    }
    table, findings = run_path(tmp_path, recordings, figures=True)
    assert not table.duplicated(KEYS).any()
    assert (table.alpha.notna() | table.flag.notna()).all()
    raw = table.query("series == 'raw' and estimator == 'dfa1'").set_index(["subject", "parameter"])
    kinds = raw.flag.fillna("").str.partition(":")[0].xs("ST", level="parameter")
    assert kinds.to_dict() == {
        **{"stops": "", "empty": "no strides", "one": "too short", "absent": "no strides", "constant": "constant"},
        **{"ramp": "constant", "short": "too short", "gaps": "gaps", "coarse": "coarse", "fragments": "too short"},
    }
    assert table.query("subject == 'ramp' and series == 'residual'").alpha.isna().all()
    assert raw.alpha["no_time", "contact"] == pytest.approx(dfa(y).alpha)
    used = np.isfinite(holed) & (bout < 2)  # the last bout has 8 strides
    assert raw.alpha["stops", "ST"] == pytest.approx(dfa(x[used], bouts=bout[used]).alpha)
    assert raw.n["stops", "ST"] == 119
    assert "The DFA exponent of stride time" in findings


@pytest.mark.slow
def test_a_cohort_of_short_trials_gets_no_confident_number(tmp_path, rng):
    table, findings = run_path(tmp_path, {"a": artifact(ST=1 + 0.02 * rng.standard_normal(28))}, figures=True)
    assert table.flag.notna().all()
    assert table.dropna(subset="alpha").estimator.unique().tolist() == ["madogram"]
    assert findings.startswith("No series of strides gives a reliable scaling exponent")
    [surrogates] = map(xr.load_dataset, tmp_path.glob("lab/surrogates/**/*.nc"))
    assert surrogates.alpha.size == 0
    assert imread(tmp_path / "lab/figures/series_a.png").shape[0] < 120  # a line of text that says why
    assert "series_a" not in (tmp_path / "lab/sections/strides.json").read_text()


def test_no_trend_or_segment_crosses_a_stop(rng):
    bout = np.arange(200) // 100
    values = 1 + bout + 0.002 * np.abs(np.arange(200) % 100 - 50) + 0.005 * rng.standard_normal(200)
    series = series_of(trends_dataset(artifact(bout, ST=values), Settings().mars)[0])["ST"]
    np.testing.assert_allclose(series.trend[100:], mars.fit(np.cumsum(values[100:]), values[100:]).trend)
    found = segments(series, 40, 0.001)
    assert {1, 101} <= set(found["first_stride"])
    assert ((found["first_stride"] > 100) == (found["last_stride"] > 100)).all()


def test_coupling_of_known_trends():
    wave = np.sin(np.arange(400) * np.pi / 50)[None]
    jitter = np.tile([[0.01, -0.01]], 200)
    time_s, length_m = 1 + 0.01 * wave, 1.25 * (1 + 0.01 * wave)
    r_raw, r_trend, r_residual, *speed = coupling(time_s + jitter, length_m - 1.25 * jitter, time_s, length_m, (400,))[
        0
    ]
    assert (r_raw, r_trend, r_residual) == pytest.approx((-1 / 3, 1, -1))
    assert speed == pytest.approx([0, 0, 0], abs=3e-4)


def test_no_stride_is_taken_across_a_rejected_or_missed_stance():
    start_s = np.delete(np.arange(12.0), 8)
    found = foot_strides(start_s, start_s + 0.6, start_s != 3)
    assert found.start_s[np.isnan(found.stride_s)].tolist() == [2, 3, 7]
    assert set(found.stride_s[np.isfinite(found.stride_s)]) == {1}


def stances(start_s, end_s, accepted, sides):
    each = ("plate", "cycle")
    first, last = np.rint(100 * np.array([start_s, end_s])).astype(int)
    variables = {"first_sample": (each, first), "last_sample": (each, last), "accepted": (each, accepted)}
    variables |= {"side": (each, sides), "both_feet": ("plate", [False] * len(sides))}
    return xr.Dataset(variables, {"plate": ["L", "R"][: len(sides)]}, {"speed_m_s": 1.3, "sampling_rate_hz": 100})


def test_with_both_feet_on_one_plate_a_stride_is_two_contacts():
    start_s = np.cumsum(np.tile([0.34, 0.38], 6))
    found = leading_foot_strides(stances([start_s], [start_s + 0.25], [np.arange(12) != 6], [["a", "b"] * 6]))
    np.testing.assert_allclose(found.ST, [0.72, 0.72, np.nan, np.nan, 0.72])
    assert found.contacts_per_stride == 2


def test_plates_become_parameters_and_a_pause_starts_a_bout():
    start_s = np.r_[0:5, 20:25] + np.array([[0], [0.5]])
    end_s = start_s + np.array([[0.6], [0.7]])
    found = leading_foot_strides(stances(start_s, end_s, np.ones((2, 10), dtype=bool), [["left"] * 10, ["right"] * 10]))
    assert found.bout.values.tolist() == [0] * 5 + [1] * 4
    means = {name: round(float(values.mean()), 6) for name, values in found.data_vars.items()}
    assert means == {"ST": 1, "SL": 1.3, "stance_time": 0.6, "swing_time": 0.4} | {
        "ST_plate_R": 1,
        "stance_time_plate_R": 0.7,
        "swing_time_plate_R": 0.3,
    }


@pytest.mark.slow
def test_the_demo_finds_what_was_planted(tmp_path):
    out = run_jobs("demo", tmp_path, datasets=["simulated_strides"])
    table = pd.read_csv(out / "simulated_strides/tables/planted.csv").set_index("condition")
    assert set(table.data) == {"simulated data"}
    assert table.trend_error_in_noise_sd["trends"].max() < 0.6
    assert table.unlike_noise["trends"].mean() > 0.6
    assert table.unlike_noise["trendless"].mean() < 0.4
