"""The exports and binary files of wearable sensors."""

import struct
import sys
import zipfile
from datetime import datetime, timedelta
from functools import reduce
from operator import xor

import numpy as np
import pytest

from gaitdrift.errors import InputError
from lab_files import read, rows_of, save, text_of, trunk

TIME, *AXES = trunk()
NAMED = dict(zip(["Acc_X", "Acc_Y", "Acc_Z"], AXES, strict=True))
COUNTS = np.rint(256 * np.transpose(AXES)).astype("<i2")
ROW = np.arange(TIME.size)


def bare(*columns):
    return text_of(rows_of(dict(enumerate(columns)), header=False))


def geneactiv():
    head = "Device Type,GENEActiv\nMeasurement Frequency,100.0 Hz\nSubject Notes," + 200 * "\0" + "\nUnits,g\n"
    stamps = [f"2020-01-01 10:00:{row // 100:02}:{row % 100:02}0" for row in ROW]
    return head + "Additional information\n\n" + bare(stamps, *AXES, 0 * TIME, 0 * TIME, 30 + TIME / 100)


EXPORTS = {
    "padded header": geneactiv(),
    "angular rates first": bare(1.6e9 + TIME, *(90 * np.array(AXES[::-1]) - [[0], [0], [90]]), *AXES),
    "microseconds that wrap": {"PacketCounter": ROW, "SampleTimeFine": (10_000 * (ROW - 700)) % 2**32} | NAMED,
    "ticks of 0.1 ms": {"PacketCounter": ROW, "SampleTimeFine": 5000 + 100 * ROW} | NAMED,
    "milliseconds that wrap": {"time (ms)": (60_000 + 10 * ROW) % 2**16} | NAMED,
    "seconds that wrap": {"time": (60_000 + 10 * ROW) % 2**16 / 1000} | NAMED,
    "twelve bits that wrap": {"time (ms)": 10 * ROW % 2**12} | NAMED,
    "padded fields": "Device,\0\0X1\0\0,\n" + text_of({"time\0\0": TIME} | NAMED),
    "ActiLife": "--- Data File Created By ActiGraph GT3X+ at 100 Hz  Filter Normal ---\n-----\n" + bare(*AXES),
    "a byte that wraps": "// Update Rate: 100.0Hz\n" + text_of({"PacketCounter": ROW % 256} | NAMED, "\t"),
    "a device's own timestamp": {"Unit_7_TimestampSync_Unix": 1e9 + 10 * ROW} | NAMED,
}


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_gives_the_same_signal(tmp_path, export):
    recording, _ = read("accelerometer", save(tmp_path / "a.csv", EXPORTS[export]))
    assert recording.sampling_rate_hz == 100
    np.testing.assert_allclose(recording.acceleration, AXES)


def test_packets_lost_as_the_counter_wraps_are_a_gap(tmp_path):
    kept = np.delete(ROW, range(530, 540))
    content = {"PacketCounter": (65_000 + kept) % 2**16} | {name: each[kept] for name, each in NAMED.items()}
    recording, _ = read("accelerometer", save(tmp_path / "a.csv", content), sampling_rate_hz=100)
    np.testing.assert_allclose(recording.acceleration[0, kept], AXES[0][kept])


def test_any_other_counter_is_refused_with_a_cure_that_works(tmp_path):
    path = save(tmp_path / "a.csv", {"sample": ROW % 1000} | NAMED)
    with pytest.raises(InputError, match=r"set datasets.lab.columns.time to none"):
        read("accelerometer", path, sampling_rate_hz=100)
    recording, _ = read("accelerometer", path, sampling_rate_hz=100, columns={"time": "none"})
    np.testing.assert_allclose(recording.acceleration, AXES)


def test_a_row_number_is_no_axis(tmp_path):
    recording, _ = read("accelerometer", save(tmp_path / "a.csv", bare(ROW, *AXES)), sampling_rate_hz=100)
    np.testing.assert_allclose(recording.acceleration, AXES)


def test_counts_with_an_offset_are_refused(tmp_path):
    with pytest.raises(InputError, match="take off any offset"):
        read("accelerometer", save(tmp_path / "a.csv", bare(TIME, *(2048 + COUNTS.T))))


def test_an_actigraph_record_that_actfast_skips_gets_the_export_named(tmp_path):
    with pytest.raises(InputError, match=r"no raw acceleration.*ActiLife"):
        read("accelerometer", actigraph(tmp_path / "a.gt3x", bits=16))


