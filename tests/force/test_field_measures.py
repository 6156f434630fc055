"""The measures of running and walking, against planted values and against plain computations on real steps."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, signal, stats
from scipy.constants import g

import gaitdrift
from gaitdrift.cycles.definitions import DEFINED, SOURCES
from gaitdrift.cycles.model import as_table
from gaitdrift.cycles.scales import with_feet_alike
from gaitdrift.force.cycles import pooled_cycles, stance_cycles
from gaitdrift.force.filtering import component_notes, filtered
from gaitdrift.force.gaits import gait_by_shape
from gaitdrift.force.measures import impact_force
from gaitdrift.force.segments import segment
from gaitdrift.io.forms import force_dataset
from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.layout import ROOT
from gaitdrift.options.settings import ReadOptions, Settings
from gaitdrift.studies.alcantara.readers import read_rbds

CONTACT_S, STEP_S, WEIGHT_N = 0.25, 0.36, 70 * g
FINE_S = np.linspace(0, CONTACT_S, 25001)


def stance_bw(since_s, impact):
    """A simulated running stance: half a sine, and an impact of 70 ms. Over a step it carries the body's weight."""
    active = (STEP_S - impact * 0.035) * np.pi / (2 * CONTACT_S)
    hump, bump = np.sin(np.pi * np.minimum(since_s / CONTACT_S, 1)), np.sin(np.pi * np.minimum(since_s / 0.07, 1)) ** 2
    return active * hump + impact * bump


def run(impact=0.8, rate_hz=1000, drift_n=0.0, forward=1, **options):
    times_s = np.arange(8 * rate_hz) / rate_hz
    since_s = (times_s - 0.05) % STEP_S
    fore_aft_n = -0.3 * WEIGHT_N * np.sin(2 * np.pi * np.minimum(since_s / CONTACT_S, 1))
    vertical_n = WEIGHT_N * stance_bw(since_s, impact) + drift_n * times_s / 8
    return gaitdrift.force_cycles(
        vertical_n, rate_hz, 70, anteroposterior_n=forward * fore_aft_n, speed_m_s=3, **options
    )


def slopes_up_to(end_s, impact):
    low_s, high_s = (
        optimize.brentq(lambda at_s, share=share: stance_bw(at_s, impact) - share * stance_bw(end_s, impact), 0, end_s)
        for share in (0.2, 0.8)
    )
    steepest = np.gradient(stance_bw(FINE_S, impact), FINE_S)[(low_s < FINE_S) & (high_s > FINE_S)].max()
    return 0.6 * stance_bw(end_s, impact) / (high_s - low_s), steepest


@pytest.mark.parametrize(("rate_hz", "forward"), [(300, 1), (1000, -1)])
def test_a_simulated_run_gives_its_planted_values(rate_hz, forward):
    cycles, force_bw = run(rate_hz=rate_hz, forward=forward), stance_bw(FINE_S, 0.8)
    found, first = as_table(cycles).median(numeric_only=True), signal.find_peaks(force_bw)[0][0]
    whole_step_s = np.linspace(0, STEP_S, 36001)
    speed_m_s = integrate.cumulative_trapezoid(g * (stance_bw(whole_step_s, 0.8) - 1), whole_step_s, initial=0)
    fall_m = -integrate.cumulative_trapezoid(speed_m_s - speed_m_s.mean(), whole_step_s).min()
    mean_rate, peak_rate = slopes_up_to(FINE_S[first], 0.8)
    planted = {
        "impact_peak": (force_bw[first], 0.01),
        "loading_rate": (mean_rate, 0.02),
        "peak_loading_rate": (peak_rate, 0.02),
        "braking_impulse": (0.3 * CONTACT_S / np.pi, 0.02),
        "propulsive_impulse": (0.3 * CONTACT_S / np.pi, 0.02),
        "cadence_steps_min": (60 / STEP_S, 0.005),
        "step_length_m": (3 * STEP_S, 0.005),
        # The low-pass spreads these sharp edges of stance outward by some milliseconds.
        "duty_factor": (CONTACT_S / STEP_S / 2, 0.08),
        "vertical_stiffness_kn_m": (force_bw.max() * WEIGHT_N / fall_m / 1000, 0.1),
    }
    for name, (value, tolerance) in planted.items():
        assert found[name] == pytest.approx(value, rel=tolerance), name
    assert found.flight_time_s == pytest.approx(STEP_S - CONTACT_S, abs=0.02)
    assert (cycles.loading_rate.units, cycles.braking_impulse.units) == ("BW/s", "BW s")
    braking = cycles.anteroposterior_trough if forward > 0 else cycles.anteroposterior_peak
    assert braking.long_name.startswith("braking peak")
    assert not {"double_support_s", "first_peak"} & set(cycles)


