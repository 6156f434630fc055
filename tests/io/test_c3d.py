import ezc3d
import numpy as np
import pytest

from c3d_files import CHANNELS, CORNERS, DEC, INTEL, MIPS, trial_group, write_c3d, write_points
from gaitdrift.errors import InputError
from gaitdrift.io.formats.c3d_file import open_c3d
from gaitdrift.io.formats.c3d_plates import compute_plate
from gaitdrift.io.formats.opening import read_table
from lab_files import walking

RNG = np.random.default_rng(0)


def loads(kind, samples=200):
    return RNG.uniform(100, 400, (CHANNELS[kind], samples)).astype("f4")


def assert_like_ezc3d(path):
    for number, theirs in enumerate(ezc3d.c3d(str(path), extract_forceplat_data=True)["data"]["platform"]):
        ours, loaded = compute_plate(open_c3d(path), number), np.linalg.norm(theirs["force"], axis=0) > 100
        np.testing.assert_allclose(ours.force, theirs["force"], atol=1e-3)
        np.testing.assert_allclose(ours.centre_m[:, loaded], theirs["center_of_pressure"][:, loaded] / 1000, atol=1e-5)


@pytest.mark.parametrize("processor", [INTEL, DEC])
@pytest.mark.parametrize("kind", [2, 3, 4])
def test_plates_are_ezc3ds(tmp_path, kind, processor):
    matrix = np.eye(6)[..., None] + RNG.uniform(0, 0.1, (6, 6, 1)) if kind == 4 else None
    assert_like_ezc3d(write_c3d(tmp_path / "a.c3d", loads(kind), [kind], processor=processor, CAL_MATRIX=matrix))


def test_real_plates_and_points_are_ezc3ds(mirror):
    for path in mirror.glob("fukuchi2018/*.c3d"):
        assert_like_ezc3d(path)
        points = ezc3d.c3d(str(path))["data"]["points"][:3, [0, 5]]
        np.testing.assert_allclose(open_c3d(path).points([0, 5]), points.swapaxes(0, 1), atol=1e-3)


@pytest.mark.parametrize("kind", [1, 5, 6, 7])
def test_other_types_give_what_their_plain_twins_do(tmp_path, kind):
    """Each records the forces of a type 3 plate through a matrix of its own."""
    sensors = loads(3).astype(float)
    totals = np.array([sensors[:2].sum(0), sensors[2:4].sum(0), sensors[4:].sum(0), *sensors[:3]])
    corners = np.stack([np.repeat(sensors[:2], 2, 0) / 2, sensors[[2, 3, 3, 2]] / 2, sensors[4:]], 1).reshape(12, -1)
    meant = {1: totals, 5: totals, 6: corners, 7: sensors}[kind]
    matrix = np.eye(len(meant), CHANNELS[kind]) + RNG.uniform(0, 0.1, (len(meant), CHANNELS[kind])) * (kind != 1)
    paths = write_c3d(tmp_path / "a.c3d", np.linalg.pinv(matrix) @ meant, [kind], CAL_MATRIX=matrix[..., None])
    ours, twin = (compute_plate(open_c3d(path), 0) for path in (paths, write_c3d(tmp_path / "b.c3d", sensors, [3])))
    np.testing.assert_allclose(ours.force, twin.force, atol=1e-2)
    if kind > 5:
        np.testing.assert_allclose(ours.centre_m, twin.centre_m, atol=1e-5)


def test_all_processors_hold_the_same_numbers(tmp_path):
    analogs = loads(2)
    for processor in (INTEL, DEC, MIPS):
        c3d = open_c3d(write_c3d(tmp_path / f"{processor}.c3d", analogs, [2], processor=processor))
        np.testing.assert_array_equal(c3d.analog(4), analogs[4])


def test_a_trial_longer_than_the_header_can_count_is_read_whole(tmp_path):
    analogs = loads(2, 700_010)
    np.testing.assert_array_equal(open_c3d(write_c3d(tmp_path / "a.c3d", analogs, [2])).analog(2), analogs[2])


def test_the_zero_is_taken_unless_somebody_stands_there(tmp_path):
    analogs = np.zeros((6, 400))
    analogs[2] = -25 - 700 * np.maximum(np.sin(np.linspace(-np.pi, 3 * np.pi, 400)), 0)
    empty, stood_on = (
        read_table(write_c3d(tmp_path / "a.c3d", analogs, [2], ZERO=each)) for each in ([1, 5], [13, 17])
    )
    assert (np.abs(empty.columns[2][:50]).max(), empty.notes) == (0, [])
    assert stood_on.columns[2][0] == 25
    assert "loaded in frames 13 to 17" in stood_on.notes[0]


