"""A C3D file's parameters, analog channels and points, for all three processor types. The data is read on demand."""

import math
import struct
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError

_BLOCK_BYTES = 512
_INTEL, _DEC, _MIPS = 84, 85, 86
_MOST_FRAMES = 0xFFFF  # in the header; a longer trial states its length in a parameter, or not at all


def _floats(words: Any, processor: int) -> Array:
    """Single-precision numbers from their 32 bits. DEC swaps the halves, and its exponent is two higher."""
    words = np.array(words, dtype=np.uint32)
    with np.errstate(invalid="ignore"):
        if processor == _DEC:
            return np.asarray((words << 16) | (words >> 16)).view(np.float32).astype(float) / 4
        return words.view(np.float32).astype(float)


def _value(raw: bytes, at: int, processor: int) -> Any:
    """A parameter's numbers in their shape, or its list of texts."""
    kind, count = struct.unpack_from("bB", raw, at)
    shape, at = tuple(raw[at + 2 : at + 2 + count]), at + 2 + count
    size, order = math.prod(shape), ">" if processor == _MIPS else "<"
    if kind == -1:
        width = shape[0] if shape else 1
        texts = (raw[start : start + width] for start in range(at, min(at + size, len(raw)), width or 1))
        return [text.decode(errors="replace").strip("\0 ") for text in texts]
    values = np.frombuffer(raw, order + {1: "u1", 2: "i2", 4: "u4"}[kind], size, at)
    return (_floats(values, processor) if kind == 4 else values.astype(int)).reshape(shape or 1, order="F")


def _parameters(raw: bytes, processor: int) -> dict[tuple[str, str], Any]:
    groups, found, at, values_read = {}, {}, 4, 0
    while at + 4 < len(raw) and raw[at] and raw[at + 1]:
        length, group = struct.unpack_from("bb", raw, at)
        name, at = raw[at + 2 : at + 2 + abs(length)].decode("latin-1").upper(), at + 2 + abs(length)
        (onward,) = struct.unpack_from(">H" if processor == _MIPS else "<H", raw, at)
        if group < 0:
            groups[-group] = name
        elif raw[at + 2] in (1, 2, 4, 255):
            found[group, name] = _value(raw, at + 2, processor)
            values_read += np.size(found[group, name])
            if values_read > 2 * len(raw):  # they overlap, and reading them all could take hours
                raise ValueError("it is damaged")
        if not onward:
            break
        at += onward
    return {(groups.get(group, ""), name): value for (group, name), value in found.items()}


