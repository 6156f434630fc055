"""A simulated treadmill cohort with planted trends, written and read in the format of fukuchi2018."""

from gaitdrift.engine.graph import Graph, Stage, figure_outputs, table_outputs
from gaitdrift.paths import force
from gaitdrift.sources import fukuchi2018, wbds
from gaitdrift.sources.selection import included

SIMULATE = Stage("simulate_walking", {"file": "source/{name}grf.txt", "planted": "planted/{name}.nc"}, ("seed",))
SIMULATE_INFO = Stage("simulate_wbds_info", {"workbook": "source/WBDSinfo.xlsx"}, ("seed", "walking_cohort.subjects"))
RECOVERY = Stage("score_planted_trends", {"section": "sections/planted.json", **table_outputs("planted")})
PLOT_RECOVERY = Stage("plot_planted_trends", figure_outputs("planted"), seconds=2)


def plan(graph: Graph) -> None:
    graph.simulated = True
    cohort = graph.settings["walking_cohort"]
    trials = wbds.plan_trial_table(graph, graph.add(SIMULATE_INFO))
    listed = [each for each in wbds.catalogue(cohort["subjects"]) if each.condition in cohort["conditions"]]
    read = {}
    planted = []
    for each in included(graph, [(each, wbds.file_name(each, "grf")) for each in listed]):
        simulated = graph.add(SIMULATE, each, name=wbds.file_name(each, "").removesuffix(".txt"))
        read[each] = graph.add(fukuchi2018.READ, each, file=simulated, trials=trials)
        planted.append(simulated.outputs["planted"])
    jobs = force.plan(graph, read, wbds.CONDITIONS)
    recovery = graph.add(RECOVERY, planted=planted, trends=list(jobs.trends.values()))
    graph.add(PLOT_RECOVERY, table=recovery.outputs["planted"], slopes=jobs.tables["slopes"])
