"""SPM comparisons as a labelled array: the form of the `compare` artifacts."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array
from gaitdrift.cycles.detrending import variants_of, with_detrended
from gaitdrift.cycles.labels import DIMS, KEY, SeriesKey, foot_label, series_keys
from gaitdrift.cycles.pairing import pair_frame, shared_variants, with_feet_matched
from gaitdrift.cycles.series import RecordingSeries
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import variable
from gaitdrift.options.cycles import Detrend
from gaitdrift.options.settings import Settings
from gaitdrift.stats import spm
from gaitdrift.stats.clusters import Cluster, regions_differ
from gaitdrift.stats.spm import FieldTest


def _changes(test: FieldTest, baseline: FieldTest, tolerance_percent: float) -> tuple[float, float]:
    if test is baseline or np.isnan(test.threshold + baseline.threshold):
        return np.nan, np.nan
    regions = regions_differ(test.clusters, baseline.clusters, tolerance_percent)
    return float(test.rejected != baseline.rejected), float(regions)


def _labelled(
    tests: Mapping[SeriesKey, FieldTest],
    counts: Mapping[SeriesKey, tuple[int, int]],
    coords: xr.Dataset,
    tolerance_percent: float,
) -> xr.Dataset:
    """Label the tests, which come in the order of `DIMS`. A test that was not possible is NaN, with a note."""
    shape = [coords.sizes[name] for name in DIMS]
    changes = [_changes(test, tests[key._replace(variant="none")], tolerance_percent) for key, test in tests.items()]
    found: list[tuple[SeriesKey, Cluster]] = [
        (key, cluster) for key, test in tests.items() for cluster in test.clusters
    ]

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
    for index, name in enumerate(KEY):
        variables[f"cluster_{name}"] = listed([key[index] for key, _ in found], str, f"the cluster's {name}")
    return coords.assign(variables)


def _variants(recording: RecordingSeries, options: Detrend) -> dict[SeriesKey, tuple[Array, Array]]:
    """Values and times of each series' accepted cycles. A variant that cannot be made has none."""
    found = {}
    for series in recording.series:
        if series.key.variant == "none":
            for variant in with_detrended(["none"]):
                found[series.key._replace(variant=variant)] = series.values[:0], series.times[:0]
        for variant, values in variants_of(series, options).items():
            found[series.key._replace(variant=variant)] = values, series.times
    return found


def comparison_dataset(a: RecordingSeries, b: RecordingSeries, settings: Settings) -> xr.Dataset:
    """Compare two recordings' cycles under each variant."""
    wanted, alpha, fewest = settings.compare.cycles, settings.alpha, settings.min_cycles
    a, b, guesses = with_feet_matched(a, b)
    of_a, of_b = _variants(a, settings.detrend), _variants(b, settings.detrend)
    if not {foot.plate for foot in a.feet} & {foot.plate for foot in b.feet}:
        pair = f"{a.attrs['dataset']} / {a.attrs['subject']}: {a.attrs['condition']} and {b.attrs['condition']}"
        raise InputError(f"{pair} have no plate of the same name. Name them alike under `plates`.")
    lone = [f"plate {foot_label(*foot)}" for foot in sorted(set(a.feet) ^ set(b.feet))]
    lone += [f"component {name}" for name in sorted(set(a.components) ^ set(b.components))]
    unshared = [f"{each} is in only one of the two recordings, and was not compared" for each in lone]
    tests, counts = {}, {}
    frame = pair_frame(a, b, [*with_detrended(shared_variants(a, b)), "adjusted"]).assign_coords(node=a.node)
    for _, key in series_keys(frame):
        adjusted = key.variant == "adjusted"
        source = key._replace(variant="none") if adjusted else key
        first, second = of_a[source][0][:wanted], of_b[source][0][:wanted]
        counts[key] = len(first), len(second)
        if min(counts[key]) < min(fewest, wanted or fewest):
            tests[key] = spm.untested(a.node.size, f"too few cycles ({len(first)} and {len(second)})")
            continue
        tests[key] = (
            spm.compare_adjusted(*of_b[source], *of_a[source], alpha, cycles=wanted, serial=True)
            if adjusted
            else spm.compare(second, first, alpha)
        )
        if wanted and min(counts[key]) < wanted:
            tests[key].notes.append(f"only {len(first)} and {len(second)} of the {wanted} cycles asked for")
    for (plate, *_), test in tests.items():
        test.notes.extend([*unshared, guesses[plate]] if plate in guesses else unshared)
    return _labelled(tests, counts, frame, settings.compare.region_tolerance_percent)
