"""Stride series: MARS trends and scaling exponents, and the checks on what they show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from gaitdrift.engine.graph import Graph, Node, Stage, figure_outputs, table_outputs
from gaitdrift.recording import Recording

DERIVE = Stage("derive_strides", {"strides": "strides/{name}.nc"})
FIT = Stage("fit_stride_trends", {"trends": "mars/{name}.nc"}, ("mars",), mem_mb=500)
SCALING = Stage("estimate_scaling", {"exponents": "scaling/{name}.nc"}, ("scaling", "seed"), mem_mb=500, seconds=0.5)

EXPONENT_TABLE = Stage("tabulate_exponents", table_outputs("exponents"), seconds=5)
TREND_TABLES = Stage(
    "tabulate_stride_trends",
    table_outputs("stride_series", "trend_segments", "stride_coupling", "stride_windows", "stride_notes"),
    ("small_slope", "scaling.min_strides"),
    mem_mb=500,
    seconds=5,
)
SUMMARY = Stage("summarise_strides", {"section": "sections/strides.json", **table_outputs("exponent_means")})
PLOT_EXPONENTS = Stage("plot_stride_exponents", figure_outputs("stride_exponents"), seconds=2)

Jobs = dict[Recording, Node]


@dataclass
class StrideJobs:
    """The path's jobs, for a source that adds figures or claims of its own."""

    trends: Jobs
    exponents: Jobs
    surrogates: Jobs = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)


def plan(
    graph: Graph, recordings: Mapping[Recording, Node], conditions: Sequence[str], *, from_force: bool = False
) -> StrideJobs:
    """Plan the path for artifacts with float variables on `stride`, and perhaps a `bout` coordinate."""
    trends = {each: graph.add(FIT, each, strides=node) for each, node in recordings.items()}
    jobs = StrideJobs(trends, {each: graph.add(SCALING, each, trends=node) for each, node in trends.items()})
    tables, order = jobs.tables, {"conditions": list(conditions)}
    tables |= graph.add(EXPONENT_TABLE, exponents=list(jobs.exponents.values())).outputs
    tables |= graph.add(TREND_TABLES, trends=list(trends.values())).outputs
    # A sensitivity grid need not repeat the path for trials that are too short for it.
    summary = graph.add(
        replace(SUMMARY, headlines=graph.settings["stride_details"]),
        params=order | {"from_force": from_force},
        exponents=tables["exponents"],
        series=tables["stride_series"],
        notes=tables["stride_notes"],
    )
    tables["exponent_means"] = summary.outputs["exponent_means"]
    graph.add(PLOT_EXPONENTS, params=order, exponents=tables["exponents"])
    return jobs


def plan_from_force(graph: Graph, segments: Mapping[Recording, Node], conditions: Sequence[str]) -> None:
    """Stride series from the force path's stances, and the path on them."""
    strides = {each: graph.add(DERIVE, each, cycles=node) for each, node in segments.items()}
    plan(graph, strides, conditions, from_force=True)