@pytest.mark.parametrize(
    ("kind", "spoilt", "cause"),
    [
        (4, {}, "CAL_MATRIX is missing"),
        (4, {"CAL_MATRIX": np.zeros((6, 6, 1))}, "all zeros"),
        (11, {}, "type 11"),
        (2, {"CHANNEL": np.arange(4, 10)[:, None]}, "a channel that the file lacks"),
    ],
)
def test_a_plate_that_cannot_be_computed_is_an_error(tmp_path, kind, spoilt, cause):
    with pytest.raises(InputError, match=f"plate 1 cannot be computed: .*{cause}"):
        read_table(write_c3d(tmp_path / "a.c3d", loads(2), [kind], **spoilt))


def test_parameters_that_each_claim_the_rest_of_the_file_are_refused(tmp_path):
    """Each would be read in full, which takes a time that grows with the square of their number."""
    sound = write_c3d(tmp_path / "a.c3d", loads(2), [2]).read_bytes()
    entry = b"\x01\x01A" + bytes([7, 0, 255, 3, 1, 255, 255])  # 255 × 255 texts, and the next entry right after
    (tmp_path / "a.c3d").write_bytes(sound[:516] + (entry * len(sound))[: len(sound) - 516])
    with pytest.raises(InputError, match="it is damaged"):
        read_table(tmp_path / "a.c3d")


def knee(frames):
    return {"LKneeAngles": RNG.uniform(1, 60, (3, frames))}


def read_points(tmp_path, frames=1000, **how):
    return read_table(write_points(tmp_path / "a.c3d", knee(frames), 100, **how), model=True)


@pytest.mark.parametrize("used", [1092, 255])
def test_events_past_the_255th_are_read(tmp_path, used):
    strikes_s = 0.5 + 1.1 * np.arange(273)
    kinds = [
        ("Left", "Foot Strike", 0),
        ("Right", "Foot Off", 0.1),
        ("Right", "Foot Strike", 0.5),
        ("Left", "Off", 0.7),
    ]
    events = [(side, label, at + later_s) for at in strikes_s for side, label, later_s in kinds]
    table = read_points(tmp_path, events=events, more={"EVENT": {"USED": used}})
    np.testing.assert_allclose([table.contacts["left"], table.contacts["right"] - 0.5], [strikes_s] * 2, atol=1e-4)
    assert table.notes == []


def test_contexts_that_begin_past_the_255th_event_stay_with_their_labels(tmp_path):
    table = read_points(tmp_path, events=[("", "Note", 1)] * 255 + [("Left", "Foot Strike", 3)])
    assert {side: list(times_s) for side, times_s in table.contacts.items()} == {"left": [3]}


def test_events_that_are_counted_but_missing_are_noted(tmp_path):
    table = read_points(tmp_path, events=[("", "RHS", 1)] * 255, more={"EVENT": {"USED": 400}})
    assert "counts 400 events, but the file holds only 255" in table.notes[0]


def test_channels_and_points_past_the_255th_keep_their_labels_and_scales(tmp_path):
    counts, scales, offsets = RNG.integers(0, 4096, (300, 20)), np.arange(1.0, 301), np.arange(300) + 2000
    analog = {"SCALE": scales, "OFFSET": offsets, "UNITS": ["V"] * 299 + ["N"]}
    table = read_table(write_c3d(tmp_path / "a.c3d", counts, [2], more={"ANALOG": analog}))
    column = table.names.index("C299")
    np.testing.assert_array_equal(table.numbers([column])[0], (counts[299] - 2299) * 300)
    assert table.unit(column) == "N"
    points = {f"P{number}": RNG.uniform(1, 60, (3, 5)) for number in range(300)}
    table = read_table(write_points(tmp_path / "b.c3d", points, 100), model=True)
    np.testing.assert_allclose(table.numbers([table.find("P299 Y", "")])[0], points["P299"][1], rtol=1e-6)


MARKS = [("RHS1", 0.5), ("LHS", 1.0), ("RTO", 1.2), ("RHS2", 1.6), ("LHS", 2.1)]