def test_a_step_without_an_impact_peak_is_loaded_up_to_13_percent_of_stance():
    cycles = run(impact=0)
    assert cycles.impact_peak.isnull().all()
    assert cycles.loading_rate.median() == pytest.approx(slopes_up_to(0.13 * CONTACT_S, 0)[0], rel=0.04)


def test_drift_moves_the_impact_peak_but_not_its_corrected_copy_or_the_loading_rate():
    steady, drifting = run(), run(drift_n=400)
    assert drifting.impact_peak[-1] - steady.impact_peak[-1] > 0.5
    np.testing.assert_allclose(drifting.impact_peak_aerial, steady.impact_peak, rtol=0.01)
    np.testing.assert_allclose(drifting.loading_rate, steady.loading_rate, rtol=0.01)
    assert {f"{name}_aerial" for name in DEFINED if name in drifting} <= set(drifting)


@pytest.mark.parametrize(
    ("options", "note"),
    [({"rate_hz": 100}, "200 Hz or more, not 100 Hz"), ({"rate_hz": 300, "impact": {"cutoff_hz": 150}}, "Lower the")],
)
def test_impacts_that_the_rate_cannot_support_are_left_out_with_a_note(options, note):
    since_s = (np.arange(8 * options["rate_hz"]) / options["rate_hz"] - 0.05) % STEP_S
    cycles = gaitdrift.force_cycles(WEIGHT_N * stance_bw(since_s, 0.8), options.pop("rate_hz"), **options)
    assert not {"impact_peak", "loading_rate", "peak_loading_rate"} & set(cycles)
    assert "flight_time_s" in cycles
    assert any(note in each for each in json.loads(cycles.notes))


def test_an_impact_above_the_active_peak_is_said():
    assert "not their active peak" in run(impact=2).notes
    assert "active peak" not in run().notes


def test_the_fields_name_for_a_measure_leads_to_ours_and_a_forefoot_striker_is_named():
    recordings = [run(impact, subject=subject) for subject, impact in enumerate((0, 0.7, 0.8))]
    with pytest.raises(ValueError, match='The active peak is called "vertical_peak"'):
        gaitdrift.compare(recordings, design={"primary": "active_peak"})
    assert "left out of the tests of impact peak: 0/all." in repr(gaitdrift.compare(recordings))


def walking_bw(since_s, dip):
    phase = np.pi * np.clip(since_s / 0.7, 0, 1)
    return 1.1 * np.sin(phase) + dip * np.sin(3 * phase) + 0.15 * dip * np.sin(2 * phase)


def test_a_simulated_walk_gives_its_planted_values():
    times_s = np.arange(12000) / 1000
    belts_n = [WEIGHT_N * walking_bw((times_s - delay_s) % 1.1, 0.3) for delay_s in (0.1, 0.62)]
    found = as_table(gaitdrift.force_cycles(belts_n, 1000, 70)).groupby("plate").median(numeric_only=True)
    fine_s = np.linspace(0, 0.7, 7001)
    force_bw = walking_bw(fine_s, 0.3)
    first, second = signal.find_peaks(force_bw)[0]
    rise_s = np.ptp(np.interp([0.2 * force_bw[first], 0.8 * force_bw[first]], force_bw[:first], fine_s[:first]))
    planted = [force_bw[first], force_bw[first:second].min(), force_bw[second], 0.6 * force_bw[first] / rise_s]
    np.testing.assert_allclose(found[["first_peak", "valley", "second_peak", "loading_rate"]], [planted] * 2, rtol=0.01)
    np.testing.assert_allclose(found.step_time_s, [0.52, 0.58], atol=0.002)
    np.testing.assert_allclose(found.double_support_s, [0.12, 0.18], atol=0.01)
    assert not {"flight_time_s", "impact_peak"} & set(found)
    assert gait_by_shape(force_dataset(np.array(belts_n)[:, None], ["1", "2"], ["vertical"], 1000)) == "walking"


