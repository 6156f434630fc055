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


def write_c3d(path, analogs, kinds, rate_hz=200, processor=INTEL, more=None, header=None, **plates):
    """`analogs` is (channel, sample), the plates' one after another. `plates` replaces their parameters.

    Integer samples are stored as such. `more` replaces other groups' parameters, and `header` the header's fields.
    """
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
    words = np.hstack([np.ones((frames, 4), analogs.dtype), analogs.T.reshape(frames, -1)])
    groups["POINT"]["SCALE"] = 1.0 if words.dtype.kind == "i" else -1.0
    return _write(path, groups, more, words, 10 * count, rate_hz / 10, processor, **header or {})


def write_points(path, points, rate_hz, first_frame=1, events=(), more=None, processor=INTEL, **header):
    """`points` gives each label's (axis, frame) angles, and `events` each one's context, label and time."""
    groups = {"POINT": {"USED": len(points), "LABELS": list(points), "ANGLES": list(points), "UNITS": "mm"}}
    if events:
        contexts, labels, times_s = zip(*events, strict=True)
        groups["EVENT"] = {"USED": len(events), "CONTEXTS": contexts, "LABELS": labels, "TIMES": np.divmod(times_s, 60)}
    words = np.vstack([[*np.nan_to_num(each), -1.0 * np.isnan(each[0])] for each in points.values()])
    return _write(path, groups, more, words.T, 0, rate_hz, processor, first_frame, **header)


def trial_group(first_frame, last_frame):
    """Each frame as its low and its high word."""
    ends = {"START": first_frame, "END": last_frame}
    return {"TRIAL": {f"ACTUAL_{end}_FIELD": divmod(frame, 2**16)[::-1] for end, frame in ends.items()}}


def _continued(name, value):
    """More than 255 entries go on in NAME2, NAME3, ..."""
    if np.ndim(value) == 0:
        return {name: value}
    parts = np.split(np.asarray(value), range(255, np.shape(value)[-1], 255), axis=-1)
    return {f"{name}{number if number > 1 else ''}": part for number, part in enumerate(parts, 1)}


def _header_events(events, order, processor):
    """Words 150 to 234."""
    times_s = [time_s for _, time_s in events] + [0] * (18 - len(events))
    labels = "".join(label.ljust(4) for label, _ in events).encode()
    return struct.pack(f"{order}3H", 12345, len(events), 0) + _floats(times_s, processor) + bytes(20) + labels


def _write(path, groups, more, words, analog_words, rate_hz, processor, first_frame=1, last_frame=None, marks=()):
    """`marks` holds the label and the time of each event in the header."""
    order, points = ">" if processor == MIPS else "<", (words.shape[1] - analog_words) // 4
    entries = b""
    for number, group in enumerate(groups | (more or {}), 1):
        entries += _entry(-number, group, b"", order)
        for whole in (groups.get(group, {}) | (more or {}).get(group, {})).items():
            entries += b"".join(_entry(number, n, _body(v, processor), order) for n, v in _continued(*whole).items())
    blocks = max(len(entries) // 512 + 2, 10)
    parameters = (bytes([1, 80, blocks, processor]) + entries).ljust(512 * blocks, b"\0")
    frames = min(first_frame, 0xFFFF), last_frame or min(first_frame - 1 + len(words), 0xFFFF)
    is_integer = words.dtype.kind == "i"
    header = bytes([2, 80]) + struct.pack(f"{order}5H", points, analog_words, *frames, 0)
    header += _floats(1 if is_integer else -1, processor) + struct.pack(f"{order}2H", blocks + 2, 10)
    header = (header + _floats(rate_hz, processor)).ljust(298, b"\0") + _header_events(marks, order, processor)
    data = words.astype(f"{order}i2").tobytes() if is_integer else _floats(words.T, processor)
    path.write_bytes(header.ljust(512, b"\0") + parameters + data + bytes(-len(data) % 512))
    return path
