import ezc3d
import numpy as np
import pytest

from c3d_files import CHANNELS, DEC, INTEL, MIPS, write_c3d
from gaitdrift.errors import InputError
from gaitdrift.io.formats.c3d_file import open_c3d
from gaitdrift.io.formats.c3d_plates import compute_plate
from gaitdrift.io.formats.opening import read_table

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
