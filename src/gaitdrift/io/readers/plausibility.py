"""Hold what is stated or assumed about a force recording against the forces themselves.

What cannot be true is an error. What is only unusual, or may be meant, is a note.
"""

from collections.abc import Collection, Mapping
from itertools import combinations

import numpy as np
from scipy import signal

from gaitdrift.arrays import Array, percentiles, true_runs
from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import Axes, time_column
from gaitdrift.options.settings import ReadOptions
from gaitdrift.signals.floor import braking_first, plate_floor
from gaitdrift.signals.levels import busiest, envelope, smoothed, span
from gaitdrift.signals.sharing import count_contacts, share_a_foot

_STRONGEST_SHEAR = 300.0  # N; a weaker force beside an empty column may well be a horizontal one
_CLEAR_STEP_N = 100.0
_EVEN = 0.4  # the smaller swing from zero, over the larger
_AT_REST = 0.04  # of the span
_LEAST_AT_REST = 0.1  # of the time; a flight or a swing takes more
_CLEAR_BRAKING = 0.04  # of the load; see `braking_first`
_FEWEST_CONTACTS = 3
_VALLEY = 0.92  # of the lower peak: a walker's force dips below this in mid-stance
_POINTED = 0.72  # of its peak: a runner's mean force is below this, and a walker's above
_CONTACT_S = {"walking": (0.35, 1.5), "running": (0.08, 0.42), "walking or running": (0.08, 2.5)}
_HEAVIEST_N = {"walking": 2500.0, "running": 4500.0}
_STEP_S = (0.33, 1.4)
_QUICKEST_STEP_S = 0.2  # of a sprinter
_RHYTHMIC = 0.5  # a force's correlation with itself a step later


def is_empty(series: Array) -> bool:
    """Whether a column holds no numbers, or one number throughout."""
    known = series[np.isfinite(series)]
    return not known.size or not np.ptp(known)


def _holds(table: Table, column: int, series: Array) -> str:
    known = series[np.isfinite(series)]
    return f"{table.title(column)} holds " + (f"no numbers but {known[0]:g}" if known.size else "no numbers")


def has_steps(series: Array) -> bool:
    """Whether a signal is more than the noise of an empty plate."""
    return span(np.diff(series)) < 0.9 * span(series)


def _share_at_rest(series: Array, rate_hz: float) -> float:
    """The share of the time that a smoothed signal spends at its floor."""
    return float(np.mean(series - envelope(series, rate_hz) < _AT_REST * span(series)))


def _swings_about_zero(series: Array, rate_hz: float) -> bool:
    """Whether a force goes both ways from zero, and rests at neither end. A plate zeroed under a runner rests."""
    part = smoothed(series[busiest(series, rate_hz)], rate_hz, 0.02)
    low, high = percentiles(part, [0.5, 99.5])
    if not min(-low, high) > _EVEN * max(-low, high):
        return False
    rests = [_share_at_rest(each, rate_hz) for each in (part, -part)]
    in_the_middle = np.mean(np.abs(part - np.median(part)) < _AT_REST * (high - low))
    return bool(in_the_middle > max(rests) or max(rests) < _LEAST_AT_REST)


def check_vertical(
    table: Table, plate: str, vertical: list[int], others: Collection[int], data: Mapping[int, Array], rate_hz: float
) -> None:
    """Refuse a vertical force that is none. `others` are the plate's other axes."""
    series, option = np.sum([data[column] for column in vertical], axis=0), table.option(f"plates.{plate}.vertical")
    title, moving = " + ".join(map(table.title, vertical)), [column for column in others if has_steps(data[column])]
    cure = "Export the file again with that channel, or exclude it."
    for column in vertical:
        if np.isnan(data[column]).all() or (is_empty(series) and moving):
            raise table.fault(f"{_holds(table, column, data[column])}. {cure}")
    if not has_steps(series):
        return
    swings = _swings_about_zero(series, rate_hz)
    is_weak = table.unit(vertical[0]) in ("", "N") and 5 < span(series) < _STRONGEST_SHEAR
    for column in sorted(column for column in others if is_empty(data[column])):
        if swings or is_weak:
            cause = f"{_holds(table, column, data[column])}, and {title} does not look like a vertical force"
            raise table.fault(f"{cause}. {cure} If {title} is vertical all the same, name it alone in `plates`.")
    if swings:
        cause = f"{title} swings evenly about zero and never rests at an unloaded level, so it is not a vertical force"
        cure = "If the plate was zeroed with the subject on it, add the body's weight to that column."
        raise table.fault(f"{cause}. {table.contents()} Set {option}. {cure}")


def note_fore_aft(
    table: Table,
    plate: str,
    load: Array,
    stated: int,
    others: Collection[int],
    data: Mapping[int, Array],
    rate_hz: float,
) -> None:
    """Say so if another axis brakes and propels, and the one that is called anteroposterior does not."""
    braking = {each: abs(braking_first(load, data[each], rate_hz)) for each in {stated, *others}}
    likely = max(braking, key=braking.__getitem__)
    if braking[likely] > max(_CLEAR_BRAKING, 3 * braking[stated]):
        table.note(
            f"Plate {plate}: {table.title(likely)} brakes and then propels, but `plates` gives {table.title(stated)} "
            f"as anteroposterior. Check {table.option(f'plates.{plate}.anteroposterior')}."
        )


