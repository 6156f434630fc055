"""A dataset's tables of trends and comparisons."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.cycles.labels import KEY, RESULTS
from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.rows import IDENTITY, PAIR, rows_of, table_of

_DECISIONS = ("trial_significant", "cycle_significant", "trial_means_significant", "cycle_serial_significant")
_TESTS = (
    *("n_cycles", "trial_slope", "trial_t", "trial_p", "cycle_threshold", "cycle_fwhm", *_DECISIONS),
    *("trial_means_slope", "trial_means_t", "trial_means_p"),
    *("serial_correlation", "serial_correlation_se", "serial_correlation_sd"),
    *("cycle_serial_df", "cycle_serial_threshold", "note"),
)
_SLOPES = ("cycle_slope", "cycle_slope_t", "trial_slope")
_LABELS = (*IDENTITY, "group", "speed_m_s")
_KEY = ("subject", "condition_a", "condition_b", "plate", "component", "variant")
_VALUES = ("n_clusters", *RESULTS, "df", "fwhm", "n_a", "n_b", "note")
_PAIR_LABELS = ("trial_a", "trial_b", "speed_m_s_a", "speed_m_s_b", "group")
_CLUSTER = {
    "cluster_plate": "plate",
    "cluster_component": "component",
    "cluster_variant": "variant",
    "cluster_start": "start_percent",
    "cluster_end": "end_percent",
    "cluster_sign": "sign",
    "cluster_p": "p",
    "cluster_side": "side",
}
# What the tables read of the artifacts.
OF_TRENDS = (*KEY, "node", *_TESTS, *_SLOPES)
OF_COMPARISONS = (*KEY, "t", "threshold", *_VALUES, *_CLUSTER)


def trend_tables(artifacts: Iterable[xr.Dataset]) -> dict[str, pd.DataFrame]:
    """The trend tests, the slopes at each node, and all that was noted about the recordings."""
    tests, at_nodes, notes = [], [], []
    for trends in artifacts:
        tests.append(rows_of(trends, (*_TESTS, "plate", "side"), _LABELS))
        at_nodes.append(rows_of(trends.isel(variant=0), (*_SLOPES, "plate", "side"), IDENTITY))
        notes += [(*(trends.attrs[name] for name in IDENTITY), note) for note in notes_of(trends)]
    return {
        "trends": table_of(tests, (*_LABELS, *KEY[:3], *_TESTS, "side")).astype(dict.fromkeys(_DECISIONS, "boolean")),
        "slopes": table_of(at_nodes, (*IDENTITY, "plate", "component", "node", *_SLOPES, "side")),
        "notes": pd.DataFrame(notes, columns=[*IDENTITY, "note"]),
    }


def comparison_tables(artifacts: Iterable[xr.Dataset]) -> dict[str, pd.DataFrame]:
    """The SPM comparisons and their clusters."""
    tests, clusters = [], []
    for artifact in artifacts:
        rows, t = (
            rows_of(artifact, ("threshold", *_VALUES, "plate", "side"), (*_KEY[:3], *_PAIR_LABELS)),
            artifact.t.values,
        )
        rows["n_clusters"] = np.where(np.isnan(rows["threshold"]), np.nan, rows["n_clusters"])
        extremes = {"t_min": np.fmin.reduce(t, axis=-1).ravel(), "t_max": np.fmax.reduce(t, axis=-1).ravel()}
        tests.append(rows | extremes | {"rejected": np.sign(rows["n_clusters"])})
        clusters.append(rows_of(artifact, list(_CLUSTER), PAIR))
    table = table_of(tests, (*_KEY, "threshold", "t_min", "t_max", "rejected", *_VALUES, *_PAIR_LABELS, "side"))
    return {
        "comparisons": table.astype(dict.fromkeys(("rejected", *RESULTS), "boolean")),
        "clusters": table_of(clusters, (*PAIR, *_CLUSTER)).rename(columns=_CLUSTER),
    }
