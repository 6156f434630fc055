from collections import Counter
from types import SimpleNamespace
from unittest.mock import patch

from gaitdrift.engine.cluster import Cluster
from running import datasets_of, planned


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
