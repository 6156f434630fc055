"""Forces in Visual3D's text export, written from its documentation."""

from itertools import zip_longest

import numpy as np
import pytest

from gaitdrift.commands.proposing.kinds import guess_kind
from gaitdrift.errors import InputError
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.readers.cutting_force import read_force_of
from gaitdrift.options.settings import ReadOptions
from lab_files import curve, read, save, text_of, walking

TIME, FORE_AFT, VERTICAL, SIDEWAYS = walking()
FORCES = [SIDEWAYS, FORE_AFT, VERTICAL]


def signal(name, kind, values, folder="ORIGINAL", trial="walk", components="XYZ"):
    pairs = zip(components, np.atleast_2d(values), strict=False)
    return [[f"C:\\lab\\{trial}.c3d", name, kind, folder, component, *each] for component, each in pairs]


def clock(name="ANALOGTIME", times_s=TIME, **how):
    return signal(name, "FRAME_NUMBERS", times_s, **how)


def export(path, columns):
    items = ["", "", "", "", "ITEM", *range(1, max(map(len, columns)) - 4)]
    return save(path, text_of(zip_longest(items, *columns, fillvalue=""), "\t"))


PLATE = signal("FP1", "FORCE", FORCES)
CENTRE = signal("FP1", "COFP", [0.1 + 0 * TIME, TIME % 1.1, 0 * TIME])
LAYOUTS = {
    "time first": clock() + PLATE,
    "time last": PLATE + clock(),
    "the points' time too": clock("TIME", TIME[::4]) + clock() + PLATE,
    "at the points' rate": clock("ANALOGTIME", np.arange(2 * TIME.size) / 400) + clock("TIME") + PLATE,
    "derived": clock("DERIVEDTIME") + signal("GRF", "DERIVED", FORCES),
    "centre and moment": clock() + CENTRE + signal("FP1", "FREEMOMENT", [0 * TIME, 0 * TIME, SIDEWAYS]) + PLATE,
    "numbered components": clock(components="0") + signal("FP1", "FORCE", FORCES, components="012"),
    "a processed copy": clock() + PLATE + signal("FP1", "FORCE", 0.9 * np.array(FORCES), "PROCESSED"),
    "analog channels": clock() + [signal(f"F{axis}1", "ANALOG", FORCES[n])[0] for n, axis in enumerate("xyz")],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_clock_is_time_and_the_plate_is_force(tmp_path, layout):
    path = export(tmp_path / "a.txt", LAYOUTS[layout])
    recording, _ = read("force", path)
    assert (recording.sampling_rate_hz, recording.sizes["plate"]) == (200, 1)
    found_n = recording.force.sel(component=["mediolateral", "anteroposterior", "vertical"])[0, :, : TIME.size]
    np.testing.assert_allclose(found_n, FORCES, atol=1e-3)
    assert guess_kind(path).kind == "force"


def test_two_belts_and_their_start(tmp_path):
    other = np.array(walking(shift=0.5))[[3, 1, 2]]
    path = export(tmp_path / "a.txt", clock(times_s=TIME + 3) + PLATE + signal("FP2", "FORCE", other))
    recording, start_s = read_force_of(path, ReadOptions(), "lab")
    np.testing.assert_allclose(recording.force.sel(component="vertical"), [VERTICAL, other[2]], atol=1e-3)
    assert start_s == 3


def test_the_points_time_does_not_time_a_faster_force(tmp_path):
    path = export(tmp_path / "a.txt", clock("TIME", TIME[::4]) + PLATE)
    with pytest.raises(InputError, match="no time column and no rate"):
        read("force", path)
    assert read("force", path, sampling_rate_hz=200)[0].sizes["time"] == TIME.size


def test_trials_side_by_side_are_not_plates(tmp_path):
    second = clock(trial="run") + signal("FP1", "FORCE", FORCES, trial="run")
    with pytest.raises(InputError, match=r"the trials run.* walk side by side"):
        read("force", export(tmp_path / "a.txt", clock() + PLATE + second))


def test_a_processed_copy_can_be_chosen(tmp_path):
    path = export(tmp_path / "a.txt", LAYOUTS["a processed copy"])
    assert read_table(path).full_name(7) == "FP1 PROCESSED copy Force Z"
    recording, _ = read("force", path, plates={"1": {"vertical": "FP1 PROCESSED copy Force Z"}})
    np.testing.assert_allclose(recording.force[0, 0], 0.9 * VERTICAL, atol=1e-3)


def test_time_normalised_forces_are_curves(tmp_path):
    columns = [each for trial in "abc" for each in signal("FP1", "FORCE", [curve(101, 800)] * 3, trial=trial)]
    assert guess_kind(export(tmp_path / "a.txt", columns)).kind == "waveforms"


def test_curves_go_by_the_clock_of_their_own_rate(tmp_path):
    columns = clock("TIME", TIME[::4]) + clock() + PLATE + signal("RHS", "EVENT_LABEL", 0.22 + 1.1 * np.arange(5))
    recording, _ = read("waveforms", export(tmp_path / "a.txt", columns), columns={"curve": "FP1 Z"}, cut="events")
    assert recording.sampling_rate_hz == 200


def test_columns_in_another_order(tmp_path):
    rows = [line.split("\t") for line in export(tmp_path / "a.txt", clock() + PLATE).read_text().splitlines()]
    recording, _ = read("force", save(tmp_path / "b.txt", text_of([row[::-1] for row in rows], "\t")))
    assert recording.sampling_rate_hz == 200
    np.testing.assert_allclose(recording.force.sel(component="vertical")[0], VERTICAL, atol=1e-3)
