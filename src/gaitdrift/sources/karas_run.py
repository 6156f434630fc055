"""A 25-minute outdoor run with stops, on which the figures and the table of Williams et al. are remade."""

from gaitdrift.engine.graph import Graph, Stage, figure_outputs
from gaitdrift.paths import accelerometer, report
from gaitdrift.recording import Recording
from gaitdrift.sources.remote import github, obtain
from gaitdrift.sources.selection import included

FILE = github(
    "martakarass/adeptdata",
    "d614883c8b150d3307a0836f8e1b0eb1585f7be3",
    "data/acc_running.rda",
    "c52c637d793907918252b9654a48d579cf89d6ebf0e499bf96d30daa1761befe",
)

READ = Stage("read_karas_run", {"signal": "read/{name}.nc", "ankle": "ankle/{name}.nc"}, mem_mb=600, seconds=10)
CLAIMS = Stage("score_williams", {"section": "sections/williams.json"})
FIGURES = Stage("plot_williams", figure_outputs("figure1", "figure2", "figure3"), seconds=3)


def plan(graph: Graph) -> None:
    files = obtain(graph, [FILE])
    if not files:
        report.no_data(graph, "Williams et al.: Table 1 and Figures 1 to 3", f"The mirror has no {FILE.name}.")
        return
    (run,) = included(graph, [(Recording("runner", "outdoor"), FILE.name)])
    read = graph.add(READ, run, file=files[FILE.name])
    jobs = accelerometer.plan(graph, {run: read}, [run.condition])
    graph.add(CLAIMS, steps=jobs.steps[run], ankle=read.outputs["ankle"], variability=jobs.tables["step_variability"])
    graph.add(FIGURES, steps=jobs.steps[run], variability=jobs.variability[run])
