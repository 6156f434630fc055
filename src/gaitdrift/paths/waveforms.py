"""Waveforms: clean, smooth, align, compare conditions, and test for drift from trial to trial."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gaitdrift.engine.graph import Graph, Node, Stage, figure_outputs, table_outputs
from gaitdrift.paths.conditions import adjacent_pairs
from gaitdrift.recording import Recording, natural_key

_ALIGNING = ("curve_nodes", "synchronize")
CLEAN = Stage("clean_waveforms", {"curves": "clean/{name}.nc"}, ("outliers", "smoothing"))
REFERENCE = Stage("choose_waveform_reference", {"reference": "reference.nc"}, _ALIGNING, seconds=2)
ALIGN = Stage("align_waveforms", {"curves": "align/{name}.nc"}, _ALIGNING)
DETREND = Stage(
    "detrend_waveforms",
    {"curves": "detrend/{name}.nc"},
    ("alpha", "min_cycles", "detrend.method", "detrend.intercept_n"),
)
COMPARE = Stage(
    "compare_waveforms",
    {"section": "sections/waveforms.json", "cohort": "cohort.nc"}
    | table_outputs("anova", "posthoc", "ttests", "subject_means", "parameters", "trial_counts", "curves"),
    ("alpha",),
    seconds=2,
    headlines=True,
)
FIELDS = Stage(
    "map_waveform_differences",
    {"fields": "spm.nc", "section": "sections/waveforms_spm.json"} | table_outputs("spm", "spm_clusters"),
    ("alpha",),
    seconds=3,
)
TRENDS = Stage(
    "summarise_waveform_trends",
    {"section": "sections/waveforms_trends.json"} | table_outputs("trends", "prevalence", "trial_comparisons"),
    ("alpha", "compare.region_tolerance_percent"),
    seconds=4,
)
PLOT_STAGES = Stage("plot_waveform_stages", figure_outputs("waveform_stages"), ("curve_label",), seconds=2)
PLOT_MEANS = Stage("plot_waveform_means", figure_outputs("waveform_means"), ("curve_label",), seconds=1)
PLOT_FIELDS = Stage("plot_waveform_spm", figure_outputs("waveform_spm"), seconds=1)
_SUBJECTS_DRAWN = 2

Jobs = dict[Recording, Node]


@dataclass
class WaveformJobs:
    """The path's jobs, for a source that adds figures or claims of its own."""

    cleaned: Jobs
    comparison: Node
    trends: Node | None = None


def in_order(recordings: Iterable[Recording], conditions: Sequence[str]) -> list[Recording]:
    """By subject, then condition. The order matters: a group's first curve is its reference for cross-correlation."""
    return sorted(recordings, key=lambda each: (natural_key(each.subject), conditions.index(each.condition)))


def plan(graph: Graph, recordings: Mapping[Recording, Node], conditions: Sequence[str]) -> WaveformJobs:
    """Plan the path for artifacts of one subject and condition each. `conditions` is in order."""
    read = {each: recordings[each] for each in in_order(recordings, conditions)}
    cleaned = {each: graph.add(CLEAN, each, curves=node) for each, node in read.items()}
    shared: dict[str, Any] = {}
    synchronize = graph.settings["synchronize"]
    if not graph.settings["curve_nodes"] or (synchronize["method"] != "none" and synchronize["within"] != "subject"):
        shared["reference"] = graph.add(REFERENCE, curves=list(cleaned.values()))
    aligned = {each: graph.add(ALIGN, each, curves=node, **shared) for each, node in cleaned.items()}

    recorded = {each.condition for each in read}
    order = {"conditions": [condition for condition in conditions if condition in recorded]}
    jobs = WaveformJobs(cleaned, graph.add(COMPARE, params=order, curves=list(aligned.values())))
    cohort = jobs.comparison.outputs["cohort"]
    fields = graph.add(FIELDS, params=order, cohort=cohort)
    if graph.settings["trials_in_order"]:
        detrended = [graph.add(DETREND, each, curves=node) for each, node in aligned.items()]
        pairs = [[a.subject, a.condition, b.condition] for a, b in adjacent_pairs(aligned, conditions)]
        jobs.trends = graph.add(TRENDS, params={"pairs": pairs}, cohort=cohort, detrended=detrended)

    subjects = list(dict.fromkeys(each.subject for each in read))[:_SUBJECTS_DRAWN]
    stages = {"recorded": read, "cleaned": cleaned, "aligned": aligned}
    drawn = {name: [node for each, node in of.items() if each.subject in subjects] for name, of in stages.items()}
    graph.add(PLOT_STAGES, name=None, params=order, **drawn)
    graph.add(PLOT_MEANS, params=order, cohort=cohort)
    graph.add(PLOT_FIELDS, fields=fields)
    return jobs
