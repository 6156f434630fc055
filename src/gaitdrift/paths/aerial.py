"""Aerial-phase drift removal within the force path."""

from collections.abc import Mapping

from gaitdrift.engine.graph import Graph, Node
from gaitdrift.recording import Recording

Jobs = Mapping[Recording, Node]


def plan_correction(graph: Graph, filtered: Jobs) -> dict[Recording, Node]:
    """The jobs whose artifacts hold drift-free force."""
    return {}


def plan_summary(graph: Graph, filtered: Jobs, corrected: Jobs, segments: Jobs, corrected_segments: Jobs) -> None:
    """The tables, figures and section on drift."""
