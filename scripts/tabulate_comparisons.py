"""List the cohort's SPM comparisons and their clusters."""

import numpy as np

from gaitdrift.force.rows import PAIR, rows_of, table_of
from gaitdrift.job import Job

KEY = ("subject", "condition_a", "condition_b", "plate", "component", "variant")
CHANGES = ("decision_changed", "regions_changed")
VALUES = ("n_clusters", *CHANGES, "df", "fwhm", "n_a", "n_b", "note")
LABELS = ("trial_a", "trial_b", "speed_m_s_a", "speed_m_s_b", "group")
CLUSTER = {
    "cluster_plate": "plate",
    "cluster_component": "component",
    "cluster_variant": "variant",
    "cluster_start": "start_percent",
    "cluster_end": "end_percent",
    "cluster_sign": "sign",
    "cluster_p": "p",
}


def main(job: Job) -> None:
    tests, clusters = [], []
    for artifact in job.load_each("tests"):
        rows, t = rows_of(artifact, ("threshold", *VALUES), (*KEY[:3], *LABELS)), artifact.t.values
        rows["n_clusters"] = np.where(np.isnan(rows["threshold"]), np.nan, rows["n_clusters"])
        extremes = {"t_min": np.fmin.reduce(t, axis=-1).ravel(), "t_max": np.fmax.reduce(t, axis=-1).ravel()}
        tests.append(rows | extremes | {"rejected": np.sign(rows["n_clusters"])})
        clusters.append(rows_of(artifact, list(CLUSTER), PAIR))
    table = table_of(tests, (*KEY, "threshold", "t_min", "t_max", "rejected", *VALUES, *LABELS))
    job.save_table(table.astype(dict.fromkeys(("rejected", *CHANGES), "boolean")), "comparisons")
    job.save_table(table_of(clusters, (*PAIR, *CLUSTER)).rename(columns=CLUSTER), "clusters")
