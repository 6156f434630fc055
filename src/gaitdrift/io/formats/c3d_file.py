"""A C3D file's parameters, analog channels and points, for all three processor types. The data is read on demand."""

import math
import struct
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError

_BLOCK_BYTES = 512
_INTEL, _DEC, _MIPS = 84, 85, 86
_WORD = 2**16
_MOST_FRAMES = _WORD - 1  # in the header; a longer trial states its length in a parameter, or not at all
_MOST_ENTRIES = 255  # of one parameter
_HAS_EVENT_LABELS = 12345  # word 150 of the header
_MOST_HEADER_EVENTS = 18


def _floats(words: Any, processor: int) -> Array:
    """Single-precision numbers from their 32 bits. DEC swaps the halves, and its exponent is two higher."""
    words = np.array(words, dtype=np.uint32)
    with np.errstate(invalid="ignore"):
        if processor == _DEC:
            return np.asarray((words << 16) | (words >> 16)).view(np.float32).astype(float) / 4
        return words.view(np.float32).astype(float)


def _value(raw: bytes, at: int, processor: int) -> Any:
    """A parameter's numbers in their shape, or its list of texts."""
    kind, dimensions = struct.unpack_from("bB", raw, at)
    shape, at = tuple(raw[at + 2 : at + 2 + dimensions]), at + 2 + dimensions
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


def _header_events(header: bytes, processor: int) -> list[tuple[str, float]]:
    """The label and the time of each event in words 150 to 234. Their display flags do not bear on their validity."""
    key, used, _, *times = struct.unpack_from(f"{'>' if processor == _MIPS else '<'}3H18I", header, 298)
    if key != _HAS_EVENT_LABELS or used > _MOST_HEADER_EVENTS:
        return []
    labels = [header[at : at + 4].decode("latin-1").strip("\0 ") for at in range(396, 396 + 4 * used, 4)]
    return list(zip(labels, _floats(times, processor), strict=False))


def _format_shown(stored: Array, offset: float) -> str:
    """Whether one channel's 16-bit samples, read as signed, look `SIGNED` or `UNSIGNED`; "" if they show neither.

    A signed signal passes smoothly from -1 to 0. An unsigned one passes from 32,767 to 32,768, which reads -32,768,
    and has its zero near there.
    """
    flips = np.flatnonzero((stored[1:] < 0) != (stored[:-1] < 0))
    steps = np.abs(stored[flips + 1] - stored[flips])
    at_zero, at_the_ends = np.sum(steps < _WORD / 8), np.sum(steps > _WORD * 7 / 8)
    if at_zero != at_the_ends:
        return "SIGNED" if at_zero > at_the_ends else "UNSIGNED"
    return "UNSIGNED" if abs(offset) > _WORD / 4 else ""


