"""Stride series: MARS trends and scaling exponents, and the checks on what they show."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gaitdrift.engine.graph import Graph, Node, Stage, figure_outputs, table_outputs
from gaitdrift.recording import Recording

DERIVE = Stage("derive_strides", {"strides": "strides/{name}.nc"})
FIT = Stage("fit_stride_trends", {"trends": "mars/{name}.nc"}, ("mars",))
SCALING = Stage("estimate_scaling", {"exponents": "scaling/{name}.nc"}, ("scaling", "seed"), seconds=0.5)

EXPONENT_TABLE = Stage("tabulate_exponents", table_outputs("exponents"), seconds=5)
TREND_TABLES = Stage(
    "tabulate_stride_trends",
    table_outputs("stride_series", "trend_segments", "stride_coupling", "stride_windows", "stride_notes"),
    ("small_slope", "scaling.min_strides"),
    seconds=5,
)
SUMMARY = Stage("summarise_strides", {"section": "sections/strides.json", **table_outputs("exponent_means")})
PLOT_EXPONENTS = Stage("plot_stride_exponents", figure_outputs("stride_exponents"), seconds=2)

_BOXES = ("scaling.min_box", "scaling.max_box")
NOISE = Stage(
    "compare_with_noise",
    {"section": "sections/stride_noise.json", **table_outputs("trendless_noise", "trendless_noise_means")},
    ("mars", "seed", *_BOXES),
    seconds=10,
)
TESTS = Stage(
    "run_stride_tests",
    {"section": "sections/stride_tests.json", **table_outputs("stride_tests", "trend_distributions")},
    ("alpha", "seed"),
    mem_mb=700,
    seconds=5,
)
SURROGATES = Stage(
    "make_surrogates",
    {"surrogates": "surrogates/{name}.nc"},
    ("surrogates", "mars", "seed", "scaling.min_strides", *_BOXES),
    seconds=0.2,
)
SURROGATE_SUMMARY = Stage(
    "summarise_surrogates",
    {
        "section": "sections/surrogates.json",
        **table_outputs("surrogate_exponents", "surrogate_coupling", "surrogate_tests"),
    },
    ("alpha",),
    mem_mb=800,
    seconds=15,
)
GALLERY = Stage("list_stride_figures", {"section": "sections/stride_figures.json"})
PLOT_SERIES = Stage("plot_stride_series", figure_outputs("series_{name}"), seconds=1)
PLOT_CHECKS = Stage("plot_stride_checks", figure_outputs("stride_noise", "stride_trends", "stride_coupling"), seconds=3)

Jobs = dict[Recording, Node]


@dataclass
class StrideJobs:
    """The path's jobs, for a source that adds figures or claims of its own."""

    trends: Jobs
    exponents: Jobs
    surrogates: Jobs = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)


def plan(
    graph: Graph,
    recordings: Mapping[Recording, Node],
    conditions: Sequence[str],
    *,
    from_force: bool = False,
    details: bool = False,
) -> StrideJobs:
    """Plan the path for artifacts with float variables on `stride`, and perhaps a `bout` coordinate.

    `details` is for a source that needs them whatever `stride_details` says.
    """
    details = details or graph.settings["stride_details"]
    trends = {each: graph.add(FIT, each, strides=node) for each, node in recordings.items()}
    jobs = StrideJobs(trends, {each: graph.add(SCALING, each, trends=node) for each, node in trends.items()})
    tables, order = jobs.tables, {"conditions": list(conditions)}
    tables |= graph.add(EXPONENT_TABLE, exponents=list(jobs.exponents.values())).outputs
    tables |= graph.add(TREND_TABLES, trends=list(trends.values())).outputs
    # A sensitivity grid need not repeat the path for trials that are too short for it, and this summary
    # describes every subject, not one group.
    summary = graph.add(
        replace(SUMMARY, headlines=details and graph.settings["group"] == "all"),
        params=order | {"from_force": from_force},
        exponents=tables["exponents"],
        series=tables["stride_series"],
        notes=tables["stride_notes"],
    )
    tables["exponent_means"] = summary.outputs["exponent_means"]
    graph.add(PLOT_EXPONENTS, params=order, exponents=tables["exponents"])
    if details:
        _plan_details(graph, jobs, order)
    return jobs


def _plan_details(graph: Graph, jobs: StrideJobs, order: Mapping[str, Any]) -> None:
    tables = jobs.tables
    data: dict[str, Any] = {"segments": tables["trend_segments"], "coupling": tables["stride_coupling"]}
    exponents, windows = tables["exponents"], tables["stride_windows"]
    jobs.surrogates = {each: graph.add(SURROGATES, each, trends=node) for each, node in jobs.trends.items()}
    surrogates = list(jobs.surrogates.values())
    for node in (
        graph.add(NOISE, exponents=exponents, series=tables["stride_series"]),
        graph.add(TESTS, params=order, exponents=exponents, windows=windows, **data),
        graph.add(SURROGATE_SUMMARY, params=order, surrogates=surrogates, exponents=exponents, **data),
    ):
        tables |= {key: path for key, path in node.outputs.items() if key != "section"}
    graph.add(
        PLOT_CHECKS,
        params=order,
        noise=tables["trendless_noise"],
        distributions=tables["trend_distributions"],
        surrogate_coupling=tables["surrogate_coupling"],
        windows=windows,
        **data,
    )
    by_subject = defaultdict(list)
    for each in jobs.trends:
        by_subject[each.subject].append(each)
    for subject, own in by_subject.items():
        trends = [jobs.trends[each] for each in own]
        graph.add(PLOT_SERIES, subject, trends=trends, exponents=[jobs.exponents[each] for each in own])
    graph.add(GALLERY, params={"subjects": list(by_subject)})


def plan_from_force(graph: Graph, segments: Jobs, corrected_segments: Jobs, conditions: Sequence[str]) -> None:
    """Stride series from the force path's stances, and the path on them."""
    strides = {
        each: graph.add(DERIVE, each, cycles=node, aerial_cycles=corrected_segments.get(each, node))
        for each, node in segments.items()
    }
    plan(graph, strides, conditions, from_force=True)
