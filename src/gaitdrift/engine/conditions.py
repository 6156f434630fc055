"""The order of a dataset's conditions, and which recordings are compared."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from gaitdrift.errors import InputError
from gaitdrift.io.recording import Recording, natural_key


def ordered_conditions(found: Iterable[str], listed: Sequence[str], speeds_m_s: Mapping[str, float]) -> list[str]:
    """As `conditions:` lists them; else by speed, if all have one; else naturally, with "2" before "10"."""
    labels = sorted(set(found), key=natural_key)
    if listed:
        if missing := [label for label in labels if label not in listed]:
            raise InputError(f"conditions: does not list {', '.join(missing)}. List all, in order, or none.")
        return list(listed)
    if all(label in speeds_m_s for label in labels):
        return sorted(speeds_m_s, key=lambda label: (speeds_m_s[label], natural_key(label)))
    return labels


def in_order(recordings: Iterable[Recording], conditions: Sequence[str]) -> list[Recording]:
    """By subject, then condition. The order matters: a group's first curve is its reference for cross-correlation."""
    return sorted(recordings, key=lambda each: (natural_key(each.subject), conditions.index(each.condition)))


def adjacent_pairs(recordings: Iterable[Recording], conditions: Sequence[str]) -> list[tuple[Recording, Recording]]:
    """Each subject's recordings in neighbouring conditions, first trial with first, second with second.

    A condition that a subject lacks is never bridged.
    """
    trials: dict[str, dict[str, list[Recording]]] = defaultdict(lambda: defaultdict(list))
    for recording in sorted(recordings, key=Recording.sort_key):
        trials[recording.subject][recording.condition].append(recording)
    return [
        pair
        for of_subject in trials.values()
        for before, after in pairwise(conditions)
        for pair in zip(of_subject[before], of_subject[after], strict=False)
    ]