@dataclass
class C3d:
    """The header's fields are as it states them. `notes` grows as the data is read."""

    path: Path
    processor: int
    parameters: dict[tuple[str, str], Any]
    point_count: int
    analog_words: int  # in a frame
    samples_per_frame: int
    first_frame: int  # from 1
    last_frame: int
    point_scale: float  # negative if the data is stored as floats
    header_rate_hz: float
    data_start: int
    header_events: list[tuple[str, float]]
    notes: list[str] = field(default_factory=list)

    def parameter(self, group: str, name: str, default: Any = ()) -> Array:
        """A parameter's numbers. The default stands for one that is missing, empty or text."""
        value = self.parameters.get((group, name))
        return value if isinstance(value, np.ndarray) and value.size else np.atleast_1d(default)

    def _parts(self, group: str, name: str) -> list[Any]:
        """A parameter of more than 255 entries goes on in others: LABELS, LABELS2, LABELS3, and so on."""
        keys = ((group, f"{name}{number if number > 1 else ''}") for number in count(1))
        return [self.parameters[key] for key in takewhile(self.parameters.__contains__, keys)]

    def texts(self, group: str, name: str) -> list[str]:
        """All entries of a list of texts."""
        parts = [part for part in self._parts(group, name) if isinstance(part, list)]
        # A part whose texts are all empty takes no room in the file.
        return [text for part in parts for text in part or [""] * _MOST_ENTRIES * (part is not parts[-1])]

    def numbers(self, group: str, name: str) -> Array:
        """All entries of a list of numbers, in the file's order."""
        parts = [part.ravel(order="F") for part in self._parts(group, name) if isinstance(part, np.ndarray)]
        return np.concatenate([np.zeros(0), *parts])

    @property
    def channels(self) -> int:
        return self.analog_words // max(self.samples_per_frame, 1)

    @cached_property
    def _frame_rate_hz(self) -> float:
        """The file states it three times, and may leave any at 0. Where they differ, the majority counts."""
        stated = {"the header": self.header_rate_hz, "POINT:RATE": self.parameter("POINT", "RATE", 0)[0]}
        if self.channels and self.samples_per_frame:
            stated["ANALOG:RATE"] = self.parameter("ANALOG", "RATE", 0)[0] / self.samples_per_frame
        stated = {place: float(hz) for place, hz in stated.items() if hz > 0}
        rates_hz = list(stated.values())
        rate_hz = max(rates_hz, key=lambda hz: np.isclose(rates_hz, hz, rtol=1e-4).sum(), default=0.0)
        if not np.allclose(rates_hz, rate_hz, rtol=1e-4):
            said = ", ".join(f"{hz:g} by {place}" for place, hz in stated.items())
            self.notes.append(f"The file states different frame rates: {said}. Check that {rate_hz:g} is right.")
        return rate_hz

    @property
    def point_rate_hz(self) -> float:
        return float(f"{self._frame_rate_hz:.7g}")

    @property
    def analog_rate_hz(self) -> float:
        return float(f"{self._frame_rate_hz * self.samples_per_frame or self.parameter('ANALOG', 'RATE', 0)[0]:.7g}")

    def _trial_frame(self, end: str) -> int:
        """The first or last frame in the TRIAL group, which holds it as a low and a high word; 0 if it has none."""
        words = np.nan_to_num(self.parameter("TRIAL", f"ACTUAL_{end}_FIELD", 0)).ravel()
        return int(words[0]) if words.size == 1 else int(words[0]) % _WORD + int(words[1]) % _WORD * _WORD

    @property
    def start_s(self) -> float:
        """The time of the first frame on the events' clock. It is later than 0 in a trial that was cropped."""
        first, start, end = self.first_frame, self._trial_frame("START"), self._trial_frame("END")
        # The TRIAL group counts where the header overflows, unless it is left over from before the trial was cropped.
        if max(start, end) > _MOST_FRAMES and (
            first in (_MOST_FRAMES, start % _WORD) or end - start + 1 == self.frame_count
        ):
            first = start
        return max(first - 1, 0) / self._frame_rate_hz if self._frame_rate_hz else 0.0

    @property
    def _word_type(self) -> np.dtype[Any]:
        return np.dtype((">" if self.processor == _MIPS else "<") + ("u4" if self.point_scale < 0 else "i2"))

    @property
    def _frame_words(self) -> int:
        return 4 * self.point_count + self.analog_words

    def _stated_counts(self) -> dict[str, int]:
        """The number of frames by each place that states it. A count that stopped at 65,535 states nothing."""
        frames, long_frames = (int(self.parameter("POINT", name, 0).flat[0]) for name in ("FRAMES", "LONG_FRAMES"))
        frames = frames % _WORD if frames < 0 else frames
        in_header = (self.last_frame - self.first_frame + 1) % _WORD
        counts = {
            "POINT:FRAMES": 0 if frames == _MOST_FRAMES else frames,
            "POINT:LONG_FRAMES": long_frames,
            "the TRIAL group": self._trial_frame("END") - max(self._trial_frame("START"), 1) + 1,
            "the header": 0 if self.last_frame in (0, _MOST_FRAMES) else in_header,
        }
        return {place: frames for place, frames in counts.items() if frames > 0}

    @cached_property
    def frame_count(self) -> int:
        """The stated count that fits the file's size. Data ends in a block of 512 bytes, which is filled with zeros."""
        frame_bytes, size = self._frame_words * self._word_type.itemsize, self.path.stat().st_size
        if not frame_bytes:
            return 0
        end = int(self.parameter("ROTATION", "DATA_START", 0)[0] - 1) * _BLOCK_BYTES
        room = max((end if self.data_start < end < size else size) - self.data_start, 0)
        with self.path.open("rb") as file:
            file.seek(self.data_start + (tail := max(room - 16 * _BLOCK_BYTES, 0)))
            written = tail + len(file.read(room - tail).rstrip(b"\0"))
        held, stated = room // frame_bytes, self._stated_counts()
        filled = min(-(-written // frame_bytes), held)
        if not stated:
            return max(filled, (room - _BLOCK_BYTES) // frame_bytes)

        def ends_in_last_block(frames: int) -> bool:
            return 0 <= room - frames * frame_bytes <= _BLOCK_BYTES

        unwrapped = {each: each + max(held - each, 0) // _WORD * _WORD for each in stated.values()}  # past 16 bits
        counts = [unwrapped[each] if ends_in_last_block(unwrapped[each]) else each for each in stated.values()]
        fitting = [each for each in counts if ends_in_last_block(each) or filled <= each <= held]
        fitting.sort(key=lambda each: (each < filled, not ends_in_last_block(each), abs(each - filled)))
        if not fitting and max(counts) > held:
            needed = self.data_start + max(counts) * frame_bytes
            raise InputError(f"{self.path}: cut off at {size:,} of {needed:,} bytes. Copy or export it again.")
        frames = fitting[0] if fitting else max(counts)
        if not fitting:
            self.notes.append(f"The file has room for {held:,} frames, but states {frames:,}. Only those were read.")
        elif len(set(counts)) > 1:
            said = ", ".join(f"{each:,} by {place}" for place, each in stated.items())
            self.notes.append(
                f"The file states different numbers of frames: {said}. Its size fits {frames:,}, which was used."
            )
        return frames

    @cached_property
    def _frames(self) -> Any:
        """The data as (frame, word), left on disk."""
        shape = self.frame_count, self._frame_words
        if not self.frame_count:
            return np.empty(shape, self._word_type)
        return np.memmap(self.path, self._word_type, "r", self.data_start, shape)

    def _of_channel(self, name: str, channel: int, default: float) -> float:
        values = self.numbers("ANALOG", name)
        return float(values[channel]) if channel < values.size else default

    def _stored(self, channel: int, frames: int | None = None) -> Array:
        words = self._frames[:frames, 4 * self.point_count + channel :: self.channels].ravel()
        return _floats(words, self.processor) if self.point_scale < 0 else words.astype(float)

    @cached_property
    def _is_unsigned(self) -> bool:
        """Whether the analog samples and offsets run from 0 to 65,535. Older files do not say, but the data shows."""
        if (stated := "".join(self.texts("ANALOG", "FORMAT")).upper()) in ("SIGNED", "UNSIGNED"):
            return stated == "UNSIGNED"
        offsets = [self._of_channel("OFFSET", channel, 0) for channel in range(self.channels)]
        if self.point_scale < 0:  # the samples are floats, so only an offset can have overflowed
            overflowed = [channel for channel, offset in enumerate(offsets) if offset < -_WORD / 4]
            shown = ["SIGNED" if (self._stored(channel) < 0).any() else "UNSIGNED" for channel in overflowed]
        else:
            shown = [_format_shown(self._stored(channel), offset) for channel, offset in enumerate(offsets)]
        signed, unsigned = shown.count("SIGNED"), shown.count("UNSIGNED")
        if signed >= 2 * unsigned:  # a trigger that swings from end to end looks unsigned
            return False
        if unsigned < 2 * signed:
            cause = f"it has no ANALOG:FORMAT, and {signed} of its channels look signed but {unsigned} unsigned"
            raise InputError(f"{self.path}: {cause}. Set that parameter, or export the forces as text.")
        self.notes.append("The file has no ANALOG:FORMAT. Its analog data looks unsigned, and was read as unsigned.")
        return True

    def analog(self, channel: int, frames: int | None = None) -> Array:
        """One channel (from 0) in its units, of all frames or of the first."""
        values, offset = self._stored(channel, frames), self._of_channel("OFFSET", channel, 0)
        if self._is_unsigned:
            values, offset = values if self.point_scale < 0 else values % _WORD, offset % _WORD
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
    facts = points, analog_words, per_frame, first, last, scale, rate, (start - 1) * _BLOCK_BYTES
    return C3d(path, processor, _parameters(raw, processor), *facts, _header_events(header, processor))
