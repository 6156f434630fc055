"""Force: filter, remove drift, segment, detrend, test for trends, and compare adjacent conditions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gaitdrift.engine.graph import Graph, Node, Stage, figure_outputs, table_outputs
from gaitdrift.paths import aerial, force_checks, strides
from gaitdrift.paths.conditions import adjacent_pairs
from gaitdrift.recording import Recording, safe_name

_SEGMENTING = ("stance", "quality", "gait")
FILTER = Stage("filter_force", {"signal": "filter/{name}.nc"}, ("filter", "use_plates", "components"))
SEGMENT = Stage("segment_force", {"cycles": "segment/{name}.nc"}, _SEGMENTING)
SEGMENT_AERIAL = Stage("segment_aerial", {"cycles": "segment_aerial/{name}.nc"}, _SEGMENTING)
DETREND = Stage("detrend_cycles", {"cycles": "detrend/{name}.nc"}, ("detrend",))
TRENDS = Stage("find_trends", {"trends": "trends/{name}.nc"}, ("alpha", "min_cycles", "detrend.trial_samples"))
COMPARE = Stage("compare_conditions", {"tests": "compare/{name}.nc"}, ("alpha", "min_cycles", "compare"))

STANCE_TABLE = Stage("tabulate_stances", table_outputs("stances", "stances_aerial"), seconds=5)
TREND_TABLES = Stage("tabulate_trends", table_outputs("trends", "slopes", "notes"), seconds=5)
COMPARISON_TABLES = Stage("tabulate_comparisons", table_outputs("comparisons", "clusters"), seconds=5)
HEADLINES = Stage("count_force_headlines", {"section": "headlines/force.json"}, ("group",), headlines=True)
SUMMARY = Stage("summarise_force", {"section": "sections/force.json"}, ("group", "compare.region_tolerance_percent"))
GALLERY = Stage("list_force_figures", {"section": "sections/force_figures.json"})
PLOT_QUALITY = Stage("plot_stances", figure_outputs("stances_{name}"), seconds=1)
PLOT_CHANGES = Stage("plot_changes", figure_outputs("changes_{name}"), seconds=2)
PLOT_SUMMARY = Stage("plot_force_summary", figure_outputs("force_summary"), ("group",), seconds=1)

Jobs = dict[Recording, Node]


@dataclass
class ForceJobs:
    """The path's jobs, for a source that adds figures or claims of its own."""

    signals: Jobs
    segments: Jobs
    corrected: Jobs = field(default_factory=dict)  # after aerial-phase drift removal
    corrected_segments: Jobs = field(default_factory=dict)
    detrended: Jobs = field(default_factory=dict)
    trends: Jobs = field(default_factory=dict)
    comparisons: dict[tuple[Recording, Recording], Node] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)


def plan(graph: Graph, recordings: Mapping[Recording, Node], conditions: Sequence[str]) -> ForceJobs:
    """Plan the path for `read` artifacts. `conditions` is in order, and includes any that are missing."""
    filtered = {each: graph.add(FILTER, each, signal=read) for each, read in recordings.items()}
    corrected = aerial.plan_correction(graph, recordings, filtered)
    jobs = ForceJobs(
        filtered, {each: graph.add(SEGMENT, each, signal=node) for each, node in filtered.items()}, corrected
    )
    jobs.corrected_segments = {each: graph.add(SEGMENT_AERIAL, each, signal=node) for each, node in corrected.items()}
    plan_from_segments(graph, jobs, conditions)
    aerial.plan_summary(graph, corrected, jobs.segments, jobs.corrected_segments)
    strides.plan_from_force(graph, jobs.segments, jobs.corrected_segments, conditions)
    return jobs


def plan_from_segments(graph: Graph, jobs: ForceJobs, conditions: Sequence[str]) -> None:
    """Plan all that follows segmentation, and fill in `jobs`."""
    shuffled, shuffled_pairs = {}, []
    for each, cycles in jobs.segments.items():
        inputs: dict[str, Any] = {"cycles": cycles, "signal": jobs.signals[each]}
        if jobs.corrected:
            inputs["aerial_cycles"] = jobs.corrected_segments[each]
        jobs.detrended[each] = graph.add(DETREND, each, **inputs)
        if jobs.corrected:
            inputs["aerial_signal"] = jobs.corrected[each]
        jobs.trends[each] = graph.add(TRENDS, each, **inputs)
        shuffled[each] = graph.add(force_checks.SHUFFLE, each, **inputs)
    for a, b in adjacent_pairs(jobs.segments, conditions):
        name = f"{a.name}_vs{b.name.removeprefix(safe_name(b.subject))}"
        jobs.comparisons[a, b] = graph.add(COMPARE, a.subject, name=name, a=jobs.detrended[a], b=jobs.detrended[b])
        shuffled_pairs.append(graph.add(force_checks.SHUFFLE_PAIR, a.subject, name=name, a=shuffled[a], b=shuffled[b]))
    tables = jobs.tables
    tables |= graph.add(
        STANCE_TABLE, stances=list(jobs.segments.values()), stances_aerial=list(jobs.corrected_segments.values())
    ).outputs
    tables |= graph.add(TREND_TABLES, trends=list(jobs.trends.values())).outputs
    tables |= graph.add(COMPARISON_TABLES, tests=list(jobs.comparisons.values())).outputs
    tested: dict[str, Any] = {key: tables[key] for key in ("trends", "comparisons")}
    graph.add(HEADLINES, **tested)
    tables |= graph.add(force_checks.CHANCE, trials=list(shuffled.values()), pairs=shuffled_pairs, **tested).outputs
    graph.add(SUMMARY, prevalence=tables["prevalence"], table1=tables["table1"], notes=tables["notes"], **tested)
    tables |= force_checks.plan_simulations(graph, tables)
    _plan_figures(graph, jobs)


def _plan_figures(graph: Graph, jobs: ForceJobs) -> None:
    segments, comparisons = defaultdict(list), defaultdict(list)
    for each, node in jobs.segments.items():
        segments[each.subject].append(node)
    for (a, _), node in jobs.comparisons.items():
        comparisons[a.subject].append(node)
    for subject, nodes in segments.items():
        graph.add(PLOT_QUALITY, subject, cycles=nodes)
    for subject, nodes in comparisons.items():
        graph.add(PLOT_CHANGES, subject, tests=nodes)
    graph.add(PLOT_SUMMARY, prevalence=jobs.tables["prevalence"], table1=jobs.tables["table1"])
    graph.add(GALLERY, params={"subjects": list(segments)}, comparisons=jobs.tables["comparisons"])
