from collections import Counter
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from gaitdrift.engine.cluster import Cluster
from gaitdrift.engine.stops import Stop, explained
from running import datasets_of, planned

pytestmark = pytest.mark.slow


def submissions(datasets):
    """The jobs that would run, and what the workflow would ask of a cluster for them."""
    with patch.object(Cluster, "markers", autospec=True, return_value=[]) as asked:
        jobs = planned(datasets)
    return jobs, asked.call_args.args[0]


def test_the_walking_study_takes_about_fifty_modest_submissions(tmp_path):
    jobs, cluster = submissions(datasets_of("reproduce", tmp_path, datasets=["fukuchi2018"]))
    rules = Counter(job.rule for job in jobs)
    assert len(jobs) > 3000
    assert 42 < len(cluster.jobs) <= 50
    assert rules["download_file"] == 2
    # All but the downloads and the subject table are submitted; the report's two jobs have one entry.
    assert sum(map(len, cluster.jobs.values())) == len(jobs) - 2 - rules["read_wbds_info"] - 1
    subject = SimpleNamespace(submission="fukuchi2018.01.round0")
    assert len(cluster.members(subject)) > 80
    assert cluster.memory_mb(subject, attempt=1) < 1500
    assert cluster.minutes(subject, attempt=1) <= 5


def test_curves_that_need_a_reference_take_a_second_round(tmp_path):
    options = {"demo": {"simulated_knee": {"curve_nodes": None, "knee_cohort": {"subjects": 1}}}}
    _, cluster = submissions(datasets_of("demo", tmp_path, datasets=["simulated_knee"], overrides=options))
    stages = {name: {path.split("/")[1] for path in jobs} for name, jobs in cluster.jobs.items() if name != "report"}
    assert stages["simulated_knee.01.round0"] == {"read", "clean"}
    assert stages["simulated_knee.first"] == {"reference.nc"}
    assert {"align", "detrend", "compare"} < stages["simulated_knee.01.round1"]


def test_stops_that_the_test_cluster_cannot_show_are_explained_once_a_cause(tmp_path):
    (log := tmp_path / "7.log").write_text("ModuleNotFoundError: No module named 'gaitdrift'\n")
    ended = "SLURM-job '7' failed, SLURM status is: '{}'. Reason: None."
    stops = [Stop(f"s{n}", frozenset([n]), ended.format("OUT_OF_MEMORY"), True) for n in (1, 1, 2, 3, 4, 5)]
    stops += [Stop(f"s{n}", frozenset([n]), ended.format("FAILED"), True, log) for n in (6, 7)]
    stops += [Stop("s8", frozenset([8]), ended.format("NODE_FAIL"), True)]
    memory, silent, node = explained(stops, by_own_log={1, 6})
    assert "s1, s2, s3 and 2 more ran out of memory" in memory
    assert silent.startswith("On the cluster, s7 failed")
    assert "No module named 'gaitdrift'" in silent
    assert "s8 ended as NODE_FAIL" in node
