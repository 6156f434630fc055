"""Leave out the recordings that `exclude:` names."""

from collections.abc import Iterable

from gaitdrift.engine.graph import Graph
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.recording import Recording


def _spellings(recording: Recording, file_name: str) -> set[str]:
    subject, condition, trial = recording.subject, recording.condition, recording.trial
    return {subject, f"{subject}/{condition}", f"{subject}/{condition}/{trial}", recording.name, file_name} - {""}


def included(graph: Graph, recordings: Iterable[tuple[Recording, str]]) -> list[Recording]:
    """The recordings to analyse, of those found with their files' names. The others are listed in the report."""
    entries = set(graph.settings["exclude"])
    known: set[str] = set()
    kept = []
    for recording, file_name in recordings:
        spellings = _spellings(recording, file_name)
        known |= spellings
        if entries & spellings:
            graph.excluded.append(" / ".join(filter(None, vars(recording).values())))
        else:
            kept.append(recording)
    for entry in sorted(entries - known):
        raise InputError(f'{graph.dataset}: exclude: "{entry}" matches no recording. {did_you_mean(entry, known)}')
    if entries and not kept:
        raise InputError(f"{graph.dataset}: exclude: leaves no recording. Exclude fewer.")
    return kept