@dataclass
class C3d:
    path: Path
    processor: int
    parameters: dict[tuple[str, str], Any]
    point_count: int
    analog_words: int  # in a frame
    samples_per_frame: int
    first_frame: int  # from 1
    header_frames: int
    point_scale: float  # negative if the data is stored as floats
    point_rate_hz: float
    data_start: int

    def parameter(self, group: str, name: str, default: Any = ()) -> Array:
        """A parameter's numbers. The default stands for one that is missing, empty or text."""
        value = self.parameters.get((group, name))
        return value if isinstance(value, np.ndarray) and value.size else np.atleast_1d(default)

    def texts(self, group: str, name: str) -> list[str]:
        """A list of more than 255 entries goes on in LABELS2, LABELS3, ..."""
        parts = (self.parameters.get((group, key)) for key in (name, *(f"{name}{number}" for number in range(2, 20))))
        return [text for part in parts if isinstance(part, list) for text in part]

    @property
    def channels(self) -> int:
        return self.analog_words // max(self.samples_per_frame, 1)

    @property
    def analog_rate_hz(self) -> float:
        """Either rate may be left at 0."""
        return float(f"{self.point_rate_hz * self.samples_per_frame or self.parameter('ANALOG', 'RATE', 0)[0]:.7g}")

    @property
    def start_s(self) -> float:
        """The time of the first frame on the events' clock. It is later than 0 in a trial that was cropped."""
        rate_hz = self.point_rate_hz or self.parameter("POINT", "RATE", 0)[0]
        return float(max(self.first_frame - 1, 0) / rate_hz) if rate_hz else 0.0

    def _stated_frames(self) -> int:
        first, last = (self.parameter("TRIAL", f"ACTUAL_{end}_FIELD", (0, 0)) for end in ("START", "END"))
        if first.size == last.size == 2 and last.any():
            return int((last.astype(int) % 2**16 - first.astype(int) % 2**16) @ [1, 2**16]) + 1
        return int(max(self.parameter("POINT", name, 0)[0] for name in ("LONG_FRAMES", "FRAMES")))

    @cached_property
    def _frames(self) -> Any:
        """The data as (frame, word), left on disk."""
        kind = np.dtype((">" if self.processor == _MIPS else "<") + ("u4" if self.point_scale < 0 else "i2"))
        words, size = 4 * self.point_count + self.analog_words, self.path.stat().st_size
        end = int(self.parameter("ROTATION", "DATA_START", 0)[0] - 1) * _BLOCK_BYTES
        end = end if self.data_start < end < size else size
        held, count = (end - self.data_start) // max(words * kind.itemsize, 1), self.header_frames
        unstated = False
        if count <= 0 or self.first_frame + count > _MOST_FRAMES:
            unstated = self._stated_frames() <= _MOST_FRAMES
            count = held if unstated else self._stated_frames()
        if count > held:
            needed = self.data_start + count * words * kind.itemsize
            raise InputError(f"{self.path}: cut off at {size:,} of {needed:,} bytes. Copy or export it again.")
        if count <= 0 or not words:
            return np.empty((0, words), kind)
        frames = np.memmap(self.path, kind, "r", self.data_start, (count, words))
        while unstated and count and (held - count + 1) * words * kind.itemsize < _BLOCK_BYTES:
            if frames[count - 1].any():
                break
            count -= 1  # zeros that fill the last block
        return frames[:count]

    def _of_channel(self, name: str, channel: int, default: float) -> float:
        keys = (name, *(f"{name}{number}" for number in range(2, 20)))
        values = np.concatenate([self.parameter("ANALOG", key).ravel() for key in keys])
        return float(values[channel]) if channel < values.size else default

    def analog(self, channel: int, frames: int | None = None) -> Array:
        """One channel (from 0) in its units, of all frames or of the first."""
        words = self._frames[:frames, 4 * self.point_count + channel :: self.channels].ravel()
        values = _floats(words, self.processor) if self.point_scale < 0 else words.astype(float)
        offset = self._of_channel("OFFSET", channel, 0)
        if self.texts("ANALOG", "FORMAT") == ["UNSIGNED"]:
            values, offset = values if self.point_scale < 0 else values % 2**16, offset % 2**16
        values -= offset
        values *= self._of_channel("SCALE", channel, 1) * self.parameter("ANALOG", "GEN_SCALE", 1)[0]
        return values

    def points(self, indices: list[int]) -> Array:
        """Some points (from 0) as (point, axis, frame), with NaN where one was not seen."""
        words = np.stack([self._frames[:, 4 * index : 4 * index + 4].T for index in indices])
        values = _floats(words, self.processor) if self.point_scale < 0 else words * self.point_scale
        return np.where(values[:, 3:] < 0, np.nan, values[:, :3])


def open_c3d(path: Path) -> C3d:
    with path.open("rb") as file:
        header = file.read(_BLOCK_BYTES)
        file.seek(max(header[0] - 1, 0) * _BLOCK_BYTES)
        raw = file.read(2**20)
    if len(raw) < 4:
        raise InputError(f"{path}: cut off at {path.stat().st_size:,} bytes. Copy or export it again.")
    if (processor := raw[3]) not in (_INTEL, _DEC, _MIPS):
        raise ValueError("it is damaged")
    fields = struct.unpack_from(f"{'>' if processor == _MIPS else '<'}5HI2HI", header, 2)
    points, analog_words, first, last, _, scale, start, per_frame, rate = fields
    scale, rate = _floats([scale, rate], processor)
    if start > header[0]:
        raw = raw[: (start - header[0]) * _BLOCK_BYTES]
    if start < 2 or not np.isfinite(scale + rate) or analog_words % max(per_frame, 1):
        raise ValueError("it is damaged")
    facts = points, analog_words, per_frame, first, last - first + 1, scale, rate, (start - 1) * _BLOCK_BYTES
    return C3d(path, processor, _parameters(raw, processor), *facts)
