"""How a study file declares a measure of its own, under `measures`."""

import re
from typing import Annotated, Literal, NotRequired

from pydantic import AfterValidator, Field, with_config
from typing_extensions import TypedDict

from gaitdrift.options.fields import Number, Text

Percent = Annotated[Number, Field(ge=0, le=100)]


@with_config(extra="forbid")
class OwnMeasure(TypedDict):
    of: Text
    take: Literal["max", "min", "mean", "range", "integral", "value", "time_of_max", "time_of_min"]
    between_percent: NotRequired[Annotated[list[Percent], Field(min_length=2, max_length=2)]]
    at_percent: NotRequired[Percent]
    label: NotRequired[Text]


def _consistent(measure: OwnMeasure) -> OwnMeasure:
    start, end = measure.get("between_percent", (0, 100))
    if measure["take"] == "value" and ("at_percent" not in measure or "between_percent" in measure):
        raise ValueError("`take: value` reads the curve at one place, so give `at_percent` and no `between_percent`")
    if measure["take"] != "value" and "at_percent" in measure:
        raise ValueError("`at_percent` goes with `take: value`. For a part of the cycle, give `between_percent`")
    if start >= end:
        raise ValueError(f"`between_percent` runs from {start:g} to {end:g}. Give the lower number first")
    return measure


def _usable_name(name: str) -> str:
    if not re.fullmatch(r"[^\W\d]\w*", name):
        raise ValueError("a measure's name becomes a column's, so begin it with a letter and use letters, digits and _")
    if ending := re.search(r"_(aerial|asymmetry|symmetry_index)$", name):
        raise ValueError(f"names that end in {ending[0]} are kept for measures that gaitdrift derives. Choose another")
    return name


OwnMeasures = dict[Annotated[str, AfterValidator(_usable_name)], Annotated[OwnMeasure, AfterValidator(_consistent)]]
