"""A recording's surrogates, and what is measured on them: the `surrogates` artifact."""

from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.io.artifacts import variable
from gaitdrift.options.settings import Settings
from gaitdrift.scaling import Lengths
from gaitdrift.stats.estimators import ESTIMATORS, Estimators
from gaitdrift.stats.surrogates import iaaft, shuffled, spectrum_error
from gaitdrift.strides.exponents import caution
from gaitdrift.strides.rows import time_and_length
from gaitdrift.strides.series import StrideSeries, bout_slices, fit_bouts
from gaitdrift.strides.trends import COUPLING, coupling, normalised_segments, segment_ends

FOURIER = ("independent", "cross_correlated")
KINDS = (*FOURIER, "shuffled", "trend_shuffled")
Maker = Callable[[Array, int, np.random.Generator], Array]

_STRIDES_AT_ONCE = 500_000


def _by_bout(make: Maker, values: Array, lengths: Lengths, count: int, rng: np.random.Generator) -> Array:
    """Make surrogates of each bout apart. They are made a few at a time, to bound the memory."""
    result = np.empty((count, *values.shape))
    at_once = max(_STRIDES_AT_ONCE // values.size, 1)
    for bout in bout_slices(lengths):
        for part in np.split(result, range(at_once, count, at_once)):
            part[..., bout] = make(values[..., bout], len(part), rng)
    return result


class _Measurements:
    """Collects the artifact's arrays. What is not measured stays NaN."""

    def __init__(self, names: list[str], settings: Settings) -> None:
        self.names, self.mars = names, settings.mars
        self.estimators = Estimators(settings.scaling.min_box, settings.scaling.max_box)
        runs = max(settings.surrogates.count, settings.surrogates.trend_shuffles)
        self.alpha = np.full((len(names), len(KINDS), runs, len(ESTIMATORS)), np.nan)
        self.spectrum_error = np.full((len(names), len(KINDS)), np.nan)
        self.cross_spectrum_error = np.full(len(KINDS), np.nan)
        self.coupling = np.full((len(KINDS), runs, len(COUPLING)), np.nan)
        self.segments = [np.empty((5, 0))]

    def add_exponents(self, series: StrideSeries, kind: str, rows: Array) -> None:
        at = self.names.index(series.parameter), KINDS.index(kind)
        self.alpha[at][: len(rows)] = self.estimators.apply_all(rows, series.lengths)

    def add_fourier(self, series: StrideSeries, kind: str, rows: Array, time: Array) -> Array:
        """Also fits the rows' trends, and returns them."""
        self.add_exponents(series, kind, rows)
        at = self.names.index(series.parameter), KINDS.index(kind)
        self.spectrum_error[at] = np.median(spectrum_error(series.values, series.values, rows, rows))
        trends, is_knot = fit_bouts(time, rows, series.lengths, self.mars)
        ends = segment_ends(is_knot, series.lengths)
        found = normalised_segments(time, trends, ends, series.stride_time, series.values.mean())
        self.segments.append(np.vstack(np.broadcast_arrays(at[0], at[1], ends[0], *found)))
        return trends

    def add_pair(self, pair: list[StrideSeries], kind: str, times_s: Array, lengths_m: Array) -> None:
        time, length = pair
        clock_s = np.cumsum(times_s, axis=1)
        trends = self.add_fourier(time, kind, times_s, clock_s), self.add_fourier(length, kind, lengths_m, clock_s)
        self.coupling[KINDS.index(kind), : len(times_s)] = coupling(times_s, lengths_m, *trends, time.lengths)
        errors = spectrum_error(time.values, length.values, times_s, lengths_m)
        self.cross_spectrum_error[KINDS.index(kind)] = np.median(errors)

    def dataset(self) -> xr.Dataset:
        parameter, kind, run, duration, slope = np.hstack(self.segments)
        error = "median relative RMS error of the surrogates'"
        variables = {
            "alpha": variable(("parameter", "kind", "run", "estimator"), self.alpha, "1", "scaling exponent"),
            "coupling": variable(("kind", "run", "measure"), self.coupling, "1", "coupling of stride time and length"),
            "spectrum_error": variable(("parameter", "kind"), self.spectrum_error, "1", f"{error} power spectrum"),
            "cross_spectrum_error": variable("kind", self.cross_spectrum_error, "1", f"{error} cross-spectrum"),
            "segment_parameter": variable("segment", parameter.astype(np.int16), "1", "index into parameter"),
            "segment_kind": variable("segment", kind.astype(np.int16), "1", "index into kind"),
            "segment_run": variable("segment", run.astype(np.int32), "1", "index into run"),
            "duration_strides": variable("segment", duration, "strides", "normalised duration of a trend"),
            "slope_per_stride": variable("segment", slope, "1/stride", "normalised slope of a trend"),
        }
        coords = {
            "parameter": variable("parameter", np.array(self.names, dtype=str), "1", "gait parameter"),
            "kind": variable("kind", list(KINDS), "1", "kind of surrogate"),
            "estimator": variable("estimator", list(ESTIMATORS), "1", "estimator"),
            "measure": variable("measure", list(COUPLING), "1", "as in stride_coupling.csv"),
        }
        return xr.Dataset(variables, coords)


def surrogates_dataset(
    recording: Mapping[str, StrideSeries], settings: Settings, rng: np.random.Generator
) -> xr.Dataset:
    """Shuffle every unflagged parameter, and make Fourier surrogates of stride time and length."""
    min_strides, count = settings.scaling.min_strides, settings.surrogates.count
    sound = {name: series for name, series in recording.items() if not caution(series, min_strides)}
    found = _Measurements(list(sound), settings)
    for series in sound.values():
        found.add_exponents(series, "shuffled", _by_bout(shuffled, series.values, series.lengths, count, rng))
        residuals = _by_bout(shuffled, series.residual, series.lengths, settings.surrogates.trend_shuffles, rng)
        found.add_exponents(series, "trend_shuffled", series.trend + residuals)
    if pair := time_and_length(recording, min_strides):
        lengths = pair[0].lengths
        found.add_pair(pair, "independent", *(_by_bout(iaaft, each.values, lengths, count, rng) for each in pair))
        together = _by_bout(iaaft, np.array([each.values for each in pair]), lengths, count, rng)
        found.add_pair(pair, "cross_correlated", together[:, 0], together[:, 1])
    else:
        for series in (sound[name] for name in ("ST", "SL") if name in sound):
            rows = _by_bout(iaaft, series.values, series.lengths, count, rng)
            found.add_fourier(series, "independent", rows, series.time)
    return found.dataset()
