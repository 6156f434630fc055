"""Treadmill walking at eight speeds: the data of Pataky & Rao's study."""

from gaitdrift.engine.graph import Graph, Stage, figure_outputs
from gaitdrift.paths import force, report
from gaitdrift.sources import wbds
from gaitdrift.sources.selection import included

READ = Stage("read_wbds_force", {"signal": "read/{name}.nc"})
CLAIMS = Stage("score_pataky", {"section": "sections/pataky.json"}, ("group",))
FIGURES = Stage("plot_pataky", figure_outputs("figure1", "figure2", "figure3"), ("seed",), seconds=3)


def plan(graph: Graph) -> None:
    found = wbds.locate(graph, "grf")
    if not found.files or found.info is None:
        report.no_data(graph, "Pataky & Rao: prevalence and Table 1", "The mirror has no WBDS force file.")
        return
    trials = wbds.plan_trial_table(graph, found.info)
    recordings = included(graph, [(each, wbds.file_name(each, "grf")) for each in found.files])
    wbds.note_coverage(graph, len(recordings))
    read = {each: graph.add(READ, each, file=found.files[each], trials=trials) for each in recordings}
    jobs = force.plan(graph, read, wbds.CONDITIONS)
    graph.add(CLAIMS, prevalence=jobs.tables["prevalence"], table1=jobs.tables["table1"], power=jobs.tables["power"])
    example = recordings[0]
    graph.add(FIGURES, raw=read[example], signal=jobs.signals[example], cycles=jobs.segments[example])