@pytest.mark.parametrize("processor", [INTEL, DEC, MIPS])
def test_events_in_the_header_are_read(tmp_path, processor):
    table = read_points(tmp_path, marks=MARKS, processor=processor)
    np.testing.assert_allclose([table.contacts["right"], table.contacts["left"]], [[0.5, 1.6], [1, 2.1]], atol=1e-6)
    if processor == INTEL:
        theirs = ezc3d.c3d(str(table.path))["header"]["events"]
        assert [label.strip() for label in theirs["events_label"][:5]] == [label for label, _ in MARKS]
        np.testing.assert_allclose(theirs["events_time"][:5], [time_s for _, time_s in MARKS], atol=1e-6)


@pytest.mark.parametrize(("written_from_s", "said"), [(0, "from that start"), (20, "from frame 1")])
def test_the_headers_events_in_a_cropped_trial(tmp_path, written_from_s, said):
    table = read_points(tmp_path, first_frame=2001, marks=[(label, at + written_from_s) for label, at in MARKS])
    np.testing.assert_allclose(table.contacts["right"], [20.5, 21.6], atol=1e-5)
    assert said in table.notes[0]


@pytest.mark.parametrize("first_frame", [1, 31])
def test_an_event_in_both_the_header_and_the_group_counts_once(tmp_path, first_frame):
    events = [("Right", "Foot Strike", at) for at in (1.6, 2.7)]
    table = read_points(tmp_path, first_frame=first_frame, marks=MARKS, events=events)
    np.testing.assert_allclose(table.contacts["right"], [0.5, 1.6, 2.7], atol=1e-6)


def walking_counts():
    """A plate's six channels at 20 counts a newton."""
    _, fore_aft, vertical, sideways = walking()
    return np.rint(20 * np.array([fore_aft, sideways, -vertical, sideways, fore_aft, 0 * vertical])).astype(int)


@pytest.mark.parametrize("stored_as", [int, float])
@pytest.mark.parametrize(("zero", "offset"), [(32768, 32768), (32767, 32767), (33000, 33000), (32768, 0), (0, 0)])
@pytest.mark.parametrize("is_stated", [True, False])
def test_unsigned_samples_give_the_force_of_signed_ones(tmp_path, stored_as, zero, offset, is_stated):
    analog = {"SCALE": [0.05] * 6, "OFFSET": [offset] * 6} | ({"FORMAT": "UNSIGNED"} if is_stated and zero else {})
    path = write_c3d(tmp_path / "a.c3d", (walking_counts() + zero).astype(stored_as), [2], more={"ANALOG": analog})
    c3d = open_c3d(path)
    for channel, counts in enumerate(walking_counts()):
        np.testing.assert_allclose(c3d.analog(channel), (counts + zero - offset) / 20, rtol=1e-6)
    is_guess = not is_stated and (zero > 0 if stored_as is int else offset > 32767)
    assert ["looks unsigned" in note for note in read_table(path).notes] == [True] * is_guess


def test_a_trigger_does_not_make_signed_data_unsigned_but_an_even_split_stops(tmp_path):
    trigger = np.where(np.arange(1200) % 100 < 50, 32767, -32768)
    path = write_c3d(tmp_path / "a.c3d", np.vstack([walking_counts(), trigger]), [2])
    np.testing.assert_array_equal(open_c3d(path).analog(2), walking_counts()[2])
    with pytest.raises(InputError, match="no ANALOG:FORMAT, and 5 of its channels look signed but 5 unsigned"):
        read_table(write_c3d(path, np.vstack([walking_counts(), walking_counts() + 32768]), [2, 2]))


@pytest.mark.parametrize(
    ("first", "in_header"),
    [(70_001, (0xFFFF, 0xFFFF)), (70_001, (4465, 5464)), (70_001, (1, 1000)), (65_001, (65_001, 464))],
)
def test_a_trial_that_runs_past_frame_65535_keeps_its_start(tmp_path, first, in_header):
    how = {"more": trial_group(first, first + 999), "header": {"first_frame": in_header[0], "last_frame": in_header[1]}}
    table = read_table(write_c3d(tmp_path / "a.c3d", loads(2, 10_000), [2], 1000, **how))
    assert (table.start_s, table.columns[0].size, table.notes) == ((first - 1) / 100, 10_000, [])
    assert read_points(tmp_path, more=how["more"], **how["header"]).start_s == (first - 1) / 100


def test_a_trial_group_from_before_cropping_does_not_move_the_start(tmp_path):
    assert read_points(tmp_path, first_frame=501, more=trial_group(1, 90_000)).start_s == 5


