"""Whether curves are continuous recordings, how those are to be cut, and their `read` artifact."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import text_variable, variable
from gaitdrift.io.forms import contacts_dataset
from gaitdrift.io.readers.traces import Trace
from gaitdrift.io.readers.waveforms import Curve
from gaitdrift.signals.padding import stack
from gaitdrift.signals.periods import local_periods, period_of

_WINDOW_S = 8.0  # over which cadence is taken to be steady
_SHORTEST_CYCLE_S = 0.25
# A knee bends far once a stride. Another angle may do the same thing in both steps of a single stride.
_FEWEST_KNEE_REPEATS, _FEWEST_REPEATS, _FEWEST_UNTIMED_REPEATS = 1.5, 2.3, 3.0
_NORMALISED_SAMPLES = 101
_SLOW_STRIDE_S = 2.0
_SHORTEST_STRIDE_S = 0.6  # a runner's knee bends in stance too, but half of a running stride is shorter than this


def periods_in(guide: Array, rate_hz: float, *, is_knee: bool) -> Array | None:
    """The period at each sample, in samples. None if the signal does not repeat."""
    fewest, stride_s = (_FEWEST_KNEE_REPEATS, _SHORTEST_STRIDE_S) if is_knee else (_FEWEST_REPEATS, np.inf)
    periods = local_periods(guide, int(_WINDOW_S * rate_hz), fewest, stride_s * rate_hz)
    return periods if periods.size and np.median(periods) >= _SHORTEST_CYCLE_S * rate_hz else None


def timed(curve: Curve) -> Trace | None:
    with suppress(InputError):
        return curve.trace() if curve.trace else None
    return None


def _repeats(curve: Curve, trace: Trace | None) -> bool:
    if trace is None:
        return bool(
            np.isfinite(period_of(curve.values, _FEWEST_KNEE_REPEATS if curve.is_knee else _FEWEST_UNTIMED_REPEATS))
        )
    if trace.knee is None and trace.values.size < _SLOW_STRIDE_S * trace.rate_hz:
        return False  # a joint's power may swing three times in one stride
    guide = trace.values if trace.knee is None else trace.knee
    return periods_in(guide, trace.rate_hz, is_knee=trace.knee is not None) is not None


def way_to_cut(curve: Curve) -> str:
    """`events`, `period`, or `none` for a curve that is one cycle already."""
    if curve.trace is None:
        return "none"
    if (trace := timed(curve)) is None:
        return "period" if curve.values.size > _NORMALISED_SAMPLES and _repeats(curve, None) else "none"
    end_s, step_s = trace.start_s + trace.values.size / trace.rate_hz, 1 / trace.rate_hz
    inside = [np.sum((each > trace.start_s - step_s) & (each < end_s)) for each in trace.contacts.values()]
    if max(inside, default=0) > 1:
        return "events"
    return "period" if _repeats(curve, trace) else "none"


def uncut_notes(curve: Curve) -> list[str]:
    """What casts doubt on taking a curve for one cycle."""
    if _repeats(curve, trace := timed(curve)):
        cure = f"Set `cut: period`{'' if trace else ' and sampling_rate_hz'}, or `cut: none`."
        return [f"The curve seems to hold several cycles, but was taken as one. {cure}"]
    if trace and ((duration_s := trace.values.size / trace.rate_hz) > _SLOW_STRIDE_S or curve.is_angle):
        cause = f"{duration_s:.3g} s at {trace.rate_hz:g} Hz, with no stride marked and none that repeats"
        return [f"{cause}: all of it was taken as one cycle. If that is right, set `cut: none`."]
    return []


def _trace_of(curve: Curve, path: Path, rate_hz: float | None) -> Trace:
    if curve.trace:
        try:
            return curve.trace()
        except InputError as error:
            raise InputError(f"{error} If each curve is one cycle already, set `cut: none` instead.") from None
    if not rate_hz:
        raise InputError(f"{path}: these curves have no times to be cut by. Set sampling_rate_hz, or `cut: none`.")
    return Trace(curve.values, rate_hz)


def continuous_dataset(
    curves: Mapping[tuple[str, str], Curve], paths: Sequence[Path], rate_hz: float | None
) -> tuple[xr.Dataset, list[str]]:
    """A row for each trial and measure. Time starts at zero in each."""
    files = [curve.file for curve in curves.values()]
    traces = [_trace_of(curve, paths[curve.file], rate_hz) for curve in curves.values()]
    for trace, file in zip(traces, files, strict=True):
        if abs(trace.rate_hz / traces[0].rate_hz - 1) > 1e-3:
            cause = f"{trace.rate_hz:g} Hz, but {paths[files[0]].name} has {traces[0].rate_hz:g} Hz"
            raise InputError(f"{paths[file]}: {cause}. Export a subject's trials at one rate.")
    rows, values = ("trial", "time"), stack([each.values for each in traces])
    knees = stack([each.values * np.nan if each.knee is None else each.knee for each in traces])
    by_trial = {trial: trace for (trial, _), trace in zip(curves, traces, strict=True)}
    contacts = contacts_dataset(
        (trial, side, time_s, "")
        for trial, trace in by_trial.items()
        for side, times_s in trace.contacts.items()
        for time_s in times_s
    )
    dataset = contacts.assign(
        curves=variable(rows, values, "1", "continuous recordings"),
        knee=variable(rows, knees, "1", "flexion of the same leg's knee, if the file has it"),
        measure=text_variable("trial", [measure for _, measure in curves], "what was measured"),
        side=text_variable("trial", [each.side for each in traces], "the leg whose strides count"),
        clock=variable("trial", [each.start_s for each in traces], "s", "time of the first sample in its file"),
        file=variable("trial", files, "1", "which of the recording's files, from 0"),
    ).assign_coords(
        trial=text_variable("trial", [trial for trial, _ in curves], "trial"),
        time=variable("time", np.arange(values.shape[1]) / traces[0].rate_hz, "s", "time since the first sample"),
    )
    return dataset.assign_attrs(sampling_rate_hz=traces[0].rate_hz), [note for each in traces for note in each.notes]
