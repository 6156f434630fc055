"""`force_cycles`, on simulated force with known stances."""

import numpy as np
import pytest
import xarray as xr
from scipy.constants import g

import gaitdrift

pytestmark = pytest.mark.filterwarnings("error")


def running_n(peak_n=1750.0, seed=0):
    """Forty steps of 0.25 s, one every 0.36 s, at 1000 Hz."""
    step, since_contact_s = np.divmod(np.arange(14_400) / 1000 - 0.05, 0.36)
    rng = np.random.default_rng(seed)
    peaks_n = rng.normal(peak_n, 20, 41)[step.astype(int)]
    return peaks_n * np.sin(np.pi * np.minimum(since_contact_s / 0.25, 1)) + rng.normal(0, 2, step.size)


def test_each_stance_has_its_planted_measures():
    cycles = gaitdrift.force_cycles(running_n(), 1000, mass_kg=70, speed_m_s=3, filter={"cutoff_hz": 50})
    assert cycles.sizes == {"cycle": 40, "node": 101}
    assert cycles.accepted.all()
    np.testing.assert_allclose(cycles.start_s, 0.05 + 0.36 * np.arange(40), atol=0.004)
    planted = {"vertical_peak": 1750 / 70 / g, "stride_time_s": 0.72, "stride_length_m": 2.16}
    planted |= {"vertical_impulse": 1750 * 0.25 * 2 / np.pi / 70 / g}
    assert {name: float(cycles[name].mean()) for name in planted} == pytest.approx(planted, rel=0.015)
    # The filter spreads each end of a contact over a sample or two.
    assert (cycles.contact_time_s.mean(), cycles.swing_time_s.mean()) == pytest.approx((0.25, 0.47), abs=0.005)
    assert gaitdrift.force_cycles(running_n(), 1000).vertical.units == "N"


def test_the_plates_drift_is_gone_from_the_aerial_measures():
    cycles = gaitdrift.force_cycles(running_n() + np.linspace(0, 200, 14_400), 1000)
    rises_n = [
        np.polyfit(cycles.time_s / 14.4, cycles[name], 1)[0] for name in ("vertical_peak", "vertical_peak_aerial")
    ]
    assert rises_n == pytest.approx([200, 0], abs=25)


def test_a_stance_that_only_drift_removal_reveals_is_a_cycle_of_its_own():
    drifting_n = running_n() + np.linspace(0, 100, 14_400)
    cycles = gaitdrift.force_cycles(drifting_n, 1000, stance={"above": "zero"})
    assert cycles.accepted.sum() < 20
    assert cycles.accepted_aerial.sum() == 40
    assert float(cycles.contact_time_s_aerial.mean()) == pytest.approx(0.25, abs=0.02)


def test_recordings_can_be_listed_or_concatenated_and_given_a_measure_of_ones_own():
    recordings = [
        gaitdrift.force_cycles(
            running_n(1700 + 30 * subject + more, seed=subject + more), 1000, 70, subject=subject, condition=name
        )
        for subject in range(5)
        for name, more in (("a", 0), ("b", 100))
    ]
    whole = xr.concat(recordings, "cycle")
    whole["mid_stance"] = whole.vertical.sel(node=50, drop=True)
    listed, joined = (
        gaitdrift.compare(each).tests.query("variant == 'none'").set_index("measure") for each in (recordings, whole)
    )
    assert (
        listed.difference["vertical_peak"] == joined.difference["vertical_peak"] == pytest.approx(100 / 70 / g, rel=0.1)
    )
    assert joined.difference["mid_stance"] == pytest.approx(100 / 70 / g, rel=0.1)
    assert "mid_stance differs" in gaitdrift.compare(whole, {"primary": "mid_stance"}).answers.sentence[0]
    with pytest.raises(ValueError, match="is in BW and in N"):
        gaitdrift.compare([*recordings, gaitdrift.force_cycles(running_n(), 1000)])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((-running_n(), 1000), {}, "negative under load"),
        ((running_n() / 700, 1000), {}, "no whole stance above 30 N. Check that it is in N"),
        ((running_n()[:20], 1000), {}, "shape"),
        ((["a"] * 100, 1000), {}, "must hold numbers"),
        ((running_n(), 0), {}, "sampling_rate_hz is 0"),
        ((running_n(), 1000, -70), {}, "mass_kg is -70"),
        ((running_n(), 1000), {"filter": {"cutoff_hz": 600}}, "filter.cutoff_hz"),
        ((running_n(), 1000), {"cutoff_hz": 50}, "Did you mean `filter.cutoff_hz`"),
    ],
)
def test_bad_input_names_the_argument_and_the_cure(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        gaitdrift.force_cycles(*arguments, **options)
