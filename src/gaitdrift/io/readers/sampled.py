"""Evenly sampled signals from a table's columns: the time column, the rate, and the gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers import limits
from gaitdrift.io.readers.columns import COUNTERS, declared_unit, time_column
from gaitdrift.io.readers.names import CONDITION, RECORDS, SUBJECT, TIME_S, TRIAL, key_of
from gaitdrift.io.readers.timebase import Timebase, find_timebase, round_rate
from gaitdrift.options.settings import ReadOptions
from gaitdrift.phrases import listed

RATE_TOLERANCE = 0.01
_PLAUSIBLE_HZ = (15, 15_000)  # a factor of 1000, so one unit of time at most fits
_FINEST_SURE_HZ = 5000  # a step of 0.1 is as likely seconds as milliseconds
_SMALLEST_COUNTER = 2**8
_XSENS_TICK_S = 1e-4
_FEWEST_IN_A_WALK = 100  # samples; a number that changes more often counts packets
_MOST_MISSING = 10  # samples for each row of the file, so that memory stays in proportion to its size
_HARMLESS_SAMPLES = 10**6


@dataclass
class Signals:
    """(column, sample) values, with NaN in gaps."""

    values: Array
    rate_hz: float


def _refuse_several_recordings(table: Table, columns: Sequence[int]) -> None:
    if table.trials and len(trials := sorted({table.trials[column] for column in columns})) > 1:
        raise table.fault(f"it holds the trials {listed(trials, 4)} side by side. Export each to a file of its own.")
    for column in table.named(SUBJECT | CONDITION | TRIAL):
        if len(labels := sorted(set(table.texts(column)) - {""})) > 1:
            raise table.fault(f"{table.title(column)} holds {listed(labels, 4)}. Save each recording in its own file.")
    for column in table.named(RECORDS):
        cells = np.array(table.texts(column))
        marked = np.flatnonzero(cells != "")
        starts = marked[1:][cells[marked[1:]] != cells[marked[:-1]]]
        is_flag = set(cells) == {"0", "1"}  # such as whether the person is walking
        if 0 < starts.size < cells.size / _FEWEST_IN_A_WALK and not is_flag:
            cure = "Save each in a file of its own or, if they are one recording, rename the column."
            raise table.fault(f"{table.title(column)} changes, so the file holds several walks. {cure}", starts[0])


def _stated_rate(table: Table, declared_hz: float | None) -> float | None:
    if table.rate_hz and declared_hz and abs(declared_hz / table.rate_hz - 1) > RATE_TOLERANCE:
        option = table.option("sampling_rate_hz")
        raise table.fault(f"the file says {table.rate_hz:g} Hz, but {option} is {declared_hz:g}. Correct or remove it.")
    return table.rate_hz or declared_hz


def _carries(steps: Array, extent: float) -> Array:
    """What to add to each step of a binary counter: its range where it starts again, and otherwise nothing."""
    if not (steps < 0).any() or not (steps > 0).any():
        return np.zeros(steps.size)
    count = 1.0 if np.array_equal(steps, np.rint(steps)) else 1e-3  # milliseconds may be written as seconds
    size = count * max(2 ** np.ceil(np.log2(extent / count + 1)), _SMALLEST_COUNTER)
    tick = np.median(steps[steps > 0])
    # Some packets may be lost just as it starts again. But a counter that always stops at 999 has lost none.
    is_sure = size >= 2**16 * count or extent + 1.5 * tick > size
    most = min(50 * tick, size / 20) if is_sure else 1.5 * tick
    return np.where((steps < 0) & (steps + size > 0) & (steps + size <= most), size, 0.0)


def _forward(table: Table, column: int, times: Array) -> Array:
    """The stamps, carried over midnight or a counter's end. Time that runs back by more than jitter is a fault."""
    stamped = np.flatnonzero(np.isfinite(times))
    steps = np.diff(times[stamped])
    if table.holds_clock(column):
        for period_s in (86_400, 3600):
            for at in np.flatnonzero((steps < 60 - period_s) & (steps > -period_s) & (times[stamped[1:]] < 60)):
                times[stamped[at] + 1 :] += period_s
                steps[at] += period_s
    elif (carried := _carries(steps, np.ptp(times[stamped]) if stamped.size else 0)).any():
        table.note(f"{table.title(column)} starts again after {carried.max():.10g}, and was taken for a counter.")
        times[stamped[1:]] += np.cumsum(carried)
        steps += carried
    if not steps.any():
        raise table.fault(f"{table.title(column)} never changes. Set {table.option('columns.time')} to none.")
    usual = np.median(steps[steps > 0]) if np.mean(steps < 0) < 0.4 and (steps > 0).any() else 0
    # Jitter swaps stamps all along a recording. In one that is otherwise regular, rows were moved.
    back = np.flatnonzero(steps < (-3 * usual if np.mean(np.abs(steps - usual) > 0.3 * usual) > 0.1 else 0))
    if back.size:
        cure = "Sort the rows by time, and save each recording in a file of its own."
        if -steps[back[0]] > 0.9 * np.ptp(times[stamped[: back[0] + 1]]):
            cure = (
                "It starts anew, as when several walks are saved in one file. Save each in a file of its own. "
                f"If it is only a counter, set {table.option('columns.time')} to none."
            )
        raise table.fault(f"{table.title(column)} runs backward. {cure}", stamped[back[0] + 1])
    return times


