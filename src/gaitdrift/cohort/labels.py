"""What a dataset's listing says of its design, as plain data that a job can be given."""

from typing import TypedDict

from gaitdrift.engine.dataset import Dataset


class Listed(TypedDict):
    found: list[str]  # the labels that are factors unless `design` says otherwise
    orders: dict[str, list[str]]  # of the levels of those that make up the condition
    labels: dict[str, dict[str, dict[str, str]]]  # by subject and condition


def listed_labels(dataset: Dataset) -> Listed:
    """Levels are in the order of the conditions, so that slow comes before fast."""
    conditions = dataset.settings["conditions"]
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
    listed["found"] = list(dict.fromkeys([*listed["orders"], "group"]))
    listed["orders"].setdefault("condition", list(conditions))
    return listed
