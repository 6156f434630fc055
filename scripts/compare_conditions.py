"""Compare one subject's two adjacent conditions with SPM, under each variant."""

import itertools

import numpy as np
import xarray as xr

from gaitdrift import spm
from gaitdrift.arrays import Array
from gaitdrift.errors import InputError
from gaitdrift.force.comparisons import comparison_dataset
from gaitdrift.force.labels import Key, pair_frame, series_keys, shared_labels
from gaitdrift.job import Job


def first_cycles(detrended: xr.Dataset, count: int | None) -> dict[Key, tuple[Array, Array]]:
    """Force and time of each series' first accepted cycles."""
    found, force_n, times_s = {}, detrended.force.values, detrended.time.values
    for index, key in series_keys(detrended):
        present = np.isfinite(force_n[index]).all(axis=1)
        found[key] = force_n[index][present][:count], times_s[index][present][:count]
    return found


def main(job: Job) -> None:
    a, b = job.load("a"), job.load("b")
    wanted, alpha, fewest = job.params["compare"]["cycles"], job.params["alpha"], job.params["min_cycles"]
    labels, of_a, of_b = shared_labels(a, b), first_cycles(a, wanted), first_cycles(b, wanted)
    if not labels["plate"]:
        pair = f"{a.condition} and {b.condition}"
        raise InputError(f"{job.place}: {pair} have no plate of the same name. Name them alike under `plates`.")
    unshared = [
        f"{name} {label} is in only one of the two recordings, and was not compared"
        for name in ("plate", "component")
        for label in np.setxor1d(a[name].values, b[name].values)
    ]
    labels["variant"].append("adjusted")
    tests, counts = {}, {}
    for key in itertools.product(labels["plate"], labels["component"], labels["variant"]):
        adjusted = key[2] == "adjusted"
        source = (*key[:2], "none") if adjusted else key
        (a_n, a_s), (b_n, b_s) = of_a[source], of_b[source]
        counts[key] = len(a_n), len(b_n)
        if min(counts[key]) < min(fewest, wanted or fewest):
            tests[key] = spm.untested(a.sizes["node"], f"too few cycles ({len(a_n)} and {len(b_n)})")
            continue
        tests[key] = spm.compare_adjusted(b_n, b_s, a_n, a_s, alpha) if adjusted else spm.compare(b_n, a_n, alpha)
        if wanted and min(counts[key]) < wanted:
            tests[key].notes.append(f"only {len(a_n)} and {len(b_n)} of the {wanted} cycles asked for")
    for test in tests.values():
        test.notes.extend(unshared)

    frame = pair_frame(a, b, labels).assign_coords(node=a.node.variable)
    job.save(comparison_dataset(tests, counts, frame, job.params["compare"]["region_tolerance_percent"]))
