"""Settle what aligning needs from the whole cohort: the number of nodes, and each group's reference."""

import numpy as np
import xarray as xr

from gaitdrift.artifacts import variable
from gaitdrift.job import Job
from gaitdrift.waveforms.curves import from_datasets, node_coordinate, text_variable
from gaitdrift.waveforms.synchronizing import normalize_curves, references_of


def main(job: Job) -> None:
    curves = normalize_curves(from_datasets(job.load_each("curves")), job.params["curve_nodes"])
    options, nodes = job.params["synchronize"], curves.values.shape[1]
    artifact = xr.Dataset(coords={"node": node_coordinate(nodes)})
    if options["method"] != "none" and options["within"] != "subject":
        references = references_of(curves, options)
        templates = np.array([each.curve for each in references.values()])
        artifact = artifact.assign(
            group=text_variable("group", references, 'a condition, or "all"'),
            curve=variable(("group", "node"), templates, curves.units, "reference for cross-correlation"),
            peak=variable("group", [each.peak for each in references.values()], "1", "node of the peak, from 0"),
        )
    job.save(artifact)
