"""The size and the structure of each variable's variability: the `variability` artifact."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import variable
from gaitdrift.options.settings import Settings
from gaitdrift.scaling import bout_lengths, dfa
from gaitdrift.stats.estimators import Estimators
from gaitdrift.stats.intervals import interval

SMALLEST_BOX = 4
UNEVEN_FEET = "the difference between the feet lowers alpha; see alpha_within_feet"
# Each result's type, units and long name.
RESULTS: dict[str, tuple[type, str, str]] = {
    "gait": (str, "1", "walking or running"),
    "parameter": (str, "1", "what was measured"),
    "n": (int, "1", "number of values"),
    "bouts": (int, "1", "number of bouts"),
    "mean": (float, "s or m", "mean"),
    "sd": (float, "s or m", "standard deviation"),
    "cv_percent": (float, "%", "coefficient of variation"),
    "asymmetry_percent": (float, "%", "difference between the two feet, over the mean"),
    "n_dfa": (int, "1", "number of values in the DFA"),
    "alpha": (float, "1", "DFA1 exponent"),
    "ci_low": (float, "1", "lower end of the true exponent's 95 % interval"),
    "ci_high": (float, "1", "upper end of the true exponent's 95 % interval"),
    "r_squared": (float, "1", "r² of the line through log F(n) against log n"),
    "alpha_within_feet": (float, "1", "DFA1 exponent after taking each foot's own mean from its values"),
    "shuffled_alpha": (float, "1", "mean exponent of the shuffled series"),
    "shuffled_sd": (float, "1", "standard deviation of the shuffled series' exponents"),
    "note": (str, "1", "why there is no exponent, or why to distrust it"),
}
CURVES: dict[str, tuple[type, str, str]] = {
    "curve_series": (int, "1", "index of the series that this point belongs to"),
    "box_size": (int, "1", "box size n"),
    "fluctuation": (float, "s or m", "F(n)"),
    "shuffled_fluctuation": (float, "s or m", "F(n), geometric mean over the shuffled series"),
}


def one_foot(steps: pd.DataFrame) -> pd.DataFrame:
    """The left foot's steps, or each bout's first foot's. The two feet's strides overlap, and so are correlated."""
    return steps[steps.number % 2 == 0]


def series_of(steps: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rows that make up a variable's series."""
    return (one_foot(steps) if name.startswith("stride") else steps).dropna(subset=name)


def _asymmetry_percent(rows: pd.DataFrame, name: str) -> float:
    """Bout by bout, since without sides it is not known which foot starts each."""
    feet = rows.groupby(["bout", rows.number % 2])[name].mean().unstack().dropna()
    if feet.shape[1] < 2 or feet.empty:
        return np.nan
    weights = rows.groupby("bout").size()[feet.index]
    return float(100 * np.average((feet[0] - feet[1]).abs(), weights=weights) / rows[name].mean())


def _scaling(rows: pd.DataFrame, name: str, settings: Settings, rng: np.random.Generator) -> dict[str, Any]:
    sizes, fewest = rows.groupby("bout").bout.transform("size"), settings.accelerometer.min_dfa_values
    if sizes.max() < fewest:
        return {"note": f"too short for DFA: the longest bout has {sizes.max()} values, and {fewest} are needed"}
    # Short bouts are the unsteady ones and fill only the small boxes, which would flatten the slope.
    rows = rows[sizes >= fewest]
    values, bouts = rows[name].to_numpy(), rows.bout.to_numpy()
    # The filters' ends disturb a few values of even a perfectly even signal, and no gait is this even.
    if np.percentile(np.abs(np.diff(values)), 75) <= 1e-4 * abs(values.mean()):
        return {"note": "constant, so it has no exponent"}
    try:
        fit = dfa(values, min_box=SMALLEST_BOX, bouts=bouts)
        feet_means = rows.groupby(["bout", rows.number % 2])[name].transform("mean").to_numpy()
        within_feet = dfa(values - feet_means, min_box=SMALLEST_BOX, bouts=bouts)
        shuffled = [
            dfa(values[np.lexsort((rng.random(values.size), bouts))], min_box=SMALLEST_BOX, bouts=bouts)
            for _ in range(settings.accelerometer.shuffles)
        ]
    except InputError:
        return {"note": "no fluctuation is left after detrending, so it has no exponent"}
    lengths, runs = bout_lengths(bouts, values.size), settings.scaling.bootstrap_runs
    truth = interval(fit.alpha, "dfa1", lengths, Estimators(SMALLEST_BOX), runs, settings.seed)
    return {
        "note": UNEVEN_FEET if abs(within_feet.alpha - fit.alpha) > 0.1 else "",
        "n_dfa": values.size,
        "alpha": fit.alpha,
        "ci_low": truth.low,
        "ci_high": truth.high,
        "r_squared": fit.r_squared,
        "alpha_within_feet": within_feet.alpha,
        "shuffled_alpha": np.mean([each.alpha for each in shuffled]),
        "shuffled_sd": np.std([each.alpha for each in shuffled], ddof=1),
        "box_size": fit.box_sizes,
        "fluctuation": fit.fluctuation,
        "shuffled_fluctuation": np.exp(np.mean([np.log(each.fluctuation) for each in shuffled], axis=0)),
    }


def _describe(rows: pd.DataFrame, name: str) -> dict[str, Any]:
    mean, sd = rows[name].mean(), rows[name].std()
    return {
        "parameter": name,
        "n": len(rows),
        "bouts": rows.bout.nunique(),
        "mean": mean,
        "sd": sd,
        "cv_percent": 100 * sd / mean if mean else np.nan,
        "asymmetry_percent": _asymmetry_percent(rows, name) if mean else np.nan,
    }


def measure_variability(steps: pd.DataFrame, settings: Settings, rng: np.random.Generator) -> xr.Dataset:
    """Mean, CV and DFA1 of each gait's variables. Boxes, and shuffles, stay within a bout."""
    results = [
        {"gait": gait, "note": "", "n_dfa": 0} | _describe(rows, name) | _scaling(rows, name, settings, rng)
        for gait, of_gait in steps.groupby("gait")
        for name in UNITS
        if not (rows := series_of(of_gait, name)).empty
    ]
    for index, result in enumerate(results):
        result["curve_series"] = np.full(len(result.get("box_size", [])), index)
    per_series = {
        name: variable("series", np.array([result.get(name, np.nan) for result in results], dtype=kind), *about)
        for name, (kind, *about) in RESULTS.items()
    }
    per_point = {
        name: variable("point", np.concatenate([[], *(each.get(name, []) for each in results)]).astype(kind), *about)
        for name, (kind, *about) in CURVES.items()
    }
    return xr.Dataset(per_series | per_point)
