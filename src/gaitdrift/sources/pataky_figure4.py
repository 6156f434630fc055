"""The two trials of Pataky & Rao's Figure 4, which come filtered and segmented."""

from gaitdrift.engine.graph import Graph, Stage, figure_outputs
from gaitdrift.paths import force, report
from gaitdrift.recording import Recording
from gaitdrift.sources.remote import github, obtain

_PLACE = ("0todd0000/detrend1d", "eff911f23d6a34680676694078f45739d4d80b9a")
FILES = [
    github(
        *_PLACE,
        "Data/Fukuchi2018/ex_processing0.csv",
        "d214020cdab80fa7212002081603745ebaf98f53294d25f4ffb9b3e37a9c52ef",
    ),
    github(
        *_PLACE,
        "Data/Fukuchi2018/ex_processing1.csv",
        "a9b3dd9624b3114f5e030337bdb459e2174676891d41e76e60e5e0b154ca08b4",
    ),
]

READ = Stage("read_pataky_figure4", {"signal": "read/{name}.nc"})
SEGMENT = Stage("segment_labelled", {"cycles": "segment/{name}.nc"}, ("stance.nodes",))
CLAIMS = Stage("score_pataky_figure4", {"section": "sections/figure4.json"})
FIGURE = Stage("plot_pataky_figure4", figure_outputs("figure4"), ("compare.cycles",), seconds=3)


def plan(graph: Graph) -> None:
    files = obtain(graph, FILES)
    if len(files) < len(FILES):
        report.no_data(graph, "Pataky & Rao: Figure 4", "The mirror lacks one or both of its two files.")
        return
    slower, faster = (Recording("example", str(speed)) for speed in range(2))
    read = {each: graph.add(READ, each, file=file) for each, file in zip((slower, faster), files.values(), strict=True)}
    jobs = force.ForceJobs(read, {each: graph.add(SEGMENT, each, signal=node) for each, node in read.items()})
    force.plan_from_segments(graph, jobs, [slower.condition, faster.condition])
    tests = jobs.comparisons[slower, faster]
    graph.add(CLAIMS, trends=jobs.trends[slower], tests=tests)
    graph.add(
        FIGURE,
        signal=read[slower],
        cycles=jobs.segments[slower],
        trends=jobs.trends[slower],
        detrended=list(jobs.detrended.values()),
        tests=tests,
    )