def _unit(table: Table, column: int, base: Timebase, times: Array, options: ReadOptions, rate_hz: Any) -> str:
    if table.holds_clock(column):
        return "s"
    if unit := declared_unit(table, column, options, "time", [*TIME_S, "frames"]):
        return unit
    steps = np.diff(times[np.isfinite(times)][:10_000])
    counts = np.array_equal(steps, np.rint(steps)) and steps.any() and np.median(steps[steps != 0]) == 1
    if key_of(table.stems[column]) in COUNTERS or (counts and base.step > 1 / _PLAUSIBLE_HZ[0]):
        return "frames"
    rates_hz = {unit: 1 / (base.step * TIME_S[unit]) for unit in ("s", "ms", "us", "ns")}
    fitting = [unit for unit, hz in rates_hz.items() if rate_hz and abs(hz / rate_hz - 1) < 0.1]
    fitting += [unit for unit, hz in rates_hz.items() if _PLAUSIBLE_HZ[0] <= hz < _PLAUSIBLE_HZ[1]]
    if not fitting or (fitting[0] != "s" and not rate_hz and rates_hz[fitting[0]] > 1.01 * _FINEST_SURE_HZ):
        cause = f"{table.title(column)} rises by {base.step:.3g} from row to row, which leaves its unit in doubt"
        raise table.fault(f"{cause}. Set {table.option('units.time')}.")
    if fitting[0] != "s" and not rate_hz:
        table.note(f"{table.title(column)} has no unit, and was taken to be in {fitting[0]}.")
    return fitting[0]


def _measured_rate(table: Table, column: int, base: Timebase, unit: str, stated_hz: float | None) -> float:
    measured_hz = 1 / (base.step * TIME_S[unit])
    uncertainty = min(max(2 * base.scatter / (base.step * base.sample[-1]), 1e-9), RATE_TOLERANCE)
    if not stated_hz:
        return round_rate(measured_hz, uncertainty)
    difference = abs(measured_hz / stated_hz - 1)
    if difference > RATE_TOLERANCE + uncertainty:
        source = "its header says" if table.rate_hz else f"{table.option('sampling_rate_hz')} is"
        cure = f"Correct the rate or, if the times are wrong, set {table.option('columns.time')} to none."
        raise table.fault(f"{table.title(column)} gives {measured_hz:.5g} Hz, but {source} {stated_hz:g}. {cure}")
    if difference <= max(uncertainty, 2e-4):
        return stated_hz
    table.note(f"{table.title(column)} gives {measured_hz:.5g} Hz, which was used in place of {stated_hz:g} Hz.")
    return round_rate(measured_hz, uncertainty)


def _without_doubles(table: Table, data: Array) -> Array:
    """Drop the odd row that was written twice, stamp and all."""
    again = np.flatnonzero(data[0, 1:] == data[0, :-1]) + 1
    if 0 < again.size < 0.1 * data.shape[1] and np.array_equal(data[:, again], data[:, again - 1], equal_nan=True):
        table.note(f"Dropped {again.size} rows that repeat the row above, first at {table.where(again[0])}.")
        return np.delete(data, again, axis=1)
    return data


