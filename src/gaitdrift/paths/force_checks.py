"""What the force path would find by chance: shuffled cycles, and simulations laid out like the dataset."""

from collections.abc import Mapping
from typing import Any

from gaitdrift.engine.graph import Graph, Stage, figure_outputs, table_outputs

SHUFFLE = Stage(
    "shuffle_cycles", {"shuffles": "shuffle/{name}.nc"}, ("seed", "alpha", "detrend", "force_checks.shuffles")
)
SHUFFLE_PAIR = Stage("shuffle_comparisons", {"changes": "shuffle_compare/{name}.nc"}, ("alpha", "detrend", "compare"))
CHANCE = Stage(
    "tabulate_chance",
    table_outputs("prevalence", "table1", "chance_trends", "chance_comparisons"),
    ("group",),
    seconds=5,
)

_SIMULATING = ("seed", "alpha", "group", "stance.nodes", "force_checks.runs")
_CORRELATION = "force_checks.serial_correlation"
NULL_RATES = Stage(
    "simulate_comparisons", table_outputs("null_rates"), (*_SIMULATING, _CORRELATION, "detrend.method"), seconds=30
)
TREND_NULL_RATES = Stage(
    "simulate_trend_tests", table_outputs("trend_null_rates"), (*_SIMULATING, _CORRELATION), seconds=5
)
POWER = Stage("simulate_power", table_outputs("power"), (*_SIMULATING, "power", "compare.cycles"), seconds=2)
SUMMARY = Stage(
    "summarise_force_checks",
    {"section": "sections/force_checks.json"},
    ("alpha", "group", _CORRELATION, "compare.cycles"),
)
PLOT = Stage("plot_force_checks", figure_outputs("force_checks"), ("alpha", "group", _CORRELATION), seconds=2)


def plan_simulations(graph: Graph, tables: Mapping[str, str]) -> dict[str, str]:
    """Plan the simulations with their section and figure, from the path's tables. Returns the tables that they add."""
    designs: dict[str, Any] = {"trends": tables["trends"], "timing": tables["chance_trends"]}
    simulated: dict[str, Any] = {
        **graph.add(NULL_RATES, comparisons=tables["comparisons"], **designs).outputs,
        **graph.add(TREND_NULL_RATES, **designs).outputs,
        **graph.add(POWER, trends=tables["trends"]).outputs,
    }
    graph.add(SUMMARY, trends=tables["trends"], prevalence=tables["prevalence"], **simulated)
    graph.add(PLOT, **simulated)
    return simulated