@pytest.mark.parametrize(
    ("more", "last_frame"),
    [
        ({"POINT": {"FRAMES": 0xFFFF, "LONG_FRAMES": 70_001.0}}, None),
        ({"POINT": {"FRAMES": 70_001.0}}, None),
        ({"POINT": {"FRAMES": 0xFFFF}} | trial_group(1, 70_001), None),
        ({"POINT": {"FRAMES": 70_001 - 2**16}}, 70_001 - 2**16),
    ],
)
def test_each_way_to_count_over_65535_frames(tmp_path, more, last_frame):
    table = read_points(tmp_path, 70_001, more=more, last_frame=last_frame)
    assert (table.numbers([0]).size, table.notes) == (70_001, [])


@pytest.mark.parametrize("wrong", [600, 999, 1001, 1500, 40_000])
@pytest.mark.parametrize("place", ["the header", "POINT:FRAMES"])
def test_of_two_frame_counts_the_one_that_fits_the_size_is_taken(tmp_path, wrong, place):
    in_header, in_parameter = (wrong, 1000) if place == "the header" else (1000, wrong)
    how = {"more": {"POINT": {"FRAMES": in_parameter}}}
    forces = read_table(write_c3d(tmp_path / "b.c3d", loads(2, 10_000), [2], header={"last_frame": in_header}, **how))
    for table, rows in ((forces, 10_000), (read_points(tmp_path, last_frame=in_header, **how), 1000)):
        assert table.numbers([0]).size == rows
        assert f"{wrong:,} by {place}" in table.notes[0]


def test_a_file_that_fits_no_count_is_cut_off_or_has_frames_to_spare(tmp_path):
    path = write_c3d(tmp_path / "a.c3d", loads(2, 10_000), [2], header={"last_frame": 500})
    path.write_bytes(path.read_bytes()[:200_000])
    with pytest.raises(InputError, match="cut off at 200,000"):
        read_table(path)
    assert "but states 500" in read_points(tmp_path, last_frame=500).notes[0]


def test_of_rates_that_disagree_the_majority_is_taken(tmp_path):
    more = {"POINT": {"RATE": 120.0}, "ANALOG": {"RATE": 1200.0}}
    table = read_table(write_c3d(tmp_path / "a.c3d", loads(2), [2], 1000, more=more))
    assert table.rate_hz == 1200
    assert "100 by the header, 120 by POINT:RATE" in table.notes[0]


@pytest.mark.parametrize("signs", [(1, 1, 1), (-1, -1, -1), (1, 1, -1)])
@pytest.mark.parametrize("kind", [1, 2, 3, 4, 5, 6, 7])
def test_the_centre_of_pressure_is_where_the_force_acts(tmp_path, kind, signs):
    """The force acts 50 and -80 mm from the middle of a surface that is 40 mm above the sensors."""
    force, (a, b, z) = np.array([160.0, -120, 800]), (120.0, 200, -40)
    has_corners = kind in (3, 6, 7)
    if signs == (1, 1, -1) and not has_corners:
        a = b = 0.0  # otherwise this is the opposite vector of another plate
    moment = np.cross(np.add([50, -80, z], [0, 0, 0] if has_corners else [a, b, 0]), force)
    places = np.array([[120, 200], [-120, 200], [-120, -200], [120, -200]])
    shares = np.linalg.lstsq(np.array([[1] * 4, places[:, 1], -places[:, 0]]), [force[2], *moment[:2]])[0]
    meant = {1: [*force, 0.05, -0.08, 0], 6: np.ravel([[*force[:2] / 4, share] for share in shares])}.get(
        kind, [*np.repeat(force[:2] / 2, 2), *shares] if has_corners else [*force, *moment]
    )
    matrix = np.eye(len(meant), CHANNELS[kind])
    how = {"ORIGIN": np.multiply([a, b, z], signs)[:, None], "CAL_MATRIX": matrix[..., None]}
    how["more"] = {"ANALOG": {"UNITS": ["N"] * 3 + ["m"] * 3}} if kind == 1 else None
    path = write_c3d(tmp_path / "a.c3d", np.tile((matrix.T @ meant)[:, None], 20), [kind], **how)
    plate = compute_plate(open_c3d(path), 0)
    # The plate's x is the laboratory's y, and its y the laboratory's x.
    np.testing.assert_allclose(1000 * plate.centre_m[:, 0], CORNERS.mean(axis=1) + np.array([-80, 50, 0]), atol=1e-3)
    assert len(plate.notes) == (kind > 1 and signs[2] < 0)
    if kind in (2, 3, 4) and signs == (1, 1, 1):
        assert_like_ezc3d(path)
