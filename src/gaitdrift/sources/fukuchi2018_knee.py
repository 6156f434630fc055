"""Knee flexion at eight treadmill speeds, from the joint-angle files of fukuchi2018."""

from gaitdrift.engine.graph import Graph, Stage
from gaitdrift.paths import report, waveforms
from gaitdrift.sources import wbds
from gaitdrift.sources.selection import included

CLAIM = "Giessen report: peak knee flexion rises with walking speed"
READ = Stage("read_wbds_knee", {"curves": "read/{name}.nc"})
CLAIMS = Stage("score_knee_speed", {"section": "sections/knee_speed.json"}, ("alpha",), seconds=5)


def plan(graph: Graph) -> None:
    found = wbds.locate(graph, "ang")
    if not found.files or found.info is None:
        report.no_data(graph, CLAIM, "The mirror has no WBDS joint-angle file (ang.txt).")
        return
    trials = wbds.plan_trial_table(graph, found.info)
    recordings = included(graph, [(each, wbds.file_name(each, "ang")) for each in found.files])
    wbds.note_coverage(graph, len(recordings))
    read = {each: graph.add(READ, each, file=found.files[each], trials=trials) for each in recordings}
    jobs = waveforms.plan(graph, read, wbds.CONDITIONS)
    means = jobs.comparison.outputs["subject_means"]
    graph.add(CLAIMS, params={"claim": CLAIM}, read=list(read.values()), means=means, trials=trials)