def test_raw_counts_need_their_scale(tmp_path):
    path = save(tmp_path / "a.txt", bare(TIME, *COUNTS.T, ROW % 7, ROW % 5, ROW % 3).replace("\n", ";\n"))
    with pytest.raises(InputError, match=r"set datasets.lab.scale to the counts per g, probably 256"):
        read("accelerometer", path)
    with pytest.raises(InputError, match="scale says 1024"):
        read("accelerometer", path, scale=1024)
    np.testing.assert_allclose(read("accelerometer", path, scale=256)[0].acceleration, AXES, atol=0.002)


START = datetime(2020, 2, 29, 23, 59, 50)  # so that a day and a month end during the recording


def axivity(path, counts=COUNTS, times_s=TIME, layout="16 bits", fractions=False, lost=()):
    """A header, and then blocks of 512 bytes. The logger is set to 100 Hz, and samples at `times_s`."""
    size, code = {"16 bits": (80, 0x32), "10 bits": (120, 0x30), "with a gyroscope": (40, 0x62)}[layout]
    blocks = [(b"MD\xfc\x03".ljust(36, b"\0") + b"\x4a").ljust(1024, b"\0")]
    for number, first in enumerate(range(0, len(counts), size)):
        samples = counts[first : first + size].astype(int)
        if fractions:  # the clock is read at the block's last sample
            second, ticks = divmod(int(times_s[first + len(samples) - 1] * 2**15), 2**15)
            fraction, offset = 0x8000 | ticks, len(samples) - 1 - (100 * ticks >> 15)
        else:  # the first whole second from the block's start on
            second, fraction = int(np.ceil(times_s[first] - 1e-9)), 0
            offset = round((second - times_s[first]) / np.diff(times_s[first : first + 2])[0])
        at = START + timedelta(seconds=second)
        stamp = at.year - 2000 << 26 | at.month << 22 | at.day << 17 | at.hour << 12 | at.minute << 6 | at.second
        head = (b"AX", 508, fraction, 0, number, stamp, 0, 0, 0, 0, 0x4A, code, offset, len(samples))
        if layout == "10 bits":
            data = ((samples & 0x3FF) @ [1, 2**10, 2**20]).astype("<u4")
        else:
            data = np.hstack([samples[:, ::-1], samples] if size == 40 else [samples]).astype("<i2")
        block = struct.pack("<2sHHIIIHHBBBBhH", *head) + data.tobytes().ljust(480, b"\0")
        if number not in lost:
            blocks.append(block + struct.pack("<H", -int(np.frombuffer(block, "<u2").sum()) % 2**16))
    return save(path, b"".join(blocks))


def geneactiv_bin(path, counts=COUNTS[:1800], rate_hz=100):
    """59 lines of header, and then pages of 300 samples in hexadecimal."""
    pages = counts.reshape(-1, 300, 3)
    gains = [f"{axis} {each}" for axis in "xyz" for each in ("gain:25600", "offset:0")]
    lines = ["Device Identity", "Device Type:GENEActiv", "", "Configuration Info", "Measurement Frequency:100 Hz", ""]
    lines += ["Calibration Data", *gains, "Volts:300", "Lux:800", "", "Memory Status", f"Number of Pages:{len(pages)}"]
    lines += [""] * (59 - len(lines))
    for number, page in enumerate(pages):
        stamp = f"{START + timedelta(seconds=300 * number / rate_hz):%Y-%m-%d %H:%M:%S:%f}"[:-3]
        lines += ["Recorded Data", "Device Unique Serial Code:1", f"Sequence Number:{number}"]
        lines += [f"Page Time:{stamp}", "Unassigned:", "Temperature:30.0"]
        lines += ["Battery voltage:4.0", "Device Status:Recording", "Measurement Frequency:100.0"]
        lines += ["".join(f"{count & 0xFFF:03X}" for sample in page for count in (*sample, 0))]
    return save(path, "\r\n".join([*lines, ""]).encode())


def gt3x_record(kind, second, payload):
    record = struct.pack("<BBIH", 0x1E, kind, 1_600_000_000 + second, len(payload)) + payload
    return record + bytes([~reduce(xor, record) & 0xFF])


def actigraph(path, counts=COUNTS, rate_hz=100, bits=12, lost=()):
    """A record of the rate and the scale, and then one of samples for each second."""
    log = gt3x_record(0x15, 0, struct.pack("<HHIHHI", 1, 10, 100, 0, 55, 9 << 24 | 2**22))
    for second, samples in enumerate(np.split(counts, range(rate_hz, len(counts), rate_hz))):
        if second in lost:
            continue
        packed = bytes.fromhex("".join(f"{count & 0xFFF:03x}" for count in samples[:, [1, 0, 2]].flat))
        log += gt3x_record(0, second, packed) if bits == 12 else gt3x_record(0x1A, second, samples.tobytes())
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("info.txt", "Serial Number: TAS1\nSample Rate: 100\nAcceleration Scale: 256.0\n")
        archive.writestr("log.bin", log)
    return path


