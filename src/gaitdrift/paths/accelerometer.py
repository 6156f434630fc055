"""Accelerometer: correct the tilt, find bouts and contacts, and measure the variability of steps and strides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gaitdrift.engine.graph import Graph, Node, Stage, figure_outputs, table_outputs
from gaitdrift.paths import strides
from gaitdrift.recording import Recording


def _options(*names: str) -> tuple[str, ...]:
    return tuple(f"accelerometer.{name}" for name in names)


_FINDING = (
    "gait",
    *_options("min_steps", "wavelet_scale", "contact_level_g", "mediolateral_positive", "side_cutoff_hz"),
)
_GAIT = _options("series_gait")

LEVEL = Stage(
    "level_acceleration", {"signal": "filter/{name}.nc"}, _options("highpass_hz", "lowpass_hz"), mem_mb=800, seconds=1
)
CONTACTS = Stage(
    "find_contacts", {"steps": "contacts/{name}.nc"}, (*_FINDING, *_options("detector")), mem_mb=800, seconds=1
)
VARIABILITY = Stage(
    "measure_step_variability",
    {"variability": "variability/{name}.nc"},
    ("seed", "scaling.bootstrap_runs", *_options("min_dfa_values", "shuffles")),
    seconds=1,
)
TABLES = Stage("tabulate_steps", table_outputs("steps", "bouts", "step_variability", "step_notes"), seconds=5)
SUMMARY = Stage(
    "summarise_steps", {"section": "sections/steps.json"}, _options("mediolateral_positive"), headlines=True
)
STRIDES = Stage("gather_strides", {"strides": "strides/{name}.nc"}, _GAIT)
PLOT_STEPS = Stage("plot_steps", figure_outputs("steps_{name}"), _GAIT, mem_mb=800, seconds=2)
GALLERY = Stage("list_step_figures", {"section": "sections/step_figures.json"})
MATCH = Stage("match_contacts", table_outputs("contact_errors"), _FINDING, seconds=5)
PLOT_ERRORS = Stage("plot_contact_errors", figure_outputs("contact_errors"), seconds=2)

Jobs = dict[Recording, Node]


@dataclass
class AccelerometerJobs:
    """The path's jobs, for a source that adds figures or claims of its own."""

    signals: Jobs
    steps: Jobs
    variability: Jobs
    tables: dict[str, str]


def plan_events(graph: Graph, recordings: Mapping[Recording, Node]) -> AccelerometerJobs:
    """Plan the events, their tables and their summary: all that is worth doing for trials of a few seconds."""
    signals = {each: graph.add(LEVEL, each, signal=read) for each, read in recordings.items()}
    steps = {each: graph.add(CONTACTS, each, signal=node) for each, node in signals.items()}
    variability = {each: graph.add(VARIABILITY, each, steps=node) for each, node in steps.items()}
    tables = graph.add(TABLES, steps=list(steps.values()), variability=list(variability.values())).outputs
    graph.add(SUMMARY, bouts=tables["bouts"], variability=tables["step_variability"], notes=tables["step_notes"])
    return AccelerometerJobs(signals, steps, variability, tables)


def plan(graph: Graph, recordings: Mapping[Recording, Node], conditions: Sequence[str]) -> AccelerometerJobs:
    """Plan the path for `read` artifacts. `conditions` is in order."""
    jobs = plan_events(graph, recordings)
    for each, signal in jobs.signals.items():
        graph.add(PLOT_STEPS, each, signal=signal, steps=jobs.steps[each], variability=jobs.variability[each])
    graph.add(GALLERY, params={"recordings": [vars(each) for each in recordings]})
    strides.plan(graph, {each: graph.add(STRIDES, each, steps=node) for each, node in jobs.steps.items()}, conditions)
    return jobs


def plan_matching(graph: Graph, jobs: AccelerometerJobs, recordings: Mapping[Recording, Node]) -> Node:
    """Hold the `auto` and `published` detectors against the true contacts in each job's "reference" output."""
    references = [node.outputs["reference"] for node in recordings.values()]
    errors = graph.add(MATCH, signals=list(jobs.signals.values()), references=references)
    graph.add(PLOT_ERRORS, errors=errors)
    return errors
