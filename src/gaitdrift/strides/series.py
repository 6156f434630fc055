"""The strides of one parameter that can be analysed, and the `mars` artifact that holds them with their trends."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from gaitdrift import mars
from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import MEANINGS
from gaitdrift.options.strides import Mars
from gaitdrift.scaling import Lengths, bout_lengths
from gaitdrift.stats.series import is_constant

FEWEST_IN_A_BOUT = mars.FEWEST_SAMPLES


@dataclass(frozen=True)
class StrideSeries:
    """One parameter of one recording, with missing strides closed up and short bouts left out."""

    parameter: str
    unit: str
    strides: Indices  # where each value stands in the recording
    time: Array  # in s, or in strides where no stride time is known
    values: Array
    lengths: Lengths
    stride_time: float  # the mean, in the unit of `time`
    missing: int  # strides without a value in the bouts that are used
    trend: Array  # NaN until it is fitted
    is_knot: Mask

    @property
    def residual(self) -> Array:
        return self.values - self.trend

    @property
    def problem(self) -> str:
        """Why nothing can be estimated, or ""."""
        if not self.values.size:
            return "no strides"
        if max(self.lengths) < FEWEST_IN_A_BOUT:
            where = " in the longest bout" * (len(self.lengths) > 1)
            return f"too short: {max(self.lengths)} strides{where}"
        if all(is_constant(self.values[bout].min(), self.values[bout].max()) for bout in bout_slices(self.lengths)):
            return "constant"
        return ""


def bout_slices(lengths: Lengths) -> Iterator[slice]:
    for stop, length in zip(np.cumsum(lengths).tolist(), lengths, strict=True):
        yield slice(stop - length, stop)


def usable(parameter: str, unit: str, values: Array, time: Array, bouts: Indices, stride_time: float) -> StrideSeries:
    """Leave out missing strides, and bouts too short for a trend unless all are. `bouts` counts up from 0."""
    present = np.isfinite(values)
    long_enough = (np.bincount(bouts, weights=present) >= FEWEST_IN_A_BOUT)[bouts]
    wanted = long_enough if long_enough.any() else np.ones_like(present)
    strides = np.flatnonzero(present & wanted)
    lengths = bout_lengths(bouts[strides], strides.size)
    unfitted = np.full(strides.size, np.nan), np.zeros(strides.size, dtype=bool)
    missing = int((wanted & ~present).sum())
    return StrideSeries(
        parameter, unit, strides, time[strides], values[strides], lengths, stride_time, missing, *unfitted
    )


def fit_bouts(time: Array, rows: Array, lengths: Lengths, options: Mars) -> tuple[Array, Mask]:
    """The MARS trend and knots of each row, bout by bout."""
    fits = [mars.fit_rows(time[..., bout], rows[:, bout], **vars(options)) for bout in bout_slices(lengths)]
    return np.hstack([trends for trends, _ in fits]), np.hstack([is_knot for _, is_knot in fits])


def with_trend(series: StrideSeries, options: Mars) -> StrideSeries:
    if series.problem:
        return series
    trends, is_knot = fit_bouts(series.time, series.values[None], series.lengths, options)
    return replace(series, trend=trends[0], is_knot=is_knot[0])


def _stride_times(columns: Mapping[str, Array], size: int) -> tuple[Array, str]:
    """Each stride's duration, and its unit. A missing stride is taken to last as long as the median one."""
    unknown = np.full(size, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        for times_s in (columns.get("ST", unknown), columns.get("SL", unknown) / columns.get("SS", unknown)):
            if (known := np.isfinite(times_s) & (times_s > 0)).any():
                return np.where(known, times_s, np.median(times_s[known])), "s"
    return np.ones(size), "strides"


def stride_clock(strides: xr.Dataset) -> xr.Variable:
    """The clock of the trends, which adds the stride times up. A block of a table keeps that table's clock."""
    if "row" in strides.coords:
        return strides.variables["start"]
    columns = {name: strides[name].values.astype(float) for name in ("ST", "SL", "SS") if name in strides}
    durations, unit = _stride_times(columns, strides.sizes.get("stride", 0))
    return variable("stride", np.cumsum(durations) - durations[:1], unit, "cumulative stride time less the first")


def trends_dataset(strides: xr.Dataset, options: Mars, left_out: Mask | None = None) -> tuple[xr.Dataset, list[str]]:
    """Fit every parameter of a stride series. Also returns what the report should say of the strides left out.

    The strides that are `left_out` by hand lose their values, but keep their place on the clock.
    """
    found = [
        str(name) for name, each in strides.data_vars.items() if each.dims == ("stride",) and each.dtype.kind == "f"
    ]
    names = [name for name in MEANINGS if name in found] + [name for name in found if name not in (*MEANINGS, "bout")]
    columns = {name: strides[name].values.astype(float) for name in names}
    units = [str(strides[name].attrs["units"]) for name in names]
    size = strides.sizes.get("stride", 0)
    runs = bout_lengths(strides["bout"].values if "bout" in strides.variables else None, size)
    bouts = np.repeat(np.arange(len(runs)), runs)
    clock = stride_clock(strides)
    if left_out is not None:
        columns = {name: np.where(left_out, np.nan, own) for name, own in columns.items()}
    time, durations = clock.values, _stride_times(columns, size)[0]
    stride_time = float(durations.mean()) if size else np.nan

    values = np.reshape(list(columns.values()), (len(names), size))
    trends, is_knot, notes = np.full(values.shape, np.nan), np.zeros(values.shape, dtype=bool), []
    for row, (name, unit) in enumerate(zip(names, units, strict=True)):
        series = with_trend(usable(name, unit, values[row], time, bouts, stride_time), options)
        trends[row, series.strides], is_knot[row, series.strides] = series.trend, series.is_knot
        if dropped := int(np.isfinite(values[row]).sum()) - series.strides.size:
            # The series of one recording mostly lose the same strides, and then share one note.
            note = f"{dropped} strides were left out, because their bouts have fewer than {FEWEST_IN_A_BOUT}."
            notes += [note] * (note not in notes)
    each = ("parameter", "stride")
    variables = {
        "value": variable(each, values, "as in `unit`", "the stride's value"),
        "trend": variable(each, trends, "as in `unit`", "piecewise linear MARS trend"),
        "is_knot": variable(each, is_knot, "1", "whether the trend has a knot here"),
    }
    coords = {
        "parameter": variable("parameter", np.array(names, dtype=str), "1", "gait parameter"),
        "unit": variable("parameter", np.array(units, dtype=str), "1", "the parameter's unit"),
        "time": clock,
        "bout": variable("stride", bouts, "1", "bout, from 0"),
    }
    return xr.Dataset(variables, coords, {"mean_stride_time": stride_time}), notes


def series_of(trends: xr.Dataset) -> dict[str, StrideSeries]:
    """The fitted series of a `mars` artifact, by parameter."""
    arrays = {name: each.values for name, each in trends.variables.items()}
    result = {}
    for row, (name, unit) in enumerate(zip(arrays["parameter"].tolist(), arrays["unit"].tolist(), strict=True)):
        bouts = arrays["bout"].astype(np.intp)
        series = usable(name, unit, arrays["value"][row], arrays["time"], bouts, trends.attrs["mean_stride_time"])
        fitted = {key: arrays[key][row, series.strides] for key in ("trend", "is_knot")}
        result[name] = replace(series, trend=fitted["trend"], is_knot=fitted["is_knot"])
    return result


def on_shared_strides(several: Sequence[StrideSeries]) -> list[StrideSeries]:
    """The series of one recording, cut down to the strides that all have, in bouts long enough for a trend."""
    first = several[0]
    shared = np.logical_and.reduce([np.isin(first.strides, series.strides) for series in several])
    bouts = np.repeat(np.arange(len(first.lengths)), first.lengths)
    common = usable("", "", np.where(shared, 0.0, np.nan), first.time, bouts, first.stride_time)
    strides = first.strides[common.strides]
    result = []
    for series in several:
        at = np.searchsorted(series.strides, strides)
        cut = {key: getattr(series, key)[at] for key in ("strides", "time", "values", "trend", "is_knot")}
        result.append(replace(series, lengths=common.lengths, **cut))
    return result
