"""Tables of gait events in their layouts, with planted timing and planted faults."""

import numpy as np
import pandas as pd
import pytest

from c3d_files import write_points
from gaitdrift.cycles import events as timing
from gaitdrift.errors import InputError
from gaitdrift.events.cycles import event_cycles
from lab_files import read, save, text_of

PHASES = {"RHS": 0, "LTO": 0.12, "LHS": 0.48, "RTO": 0.63}
VICON = {"HS": "Foot Strike", "TO": "Foot Off"}
STRIDES_S = np.random.default_rng(0).normal(1.2, 0.02, 40).round(2)


def planted(strides_s=STRIDES_S):
    """Each event's times, in a column of its own."""
    starts_s = 5 + np.cumsum(strides_s) - strides_s
    return pd.DataFrame({label: (starts_s + phase * strides_s).round(2) for label, phase in PHASES.items()})


def long(wide):
    return wide.melt(var_name="value", value_name="onset").dropna()[["onset", "value"]]


def cycles_of(tmp_path, table, **options):
    return event_cycles(read("events", save(tmp_path / "a.csv", table.to_csv(index=False)), **options)[0])


def with_sides(table):
    sides = table.value.str[0].map({"L": "Left", "R": "Right"})
    return pd.DataFrame({"Context": sides, "Name": table.value.str[1:].map(VICON), "Time (s)": table.onset})


def as_flags(wide):
    ticks = np.arange(6000)
    return pd.DataFrame({"time": ticks / 100} | {k: np.isin(ticks, np.rint(100 * v)) * 1 for k, v in wide.items()})


OTHERS = pd.DataFrame({"onset": [0.5, 7, 9], "value": ["9633791", "TRIG", "boundary"]})
CODES = {"right_contact": 1, "left_off": 2, "left_contact": 3, "right_off": 4}
LAYOUTS = {
    "unsorted, among others": (pd.concat([long(planted()), OTHERS]).sample(frac=1, random_state=0), {}),
    "in two spellings": (pd.concat([long(planted()[:30]), long(planted()[30:].rename(columns=str.lower))]), {}),
    "rows written twice": (pd.concat([long(planted())] * 2), {}),
    "a column an event": (planted(), {}),
    "in ms": ((1000 * planted()).add_suffix(" (ms)"), {}),
    "in frames": ((100 * planted()).round(), {"units": {"time": "frames"}, "sampling_rate_hz": 100}),
    "a column of sides": (with_sides(long(planted())), {}),
    "flags": (as_flags(planted()), {}),
    "codes": (long(planted().set_axis([1, 2, 3, 4], axis=1)), {"events": CODES}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_planted_strides(tmp_path, layout):
    table, options = LAYOUTS[layout]
    cycles = cycles_of(tmp_path, table, **options)
    right, wide = cycles.isel(cycle=cycles.side.values == "right"), planted()[:-1]
    assert cycles.accepted.all()
    assert cycles.sizes["cycle"] == 78
    np.testing.assert_allclose(right.start_s, wide.RHS)
    np.testing.assert_allclose(right.stride_time_s, STRIDES_S[:-1])
    np.testing.assert_allclose(right.double_support_s, wide.LTO - wide.RHS)
    np.testing.assert_allclose(right.contact_time_s, wide.RTO - wide.RHS)


def test_the_events_that_visual3d_exports_are_read(tmp_path):
    above = [
        ["", *["a.c3d"] * 4],
        ["", *PHASES],
        ["", *["EVENT_LABEL"] * 4],
        ["", *["ORIGINAL"] * 4],
        ["ITEM", *"XXXX"],
    ]
    text = text_of([*above, *([row + 1, *times_s] for row, times_s in enumerate(planted().to_numpy()))], "\t")
    cycles = event_cycles(read("events", save(tmp_path / "a.txt", text))[0])
    np.testing.assert_allclose(cycles.stride_time_s[::2], STRIDES_S[:-1])


def test_the_events_of_a_c3d_file_are_read(tmp_path):
    marks = with_sides(long(planted())).to_numpy().tolist()
    path = write_points(tmp_path / "a.c3d", {"RKneeAngles": np.ones((3, 50))}, 100, events=marks)
    cycles = event_cycles(read("events", path)[0])
    np.testing.assert_allclose(cycles.stride_time_s[::2], STRIDES_S[:-1], atol=1e-4)


@pytest.mark.parametrize("columns", [["RHS", "LTO", "LHS", "RTO"], ["RHS", "LHS"], ["RHS", "RTO"], ["RHS"]])
@pytest.mark.parametrize("phase", [0.02, 0.3, 0.55, 0.8, 0.9])
def test_an_extra_contact_anywhere_in_a_stride_costs_that_stride_alone(tmp_path, columns, phase):
    wide = planted()[columns]
    extra = pd.DataFrame({"onset": [wide.RHS[20] + phase * STRIDES_S[20]], "value": "RHS"})
    cycles = cycles_of(tmp_path, pd.concat([long(wide), extra]))
    lost = cycles.isel(cycle=~cycles.accepted.values)
    assert lost.reason.values.tolist() == [timing.DOUBLED_CONTACT]
    assert (lost.start_s.item(), lost.end_s.item()) == (wide.RHS[20], wide.RHS[21])


def test_a_pause_is_left_out_but_an_abrupt_change_is_not(tmp_path):
    strides_s = np.array([1.4] * 15 + [0.6, 0.7, 0.8, 0.9] + [1.0] * 10 + [1.65] + [1.0] * 10 + [9] + [1.0] * 10)
    cycles = cycles_of(tmp_path, planted(strides_s))
    right = cycles.isel(cycle=cycles.side.values == "right")
    assert np.flatnonzero(~right.accepted.values).tolist() == [40]
    assert right.reason.values[40] == timing.LONG_STRIDE


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        (long(1000 * planted()), {}, "cannot be a stride.*units.time"),
        (long(planted()), {"events": {"left_contact": "LIC"}}, 'no event "LIC".*LHS'),
        (long(planted()), {"events": {"left_contact": "LHS", "right_contact": "LHS"}}, "is both"),
        (long(planted().set_axis(list("abcd"), axis=1)), {}, "no event is named as the contact"),
    ],
)
def test_what_cannot_be_known_is_refused(tmp_path, table, options, said):
    with pytest.raises(InputError, match=said):
        cycles_of(tmp_path, table, **options)
