"""Stride series: MARS trends and scaling exponents."""

from collections.abc import Mapping, Sequence

from gaitdrift.engine.graph import Graph, Node
from gaitdrift.recording import Recording


def plan_from_force(graph: Graph, segments: Mapping[Recording, Node], conditions: Sequence[str]) -> None:
    """Stride series from the force path's stances, and the path on them."""