def test_a_walkway_gives_double_support_and_one_hump_no_valley():
    times_s, settings = np.arange(2000) / 1000, Settings()
    plates_n = np.array([[WEIGHT_N * walking_bw(times_s - delay_s, 0)] for delay_s in (0.3, 0.85)])
    force = force_dataset(plates_n, ["1", "2"], ["vertical"], 1000)
    cycles = pooled_cycles([stance_cycles(segment(force, settings)[0].assign_attrs(trial="1"), force, "walking")])
    np.testing.assert_allclose(cycles.double_support_s, [np.nan, 0.15], atol=0.01)
    assert cycles.valley.isnull().all()
    assert cycles.loading_rate.notnull().all()


def test_a_declared_mediolateral_force_is_analysed_with_both_feet_alike():
    times_s = np.arange(8000) / 1000
    loads_n = [WEIGHT_N * walking_bw((times_s - delay_s) % 1.1, 0.3) for delay_s in (0.1, 0.65)]
    plates_n = np.array([[load_n, sign * 0.05 * load_n] for load_n, sign in zip(loads_n, (1, -1), strict=True)])
    raw = force_dataset(plates_n, ["left", "right"], ["vertical", "mediolateral"], 1000)
    declared = Settings(plates={"left": {"vertical": 1, "mediolateral": 2}})
    force = filtered(raw, declared, "")
    cycles = with_feet_alike(stance_cycles(segment(force, declared, raw)[0], force))
    np.testing.assert_allclose(cycles.mediolateral_trough, -0.05 * cycles.vertical_peak, rtol=1e-6)
    np.testing.assert_allclose(cycles.mediolateral, -0.05 * cycles.vertical, atol=1e-6)
    assert not component_notes(declared)
    assert "`components` does not list it" in component_notes(declared.changed({"components": ["vertical"]}))[0]


def measured(raw, settings):
    force = filtered(raw, settings, "").assign_attrs(raw.attrs)
    stances = segment(force, settings, raw)[0].assign_attrs(speed_m_s=3.5)
    return as_table(stance_cycles(stances, force, settings.gait, impact_force(raw, force, settings)))


def lowpassed(force_n, cutoff_hz):
    return signal.filtfilt(*signal.butter(5, cutoff_hz, fs=300), force_n)


def plain_rates(force_n, end, rate_hz):
    high = np.argmax(force_n >= 0.8 * force_n[end])
    low = np.flatnonzero(force_n[:high] < 0.2 * force_n[end])[-1] + 1
    return (force_n[high] - force_n[low]) / (high - low) * rate_hz, np.diff(force_n[low : high + 1]).max() * rate_hz


def plain_running(table, steps):
    """Step by step from the file's own columns, with the plate's mean force as the runner's weight."""
    impacts_n = signal.resample_poly(lowpassed(table.Fy, 50), 10, 1, window=("kaiser", 12))
    vertical_n, fore_aft_n = lowpassed(table.Fy, 20), lowpassed(table.Fx, 20)
    firsts, lasts = (np.rint(steps[name].to_numpy() * 300).astype(int) for name in ("start_s", "end_s"))
    mass_kg = table.Fy[firsts[0] : firsts[-1]].mean() / g
    for first, last, following, again in zip(firsts, lasts, firsts[1:], firsts[2:], strict=False):
        stance_n = impacts_n[10 * first : 10 * last + 1]
        peaks = signal.find_peaks(stance_n, height=0.25 * stance_n.max())[0]
        has_impact, onset = len(peaks) > 1 and peaks[0] <= 0.3 * stance_n.size, np.argmax(stance_n > 20)
        end = peaks[0] if has_impact else round(onset + 0.13 * (stance_n.size - onset))
        step_n = vertical_n[first : following + 1] * (np.arange(first, following + 1) <= last)
        speed_m_s = integrate.cumulative_trapezoid(step_n / mass_kg - g, dx=1 / 300, initial=0)
        fall_m = -integrate.cumulative_trapezoid(speed_m_s - speed_m_s.mean(), dx=1 / 300).min()
        yield dict(zip(("loading_rate", "peak_loading_rate"), plain_rates(stance_n, end, 3000), strict=True)) | {
            "impact_peak": stance_n[end] if has_impact else np.nan,
            "braking_impulse": -fore_aft_n[first : last + 1].clip(max=0).sum() / 300,
            "propulsive_impulse": fore_aft_n[first : last + 1].clip(min=0).sum() / 300,
            "vertical_stiffness_kn_m": step_n.max() / fall_m / 1000,
            "stride_time_s": (again - first) / 300,
            "step_time_s": (following - first) / 300,
            "step_length_m": 3.5 * (following - first) / 300,
            "flight_time_s": (following - last) / 300,
            "duty_factor": (last - first) / (again - first),
            "cadence_steps_min": 120 * 300 / (again - first),
        }


