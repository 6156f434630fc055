"""What a dataset's listing says of its design, as plain data that a job can be given."""

from typing import TYPE_CHECKING, TypedDict

from gaitdrift.engine.dataset import Dataset
from gaitdrift.sources.listing import is_in_pattern

if TYPE_CHECKING:
    from gaitdrift.cohort.design import Design


class Listed(TypedDict):
    found: list[str]  # the labels that are factors unless `design` says otherwise
    orders: dict[str, list[str]]  # of the levels of those that make up the condition
    labels: dict[str, dict[str, dict[str, str]]]  # by subject and condition


def listed_labels(dataset: Dataset) -> Listed:
    """Levels are in the order of the conditions, so that slow comes before fast."""
    conditions = dataset.settings.conditions
    rank = {condition: index for index, condition in enumerate(conditions)}
    listed = Listed(found=[], orders={}, labels={})
    for each in sorted(dataset.recordings, key=lambda each: rank.get(each.condition, len(rank))):
        facts = dataset.recordings[each].facts
        factors = facts.get("factors") or {"condition": each.condition}
        for name, level in factors.items():
            if level not in listed["orders"].setdefault(name, []):
                listed["orders"][name].append(level)
        known = {name: str(facts[name]) for name in ("group", "mass_kg") if name in facts}
        labels = {"condition": each.condition} | facts.get("traits", {}) | known | factors
        listed["labels"].setdefault(each.subject, {})[each.condition] = labels
    listed["found"] = [*(name for name in listed["orders"] if is_in_pattern(dataset, name)), "group"]
    listed["orders"].setdefault("condition", list(conditions))
    return listed


def listed_design(dataset: Dataset) -> "Design":
    """The design that a run will find, if every recording can be analysed and force's feet are named."""
    from gaitdrift.cohort.design import find_design  # Snakemake's own process does without pandas

    listed, stated = listed_labels(dataset), dataset.settings.design
    rows = [labels | {"subject": subject} for subject, each in listed["labels"].items() for labels in each.values()]
    if dataset.kind in ("force", "accelerometer", "measures") and "side" in stated.factors:
        rows = [{"side": side} | row for row in rows for side in ("left", "right")]
    named = {"factors": stated.factors, "covariates": stated.covariates}
    return find_design(rows, found=listed["found"], orders=listed["orders"], **named)