def _resampled(table: Table, column: int, times: Array, values: Array, step: float) -> Array:
    """For a rate that varies: interpolate at the stamps, but not across gaps."""
    steps = np.diff(times)
    if not (steps > 0).all():
        cure = f"If the rows are evenly spaced, set {table.option('columns.time')} to none and give the rate."
        raise table.fault(f"{table.title(column)} is too irregular to give a rate. {cure}")
    grid = np.arange(times[0], times[-1], step)
    even = np.array([np.interp(grid, times, series) for series in values])
    before = np.searchsorted(times, grid, side="right") - 1
    even[:, steps[np.minimum(before, steps.size - 1)] > 3 * max(step, np.percentile(steps, 90))] = np.nan
    table.note(f"The spacing of {table.title(column)} varies, so the signals were interpolated to a constant rate.")
    return even


def _refuse_jump(table: Table, column: int, base: Timebase, rate_hz: float) -> None:
    """Stop where the clock jumps so far that the missing samples would fill the memory."""
    skips, rows = np.diff(base.sample), base.sample.size
    at = int(skips.argmax())
    if base.sample[-1] > max(_MOST_MISSING * rows, _HARMLESS_SAMPLES):
        raise table.fault(
            f"{table.title(column)} jumps ahead by {skips[at] / rate_hz:,.0f} s, though all rows together last "
            f"{rows / rate_hz:,.0f} s. Save each recording in a file of its own. If only the clock is wrong, set "
            f"{table.option('columns.time')} to none and give sampling_rate_hz.",
            at + 1,
        )
    limits.enforce(table.path, int(base.sample[-1]), limits.MAX_SAMPLES, f"samples by {table.title(column)}")


def _placed(values: Array, base: Timebase) -> Array:
    if base.sample[-1] + 1 == values.shape[1]:
        return values
    placed = np.full((len(values), base.sample[-1] + 1), np.nan)
    placed[:, base.sample] = values
    return placed


def read_signals(table: Table, columns: Sequence[int], options: ReadOptions) -> Signals:
    """Read columns at their even rate. Rows that the time column shows to be missing become NaN."""
    _refuse_several_recordings(table, columns)
    rate_hz = _stated_rate(table, options.sampling_rate_hz)
    time = time_column(table, options.columns.get("time"), taken=columns)
    set_rate = f"Set {table.option('sampling_rate_hz')}"
    if time is None and not rate_hz:
        raise table.fault(f"no time column and no rate. {set_rate}, or {table.option('columns.time')}.")
    parts = [] if time is None else [time, *table.named({"subframe"})[: key_of(table.names[time]) == "frame"]]
    data = table.numbers([*parts, *columns])
    if data.shape[1] < 2:
        raise table.fault("fewer than two rows of data. Export it again, or exclude it.")
    if time is None:
        return Signals(data, float(rate_hz or 0))
    if len(parts) == 2:  # Vicon counts frames, and samples within each
        data[1] += data[0] * (np.nanmax(data[1], initial=0) + 1)
        data = data[1:]
    data[0] = _forward(table, time, data[0])
    data = _without_doubles(table, data)
    times, values = data[0], data[1:]
    base = find_timebase(times)
    if base.step <= 0:
        raise table.fault(f"{table.title(time)} does not rise. Set {table.option('columns.time')}.")
    if key_of(table.names[time]) == "sampletimefine" and not options.units.time and base.step < 1000:
        times *= _XSENS_TICK_S  # Xsens's DOT counts microseconds, and its other sensors tenths of a millisecond
        base = find_timebase(times)
    unit = _unit(table, time, base, times, options, rate_hz)
    if unit != "frames":
        rate_hz = _measured_rate(table, time, base, unit, rate_hz)
    if not rate_hz:
        raise table.fault(f"{table.title(time)} counts frames or milliseconds, so the rate is unknown. {set_rate}.")
    _refuse_jump(table, time, base, rate_hz)
    if base.stalls:
        count = f"{base.stalls} time{'s' * (base.stalls > 1)}"
        table.note(f"{table.title(time)} stalls and catches up {count}. The rows were taken as evenly sampled there.")
    if base.wander > base.step * max(2, 0.02 * rate_hz):
        step = base.step if unit == "frames" else 1 / (rate_hz * TIME_S[unit])
        return Signals(_resampled(table, time, times, values, step), rate_hz)
    return Signals(_placed(values, base), rate_hz)