@pytest.fixture(scope="module")
def runners(mirror):
    """Each step of the 28 runners at 3.5 m/s: as measured, and by the plain computation."""
    info = pd.read_excel(mirror / "fukuchi2017/RBDSinfo.xlsx", sheet_name=3).groupby("Subject").first()
    ours, plain = {}, {}
    for subject in info.index:
        raw = read_rbds(path := mirror / f"fukuchi2017/RBDS{subject:03}runT35forces.txt")
        assert gait_by_shape(raw) == "running"
        steps = measured(raw, Settings(gait="running"))
        strikes = {"left": info.LFSI35[subject], "right": info.RFSI35[subject]}
        ours[subject] = steps.assign(strike=steps.side.map(strikes))[:-2]
        plain[subject] = pd.DataFrame(plain_running(table := pd.read_csv(path, sep="\t"), steps))
        # The plain computation takes our edges of stance, so the steps are also counted without them.
        peaks = signal.find_peaks(lowpassed(table.Fy, 6), height=800)[0]
        assert steps.cadence_steps_min.mean() == pytest.approx(60 * 300 / np.diff(peaks).mean(), rel=0.005)
    return pd.concat(ours), pd.concat(plain)


def test_the_runners_measures_agree_with_a_plain_computation(runners):
    ours, plain = runners
    assert (ours.impact_peak.isna() == plain.impact_peak.isna()).mean() > 0.98
    for name in plain:
        errors = (ours[name] / plain[name] - 1).dropna()
        assert len(errors) > (0.4 if name == "impact_peak" else 0.98) * len(ours)
        assert errors.abs().median() < 0.01, name
        assert errors.groupby(level=0).mean().abs().max() < 0.03, name


def test_rearfoot_strikers_have_impact_peaks_more_often(runners):
    ours = runners[0].rename_axis(["runner", "step"])
    shares = ours.groupby(["strike", "runner", "side"]).impact_peak.agg(lambda peaks: peaks.notna().mean())
    assert shares["Rearfoot"].median() > 0.5 > shares["Forefoot"].median()
    assert stats.mannwhitneyu(shares["Rearfoot"], shares["Forefoot"], alternative="greater").pvalue < 0.05


def test_a_real_walk_agrees_with_a_plain_computation(mirror):
    path = mirror / "fukuchi2018/WBDS04walkT05grf.txt"
    raw = read_recording("force", [path], ReadOptions(sampling_rate_hz=300))[0]
    steps, table = measured(raw, Settings()).sort_values("start_s"), pd.read_csv(path, sep="\t")
    assert gait_by_shape(raw) == "walking"
    np.testing.assert_allclose(steps.double_support_s[1:], (steps.end_s.shift() - steps.start_s)[1:])
    for step in steps.itertuples():
        force_n = lowpassed(table[f"Fy{step.plate}"], 20)[round(300 * step.start_s) : round(300 * step.end_s) + 1]
        half = force_n.size // 2
        first, second = force_n[:half].argmax(), half + force_n[half:].argmax()
        plain = force_n[first], force_n[first:second].min(), force_n[second]
        assert (step.first_peak, step.valley, step.second_peak) == pytest.approx(plain, rel=0.005)
        fine_n = np.interp(np.arange(10 * first + 1) / 10, np.arange(force_n.size), force_n)
        assert step.loading_rate == pytest.approx(plain_rates(fine_n, -1, 3000)[0], rel=0.05)


def test_the_page_of_measures_has_every_definition_and_source():
    page = " ".join((ROOT / "docs/measures.md").read_text().split())
    for name, each in DEFINED.items():
        assert f"| `{name}` | {each.label} | {each.units} | {each.definition}" in page
        assert not each.source or each.source in SOURCES
    assert all(reference in page for reference in SOURCES.values())
