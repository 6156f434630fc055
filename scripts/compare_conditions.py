"""Compare one subject's two adjacent conditions with SPM, under each variant."""

import itertools

import numpy as np
import xarray as xr

from gaitdrift import spm
from gaitdrift.arrays import Array
from gaitdrift.artifacts import variable
from gaitdrift.force.comparisons import DIMS, Key, comparison_dataset
from gaitdrift.job import Job


def first_cycles(detrended: xr.Dataset, key: Key, count: int | None) -> tuple[Array, Array]:
    """Force and time of the first accepted cycles. `adjusted` starts from the cycles as they were."""
    labels = (*key[:2], "none" if key[2] == "adjusted" else key[2])
    index = tuple(list(detrended[name].values).index(label) for name, label in zip(DIMS, labels, strict=True))
    force_n, times_s = detrended.force.values[index], detrended.time.values[index]
    present = np.isfinite(force_n).all(axis=1)
    return force_n[present][:count], times_s[present][:count]


def main(job: Job) -> None:
    a, b = job.load("a"), job.load("b")
    wanted, alpha, fewest = job.params["compare"]["cycles"], job.params["alpha"], job.params["min_cycles"]
    labels = {name: [str(label) for label in a[name].values if label in b[name].values] for name in DIMS}
    labels["variant"].append("adjusted")
    tests, counts = {}, {}
    for key in itertools.product(labels["plate"], labels["component"], labels["variant"]):
        (a_n, a_s), (b_n, b_s) = first_cycles(a, key, wanted), first_cycles(b, key, wanted)
        counts[key] = len(a_n), len(b_n)
        if min(counts[key]) < min(fewest, wanted or fewest):
            tests[key] = spm.untested(a.sizes["node"], f"too few cycles ({len(a_n)} and {len(b_n)})")
            continue
        adjusted = key[2] == "adjusted"
        tests[key] = spm.compare_adjusted(b_n, b_s, a_n, a_s, alpha) if adjusted else spm.compare(b_n, a_n, alpha)
        if wanted and min(counts[key]) < wanted:
            tests[key].notes.append(f"only {len(a_n)} and {len(b_n)} of the {wanted} cycles asked for")

    coords = {name: variable(name, np.array(labels[name], dtype=str), "1", a[name].long_name) for name in DIMS}
    attributes = {
        f"{name}_{side}": artifact.attrs[name]
        for side, artifact in (("a", a), ("b", b))
        for name in ("condition", "trial", "speed_m_s")
        if name in artifact.attrs
    }
    frame = xr.Dataset(coords=coords | {"node": a.node.variable}, attrs=attributes)
    job.save(comparison_dataset(tests, counts, frame, job.params["compare"]["region_tolerance_percent"]))
