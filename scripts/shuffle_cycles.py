"""Shuffle the order of a recording's cycles many times, and test each order for trends."""

from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Indices
from gaitdrift.artifacts import variable
from gaitdrift.chance.shuffles import matched_keys, shuffle_series, shuffled_trend_tests
from gaitdrift.chance.variants import TrendModel
from gaitdrift.detrend import PARAMETER_COUNTS
from gaitdrift.force.cycles import accepted_cycles, trial_samples
from gaitdrift.force.labels import DIMS
from gaitdrift.force.outcomes import TREND_TESTS
from gaitdrift.job import Job

FEWEST_CYCLES = 4
# Name: further dimensions, type, units and long name.
FIELDS: dict[str, tuple[tuple[str, ...], type, str, str]] = {
    "force": (("cycle", "node"), float, "N", "accepted stances, as recorded"),
    "time": (("cycle",), float, "s", "middle of each accepted stance"),
    "order": (("shuffle", "cycle"), np.float32, "1", "which accepted stance, from 0, takes each place"),
    "trial_trend": (("shuffle", "cycle"), np.float32, "N", "what trial-level detrending takes at each place"),
    "significant": (("level", "shuffle"), np.float32, "1", "1 if the shuffled series has a significant trend"),
    "stance_fraction": ((), float, "1", "share of the trial-level fit's samples that lie in accepted stances"),
    "cut_slope": ((), float, "N/s", "mean trial-level slope of the shuffles: the effect of the recording's ends"),
}


def shuffled(
    params: dict[str, Any], samples: tuple[Array, Array], times_s: Array, force_n: Array, next_s: Array, order: Indices
) -> dict[str, Any]:
    options, middles_s = params["detrend"], times_s.mean(axis=1)
    series = shuffle_series(*samples, times_s[:, [0, -1]], next_s, order)
    slope, p = series.line()
    tests = shuffled_trend_tests(times_s, force_n, order, params["alpha"]) | {"trial": p < params["alpha"]}
    found = {
        "force": force_n,
        "time": middles_s,
        "order": order,
        "significant": np.array([tests.get(level, np.full(len(order), np.nan)) for level in TREND_TESTS]),
        "stance_fraction": np.mean(series.part < len(force_n)),
        "cut_slope": slope.mean(),
    }
    if len(force_n) > PARAMETER_COUNTS[options["method"]] + 1:
        trend_n = series.trend(TrendModel(options["method"], options["intercept_n"]), middles_s)
        if options["trial_samples"] == "stance":  # as in detrend_cycles, the cycles get the samples' mean
            trend_n += force_n.mean() - samples[1].mean() - trend_n.mean(axis=1, keepdims=True)
        found["trial_trend"] = trend_n
    return found


def main(job: Job) -> None:
    sources = {"none": (job.load("cycles"), job.load("signal"))}
    if "aerial_cycles" in job.inputs:
        sources["aerial"] = job.load("aerial_cycles"), job.load("aerial_signal")
    recorded, shuffles = sources["none"][0], job.params["force_checks.shuffles"]
    most = max(cycles.sizes["cycle"] for cycles, _ in sources.values())
    coords = {name: recorded.variables[name] for name in ("plate", "component", "node")}
    coords["variant"] = variable("variant", list(sources), "1", "treatment of drift")
    coords["level"] = variable("level", list(TREND_TESTS), "1", "trend test")
    sizes = {name: values.size for name, values in coords.items()} | {"cycle": most, "shuffle": shuffles}
    values: dict[str, Any] = {
        name: np.full([sizes[dim] for dim in (*DIMS, *dims)], np.nan, kind) for name, (dims, kind, *_) in FIELDS.items()
    }
    # Cycles are sorted by random keys. A step has one key in all its series, so that these stay as alike as they are.
    keys, spare = job.rng().random((2, shuffles, most))
    recorded_s = recorded.time.values[..., [0, -1]]

    for variant, (cycles, signal) in enumerate(sources.values()):
        starts_s = cycles.time.values[..., 0]
        for plate, component, times_s, force_n in accepted_cycles(cycles):
            if len(force_n) < FEWEST_CYCLES:
                continue
            stances_s = recorded_s[plate, np.isfinite(recorded_s[plate, :, 0])]
            own_keys = matched_keys(keys, stances_s, times_s.mean(axis=1), spare[:, : len(force_n)])
            next_s = np.append(starts_s[plate], np.nan)[np.searchsorted(starts_s[plate], times_s[:, 0]) + 1]
            samples = trial_samples(signal, cycles, plate, component, job.params["detrend"]["trial_samples"])
            for name, found in shuffled(job.params, samples, times_s, force_n, next_s, own_keys.argsort()).items():
                values[name][plate, component, variant, *map(slice, np.shape(found))] = found

    variables = {name: variable((*DIMS, *dims), values[name], *words) for name, (dims, _, *words) in FIELDS.items()}
    job.save(xr.Dataset(variables, coords))
