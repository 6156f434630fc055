"""SPM comparisons as a labelled array: the form of the `compare` artifacts."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from gaitdrift.artifacts import variable
from gaitdrift.clusters import Cluster, regions_differ
from gaitdrift.force.labels import DIMS, Key
from gaitdrift.spm import FieldTest


def _changes(test: FieldTest, baseline: FieldTest, tolerance_percent: float) -> tuple[float, float]:
    if test is baseline or np.isnan(test.threshold + baseline.threshold):
        return np.nan, np.nan
    regions = regions_differ(test.clusters, baseline.clusters, tolerance_percent)
    return float(test.rejected != baseline.rejected), float(regions)


def comparison_dataset(
    tests: Mapping[Key, FieldTest], counts: Mapping[Key, tuple[int, int]], coords: xr.Dataset, tolerance_percent: float
) -> xr.Dataset:
    """Label the tests, which come in the order of `DIMS`. A test that was not possible is NaN, with a note."""
    shape = [coords.sizes[name] for name in DIMS]
    changes = [
        _changes(test, tests[plate, component, "none"], tolerance_percent)
        for (plate, component, _), test in tests.items()
    ]
    found: list[tuple[Key, Cluster]] = [(key, cluster) for key, test in tests.items() for cluster in test.clusters]

    def each(values: list, long_name: str, units: str = "1") -> xr.Variable:
        return variable(DIMS, np.reshape(values, shape), units, long_name)

    def listed(values: list, dtype: type, long_name: str, units: str = "1") -> xr.Variable:
        return variable("cluster", np.array(values, dtype=dtype), units, long_name)

    t = np.reshape([test.t for test in tests.values()], (*shape, coords.sizes["node"]))
    variables = {
        "t": variable((*DIMS, "node"), t, "1", "t statistic, condition b minus condition a"),
        "threshold": each([test.threshold for test in tests.values()], "two-tailed critical t"),
        "df": each([test.df for test in tests.values()], "degrees of freedom"),
        "fwhm": each([test.fwhm for test in tests.values()], "smoothness of the residuals", "nodes"),
        "n_clusters": each([len(test.clusters) for test in tests.values()], "significant regions"),
        "n_a": each([count[0] for count in counts.values()], "cycles of condition a"),
        "n_b": each([count[1] for count in counts.values()], "cycles of condition b"),
        "decision_changed": each([change[0] for change in changes], "1 if H0's fate differs from variant none"),
        "regions_changed": each([change[1] for change in changes], "1 if the regions differ from variant none"),
        "note": each(["; ".join(test.notes) for test in tests.values()], "cautions"),
        "cluster_start": listed([c.start_percent for _, c in found], float, "where the cluster starts", "%"),
        "cluster_end": listed([c.end_percent for _, c in found], float, "where the cluster ends", "%"),
        "cluster_sign": listed([c.sign for _, c in found], int, "1 if condition b is greater, else -1"),
        "cluster_p": listed([c.p for _, c in found], float, "the cluster's p value"),
    }
    for index, name in enumerate(DIMS):
        variables[f"cluster_{name}"] = listed([key[index] for key, _ in found], str, f"the cluster's {name}")
    return coords.assign(variables)
