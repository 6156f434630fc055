"""Name a dataset's levels by their speeds, so that its report says "2.5 m/s" where its files say T25."""

import re
from collections import defaultdict

from gaitdrift.engine.dataset import Dataset

# A name that says nothing beyond the speed: a code with a digit, or one of the usual words.
_ONLY_A_SPEED = re.compile(r"\d|slow|fast|med|mid|low|high|normal|pref|comf|moderate", re.IGNORECASE)


def _speeds_by_factor(dataset: Dataset) -> dict[str, dict[str, set[float | None]]]:
    """The speeds at which each level of each factor was recorded."""
    speeds: dict[str, dict[str, set[float | None]]] = defaultdict(lambda: defaultdict(set))
    for recording, reading in dataset.recordings.items():
        for factor, level in (reading.facts.get("factors") or {"condition": recording.condition}).items():
            speeds[factor][level].add(reading.facts.get("speed_m_s"))
    return speeds


def with_speed_labels(dataset: Dataset) -> dict[str, str]:
    """The option `labels`, completed for a factor whose levels each have one speed, and no two the same.

    Levels such as `barefoot` and `shod` differ in more than speed, so they keep their names beside it.
    """
    given, by_factor = dataset.settings.labels, _speeds_by_factor(dataset)
    labels = dict(given)
    for factor, levels in by_factor.items():
        speeds = {level: f"{speed:g} m/s" for level, (speed, *others) in levels.items() if speed and not others}
        if len(set(speeds.values())) < max(len(levels), 2):
            continue
        named = {level: given.get(f"{factor}.{level}", given.get(level, level)) for level in levels}
        only_speeds = all(map(_ONLY_A_SPEED.search, named.values()))
        if only_speeds and factor == "condition" and "speed" not in by_factor:
            labels.setdefault(factor, "speed")
        for level in (level for level in levels if level not in given):
            speed = speeds[level] if only_speeds else f"{level} at {speeds[level]}"
            labels.setdefault(f"{factor}.{level}", speed)
    return labels
