"""The timing of strides, from planted gait events."""

import numpy as np
import pandas as pd
import pytest

from gaitdrift.cycles.events import stance_timing, stride_timing

# Each event's time in a stride of 1 s, and the measures of the right and of the left foot that follow.
WALK = {("right", "contact"): 0, ("left", "off"): 0.12, ("left", "contact"): 0.45, ("right", "off"): 0.6}
RUN = {("right", "contact"): 0, ("right", "off"): 0.3, ("left", "contact"): 0.45, ("left", "off"): 0.8}
OF_BOTH = {"stride_time_s": (1, 1), "cadence_steps_min": (120, 120), "step_time_s": (0.45, 0.55)}
OF_WALK = {"contact_time_s": (0.6, 0.67), "swing_time_s": (0.4, 0.33), "duty_factor": (0.6, 0.67)}
OF_RUN = {"contact_time_s": (0.3, 0.35), "swing_time_s": (0.7, 0.65), "duty_factor": (0.3, 0.35)}


def planted(gait):
    rows = [(stride + at_s, *kind) for stride in range(20) for kind, at_s in gait.items()]
    return pd.DataFrame(rows, columns=["time_s", "side", "event"])


@pytest.mark.parametrize(
    ("gait", "expected"),
    [(WALK, OF_WALK | {"double_support_s": (0.12, 0.15)}), (RUN, OF_RUN | {"flight_time_s": (0.15, 0.2)})],
)
def test_each_foot_has_its_planted_timing(gait, expected):
    strides = stride_timing(planted(gait).sample(frac=1, random_state=0))
    assert set(strides.columns[4:]) == {*expected, *OF_BOTH}
    strides = strides[strides.reason == ""]
    assert len(strides) == 38
    known = (strides[name].to_numpy() for name in ("start_s", "contact_time_s", "stride_time_s", "side"))
    of_stances = stance_timing(*known, np.ones(38, dtype=bool))
    assert set(of_stances) == {*expected, *OF_BOTH}
    for name, (right, left) in (expected | OF_BOTH).items():
        np.testing.assert_allclose(strides[name], np.where(strides.side == "right", right, left))
        np.testing.assert_allclose(of_stances[name][1:-1], strides[name][1:-1])


def test_a_late_contact_changes_only_its_own_foots_stride_times():
    events = planted(WALK)
    events.loc[40, "time_s"] += 0.05
    strides = stride_timing(events).dropna().groupby("side").stride_time_s
    np.testing.assert_allclose(strides.get_group("left"), 1)
    np.testing.assert_allclose(strides.get_group("right")[9:11], [1.05, 0.95])


@pytest.mark.parametrize("gait", [WALK, RUN])
@pytest.mark.parametrize("row", range(40, 44))
@pytest.mark.parametrize("fault", ["missed", "doubled"])
def test_a_faulty_event_costs_its_own_stride_and_no_other(gait, row, fault):
    events = planted(gait)
    at_s = events.time_s[row]
    doubled = pd.concat([events, events.loc[[row]].assign(time_s=at_s + 0.02)])
    strides = stride_timing(events.drop(row) if fault == "missed" else doubled).dropna(subset="end_s")
    touched = (strides.start_s <= at_s) & (strides.end_s > at_s)
    own = touched & (strides.side == events.side[row])
    assert own.sum() == 1
    assert strides[own].iloc[:, 4:].isna().all(axis=None)
    assert strides[~touched].notna().all(axis=None)
    assert ((strides.reason != "") == own).all()
    sound = stride_timing(events).set_index("start_s").loc[strides.start_s[~own]]
    assert not (np.abs(strides[~own].iloc[:, 4:].to_numpy() - sound.iloc[:, 3:].to_numpy()) > 1e-9).any()


def test_one_foots_contacts_give_strides_but_none_across_a_pause():
    events = planted(WALK).query("side == 'left' and event == 'contact' and not 8 < time_s < 11")
    strides = stride_timing(events)
    assert list(strides.columns[4:]) == ["stride_time_s", "cadence_steps_min"]
    np.testing.assert_allclose(strides.stride_time_s.dropna(), np.ones(15))
    assert stride_timing(events[:0]).empty