@pytest.mark.parametrize(("write", "program"), [(axivity, "OmGui"), (actigraph, "ActiLife")])
def test_binary_files(tmp_path, monkeypatch, write, program):
    path = write(tmp_path / "a.dat")
    recording, _ = read("accelerometer", path)
    assert recording.sampling_rate_hz == 100
    np.testing.assert_allclose(recording.acceleration, AXES, atol=0.002)
    with pytest.raises(InputError, match=program):
        read("accelerometer", save(tmp_path / "cut.gt3x", path.read_bytes()[:700]))
    monkeypatch.setitem(sys.modules, "actfast", None)
    with pytest.raises(InputError, match=f"pip install actfast.*{program}"):
        read("accelerometer", path)


LONG = np.rint(256 * np.transpose(trunk(174)[1:])).astype(int)


def assert_as_recorded(path, rate_hz, kept=slice(None), **options):
    recording, notes = read("accelerometer", path, **options)
    assert recording.sampling_rate_hz == pytest.approx(rate_hz, rel=1e-4)
    expected_g = np.full(LONG.shape, np.nan)
    expected_g[kept] = LONG[kept] / 256
    np.testing.assert_allclose(recording.acceleration.T, expected_g, atol=1e-6)
    return notes


@pytest.mark.parametrize("fractions", [False, True])
@pytest.mark.parametrize("layout", ["16 bits", "10 bits", "with a gyroscope"])
@pytest.mark.parametrize("rate_hz", [96, 97, 98.9, 99.7, 101, 102.35, 103])
def test_an_axivity_is_timed_by_its_clock_and_not_by_its_nominal_rate(tmp_path, rate_hz, layout, fractions):
    path = axivity(tmp_path / "a.cwa", LONG, 0.377 + np.arange(len(LONG)) / rate_hz, layout, fractions)
    assert "set to 100 Hz. Its clock gives" in assert_as_recorded(path, rate_hz)


@pytest.mark.parametrize("rate_hz", [96, 98, 102])
@pytest.mark.parametrize("write", [geneactiv_bin, actigraph])
def test_other_loggers_are_timed_by_their_clocks(tmp_path, write, rate_hz):
    assert_as_recorded(write(tmp_path / "a.dat", LONG, rate_hz), rate_hz)


def test_the_study_may_give_the_nominal_rate_but_no_other(tmp_path):
    path = axivity(tmp_path / "a.cwa", LONG, np.arange(len(LONG)) / 97)
    assert_as_recorded(path, 97, sampling_rate_hz=100)
    with pytest.raises(InputError, match="sampling_rate_hz is 50"):
        read("accelerometer", path, sampling_rate_hz=50)


@pytest.mark.parametrize("rate_hz", [96, 98.9, 103])
def test_lost_blocks_are_gaps(tmp_path, rate_hz):
    path = axivity(tmp_path / "a.cwa", LONG, np.arange(len(LONG)) / rate_hz, lost=[20, 22, *range(100, 130)])
    assert_as_recorded(path, rate_hz, np.r_[:1600, 1680:1760, 1840:8000, 10_400 : len(LONG)])
    assert_as_recorded(actigraph(path, LONG, lost=[5, 6, 90]), 100, np.r_[:500, 700:9000, 9100 : len(LONG)])


def test_a_rate_that_creeps_does_not_become_drift_in_the_steps(tmp_path):
    """The sensor slows from 99 to 98 Hz in ten minutes of steps that are all alike."""
    times_s = np.cumsum(1 / np.linspace(99, 98, 60_000))
    vertical_g = 1 + 0.3 * np.sin(4 * np.pi * times_s)
    path = axivity(tmp_path / "a.cwa", np.rint(256 * np.outer(vertical_g, [1, 0.1, 0.1])), times_s)
    recording, _ = read("accelerometer", path)
    found_g, found_s = recording.acceleration.values[0], times_s[0] + recording.time.values
    np.testing.assert_allclose(found_g, 1 + 0.3 * np.sin(4 * np.pi * found_s), atol=0.02)  # 5 ms at the steepest


def test_a_clock_that_jumps_back_is_named(tmp_path):
    with pytest.raises(InputError, match=r"clock jumps back 8.0 s into the recording.*OmGui"):
        read("accelerometer", axivity(tmp_path / "a.cwa", times_s=TIME - 5 * (ROW >= 800)))