def note_sums(table: Table, plates: Mapping[str, Axes], loads: Mapping[int, Array], rate_hz: float) -> None:
    """Say where `plates` sums two feet, or keeps apart the plates under one foot. Load is positive."""
    cure = f"Delete {table.option('plates')} to have the plates found from the forces."
    totals = {plate: np.sum([loads[each] for each in axes["vertical"]], axis=0) for plate, axes in plates.items()}
    for plate, axes in plates.items():
        parts = [loads[column] for column in axes["vertical"]]
        if (
            len(parts) == 2
            and all(count_contacts(each, rate_hz) >= _FEWEST_CONTACTS for each in parts)
            and not share_a_foot(parts[0], parts[1], rate_hz)
            and plate_floor(totals[plate], rate_hz) is None
            and all(plate_floor(each, rate_hz) is not None for each in parts)
        ):
            both = " and ".join(map(table.title, axes["vertical"]))
            table.note(
                f"Plate {plate}: `plates` sums {both}, but each carries a foot of its own. Each alone has "
                f"stances and unloaded phases, but their sum has neither. {cure}"
            )
    largest = max(map(span, totals.values()))
    loaded = [plate for plate, total in totals.items() if span(total) >= 0.1 * largest and has_steps(total)]
    for first, second in combinations(loaded, 2):
        if share_a_foot(totals[first], totals[second], rate_hz):
            table.note(
                f"Plates {first} and {second} carry the same foot, but `plates` keeps them apart, so neither has that "
                f"foot's whole force. {cure}"
            )


def _contacts(load_n: Array, rate_hz: float) -> tuple[str, float, float]:
    """The gait that the contacts' shape shows, whatever the rate; their usual time in s; and their usual peak."""
    part = load_n[busiest(load_n, rate_hz)]
    part = smoothed(part, rate_hz, 0.02) - envelope(part, rate_hz)
    runs = [(a, b) for a, b in zip(*true_runs(part > 0.15 * span(part)), strict=True) if a > 0 and b < part.size]
    contacts = [part[a:b] for a, b in runs if part[a:b].max() > 0.6 * span(part)]
    if not contacts:
        return "", np.nan, np.nan
    nodes = np.linspace(0, 1, 51)
    shape = np.median([np.interp(nodes, np.linspace(0, 1, each.size), each) for each in contacts], axis=0)
    gait = "walking or running"
    if shape[20:31].min() < _VALLEY * min(shape[:20].max(), shape[31:].max()):
        gait = "walking"
    elif shape.mean() < _POINTED * shape.max():
        gait = "running"
    return gait, float(np.median([each.size for each in contacts]) / rate_hz), float(shape.max())


def _period(series: Array) -> float:
    """After how many samples a signal repeats itself, or NaN if it does not."""
    part = signal.detrend(series)
    likeness = signal.correlate(part, part)[part.size - 1 :][: part.size // 3] / (part @ part)
    lags, _ = signal.find_peaks(likeness, height=_RHYTHMIC, prominence=_RHYTHMIC)
    return float(lags[0]) if lags.size else np.nan


def _range(limits_s: tuple[float, float]) -> str:
    return f"{limits_s[0]:g} to {limits_s[1]:g} s"


def _rate_is_only_stated(table: Table, options: ReadOptions) -> bool:
    """Whether the rate comes from the study file or the sheet, and the file has no clock to confirm it."""
    if table.rate_hz or not options.sampling_rate_hz:
        return False
    time = time_column(table, options.columns.get("time"))
    return time is None or all(cell.strip().isdecimal() for cell in table.first_cells(time))


def note_rate_and_unit(table: Table, load_n: Array, rate_hz: float, options: ReadOptions) -> None:
    """Say if a stated rate or unit gives contacts that nobody makes. `load_n` is the busiest plate's."""
    doubts_rate = _rate_is_only_stated(table, options)
    if not (doubts_rate or options.units.force):
        return
    cure = f"Check {table.option('sampling_rate_hz')}: the file itself does not give the rate."
    part_n = smoothed(load_n[busiest(load_n, rate_hz)], rate_hz, 0.02)
    low_n, high_n = percentiles(part_n, [1, 99.5])
    if not high_n - low_n > _CLEAR_STEP_N:
        return
    step_s = _period(part_n) / rate_hz
    # The force of a walker's two feet has no floor, though at too high a rate its valleys can pass for one.
    if low_n > 0.1 * high_n and (_share_at_rest(part_n, rate_hz) < 1.5 * _LEAST_AT_REST or step_s < _QUICKEST_STEP_S):
        if doubts_rate and (step_s < _STEP_S[0] or step_s > _STEP_S[1]):
            table.note(f"At {rate_hz:g} Hz the steps do not last the {_range(_STEP_S)} of walking. {cure}")
        return
    gait, contact_s, peak_n = _contacts(load_n, rate_hz)
    if doubts_rate and gait and not _CONTACT_S[gait][0] < contact_s < _CONTACT_S[gait][1]:
        table.note(f"At {rate_hz:g} Hz the contacts do not last the {_range(_CONTACT_S[gait])} of {gait}. {cure}")
    if options.units.force and peak_n > _HEAVIEST_N.get(gait, _HEAVIEST_N["running"]):
        cure = f"Check {table.option('units.force')}."
        table.note(f"Read in {options.units.force}, the force is higher than anybody's in {gait}. {cure}")
