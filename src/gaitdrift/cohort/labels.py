"""What a dataset's listing says of its design, as plain data that a job can be given."""

from dataclasses import replace
from typing import TYPE_CHECKING, NotRequired, TypedDict

from gaitdrift.engine.dataset import Dataset
from gaitdrift.sources.listing import is_in_pattern

if TYPE_CHECKING:
    from gaitdrift.cohort.design import Design


class Listed(TypedDict):
    found: list[str]  # the labels that are factors unless `design` says otherwise
    orders: dict[str, list[str]]  # of the levels of those that make up the condition
    labels: dict[str, dict[str, dict[str, str]]]  # by subject and condition
    order: dict[str, dict[str, float]]  # the `period` and `start_s` of each recording that has one, by its name
    has_blocks: NotRequired[bool]
    derived: NotRequired[list[str]]  # the derived measures that the design names


def listed_labels(dataset: Dataset) -> Listed:
    """Levels are in the order of the conditions, so that slow comes before fast."""
    conditions = dataset.settings.conditions
    rank = {condition: index for index, condition in enumerate(conditions)}
    listed = Listed(found=[], orders={}, labels={}, order={}, has_blocks=dataset.has_blocks)
    listed["derived"] = dataset.settings.design.derived_measures()
    for each in sorted(dataset.recordings, key=lambda each: rank.get(each.condition, len(rank))):
        facts = dataset.recordings[each].facts
        factors = facts.get("factors") or {"condition": each.condition}
        for name, level in factors.items():
            if level not in listed["orders"].setdefault(name, []):
                listed["orders"][name].append(level)
        known = {name: str(facts[name]) for name in ("group", "mass_kg") if name in facts}
        labels = {"condition": each.condition} | facts.get("traits", {}) | known | factors
        if in_session := {name: float(facts[name]) for name in ("period", "start_s") if facts.get(name) is not None}:
            listed["order"][each.name] = in_session
            listed["order"].setdefault(replace(each, trial="").name, in_session)  # for trials that are pooled
        listed["labels"].setdefault(each.subject, {})[each.condition] = labels
    listed["found"] = [*(name for name in listed["orders"] if is_in_pattern(dataset, name)), "group"]
    listed["orders"].setdefault("condition", list(conditions))
    return listed


def listed_design(dataset: Dataset) -> "Design":
    """The design that a run will find, if every recording can be analysed and force's feet are named."""
    from gaitdrift.cohort.design import find_design  # Snakemake's own process does without pandas
    from gaitdrift.cohort.order import PERIOD, SESSION_START

    listed, stated = listed_labels(dataset), dataset.settings.design
    rows = [labels | {"subject": subject} for subject, each in listed["labels"].items() for labels in each.values()]
    for row, condition in zip(rows, (name for each in listed["labels"].values() for name in each), strict=True):
        own = [
            each.name for each in dataset.recordings if (each.subject, each.condition) == (row["subject"], condition)
        ]
        for label, fact in ((PERIOD, "period"), (SESSION_START, "start_s")):
            row[label] = " ".join(
                f"{listed['order'][name][fact]}" for name in own if fact in listed["order"].get(name, {})
            )
    if dataset.kind in ("force", "accelerometer", "measures", "events") and "side" in stated.factors:
        rows = [{"side": side} | row for row in rows for side in ("left", "right")]
    named = {"factors": stated.factors, "covariates": stated.covariates}
    return find_design(rows, found=listed["found"], orders=listed["orders"], **named)
