"""The sample of Alcantara's dryft package: the trial of fukuchi2017, with drift added."""

from dataclasses import replace

from gaitdrift.engine.graph import Graph, Stage, figure_outputs
from gaitdrift.paths import aerial, force, report
from gaitdrift.sources import fukuchi2017
from gaitdrift.sources.remote import github, obtain
from gaitdrift.sources.selection import included

FILE = github(
    "alcantarar/dryft",
    "f9c014bcfd8381d7f2bf3f7b23de9b8cf8dcd3f9",
    "dryft/sample/custom_drift_S001runT25.csv",
    "4415d509f0b7474be5b6224e1a4823d7cf3aadf1af9f6366b6bef6c2b920ca0a",
)

READ = Stage("read_dryft", {"signal": "read/{name}.nc"})
ADDED = Stage("find_added_drift", {"drift": "added/{name}.nc"})
CLAIMS = Stage("score_dryft", {"section": "sections/dryft.json"})
FIGURE = Stage("plot_dryft", figure_outputs("figure1"), seconds=1)


def plan(graph: Graph) -> None:
    claim = "Alcantara: Figure 1, and the removal of its drift"
    files = obtain(graph, [FILE])
    if not files:
        report.no_data(graph, claim, f"The mirror lacks {FILE.name}.")
        return
    (recording,) = included(graph, [(fukuchi2017.RECORDING, FILE.name)])
    read = graph.add(READ, recording, file=files[FILE.name])
    jobs = force.plan(graph, {recording: read}, [recording.condition])
    if not jobs.corrected:
        report.no_data(graph, claim, "Drift removal is turned off by `drift: none`.")
        return
    # The copy shares this graph's jobs, but looks for the file where its own dataset keeps it.
    originals = obtain(replace(graph, dataset="fukuchi2017"), [fukuchi2017.FILE])
    added = [graph.add(ADDED, recording, signal=read, original=file) for file in originals.values()]
    errors = [aerial.plan_recovery(graph, added, jobs.corrected)] if added else []
    graph.add(CLAIMS, raw=read, corrected=jobs.corrected[recording], errors=errors)
    graph.add(FIGURE, raw=read, corrected=jobs.corrected[recording])
