from collections import defaultdict

from gaitdrift.config.study import load_study
from gaitdrift.engine.plan import make_plan


def test_the_walking_study_takes_about_fifty_modest_submissions(tmp_path):
    plan = make_plan(load_study("reproduce", names=["fukuchi2018"]), tmp_path, on_cluster=True)
    groups = defaultdict(list)
    for need in plan.needs.values():
        groups[need.group].append(need)
    assert len(plan.nodes) > 3000
    assert 42 < len(groups) <= 50
    assert len(plan.downloads) == 2
    assert not set(plan.downloads) & set(plan.needs)
    subject = groups["fukuchi2018.01.round1"]
    assert len(subject) > 80
    assert max(need.mem_mb for need in subject) < 1500
    assert sum(need.minutes for need in subject) <= 5
