"""C3D files with force plates, written byte by byte."""

import struct

import numpy as np

# A plate whose z points down, turned by a quarter, in a laboratory whose z points up.
CORNERS = np.array([[600, 600, 200, 200], [900, 300, 300, 900], [0, 0, 0, 0]], dtype=float)
CHANNELS = {1: 6, 2: 6, 3: 8, 4: 6, 5: 8, 6: 12, 7: 8}
INTEL, DEC, MIPS = 84, 85, 86


def _floats(values, processor):
    values = np.asarray(values, dtype=np.float32).ravel(order="F")
    if processor == DEC:
        return (4 * values).view("<u2").reshape(-1, 2)[:, ::-1].tobytes()
    return values.astype(">f4" if processor == MIPS else "<f4").tobytes()


def _entry(group, name, body, order):
    return struct.pack("bb", len(name), group) + name.encode() + struct.pack(f"{order}H", len(body) + 3) + body + b"\0"


def _body(value, processor):
    value = np.asarray(value)
    if value.dtype.kind == "U":
        width = max(map(len, value.ravel()))
        shape, kind, data = (width, *value.shape), -1, "".join(each.ljust(width) for each in value.ravel()).encode()
    elif value.dtype.kind == "i":
        shape, kind, data = value.shape, 2, value.astype(">i2" if processor == MIPS else "<i2").tobytes(order="F")
    else:
        shape, kind, data = value.shape, 4, _floats(value, processor)
    return struct.pack("bB", kind, len(shape)) + bytes(shape) + data


def write_c3d(path, analogs, kinds, rate_hz=200, processor=INTEL, **plates):
    """`analogs` is (channel, sample), the plates' one after another. `plates` replaces their parameters."""
    count, frames = len(analogs), analogs.shape[1] // 10
    widths = [CHANNELS.get(kind, 6) for kind in kinds]
    channels = np.zeros((max(widths), len(kinds)), dtype=int)
    for plate, width in enumerate(widths):
        channels[:width, plate] = sum(widths[:plate]) + np.arange(width) + 1
    own = {"USED": len(kinds), "TYPE": kinds, "ZERO": [0, 0], "CHANNEL": channels}
    own |= {"CORNERS": np.dstack([CORNERS] * len(kinds)), "ORIGIN": np.tile([[120.0], [200], [-40]], len(kinds))}
    groups = {
        "POINT": {"USED": 1, "LABELS": ["M"], "UNITS": "mm", "SCALE": -1.0, "RATE": rate_hz / 10, "DATA_START": 12},
        "ANALOG": {"USED": count, "LABELS": [f"C{n}" for n in range(count)], "GEN_SCALE": 1.0, "RATE": float(rate_hz)},
        "FORCE_PLATFORM": {name: value for name, value in (own | plates).items() if value is not None},
    }
    groups["POINT"]["FRAMES"] = min(frames, 0xFFFF)
    groups["ANALOG"] |= {"SCALE": np.ones(count), "OFFSET": np.zeros(count, dtype=int), "UNITS": ["V"] * count}
    words = np.hstack([np.ones((frames, 4), "f4"), analogs.T.reshape(frames, -1).astype("f4")])
    return _write(path, groups, words, 10 * count, rate_hz / 10, processor)


def write_points(path, points, rate_hz, first_frame=1, events=()):
    """`points` gives each label's (axis, frame) angles, and `events` each one's context, label and time."""
    groups = {"POINT": {"USED": len(points), "LABELS": list(points), "ANGLES": list(points), "UNITS": "mm"}}
    if events:
        contexts, labels, times_s = zip(*events, strict=True)
        groups["EVENT"] = {"USED": len(events), "CONTEXTS": contexts, "LABELS": labels, "TIMES": np.divmod(times_s, 60)}
    words = np.vstack([[*np.nan_to_num(each), -1.0 * np.isnan(each[0])] for each in points.values()])
    return _write(path, groups, words.T, 0, rate_hz, INTEL, first_frame)


def _write(path, groups, words, analog_words, rate_hz, processor, first_frame=1):
    order, points = ">" if processor == MIPS else "<", (words.shape[1] - analog_words) // 4
    parameters = bytes([1, 80, 10, processor])
    for number, (group, values) in enumerate(groups.items(), 1):
        parameters += _entry(-number, group, b"", order)
        parameters += b"".join(_entry(number, name, _body(value, processor), order) for name, value in values.items())
    last_frame = min(first_frame - 1 + len(words), 0xFFFF)
    header = bytes([2, 80]) + struct.pack(f"{order}5H", points, analog_words, first_frame, last_frame, 0)
    header += _floats(-1, processor) + struct.pack(f"{order}2H", 12, 10) + _floats(rate_hz, processor)
    data = _floats(words.T, processor)
    path.write_bytes(header.ljust(512, b"\0") + parameters.ljust(5120, b"\0") + data + bytes(-len(data) % 512))
    return path
