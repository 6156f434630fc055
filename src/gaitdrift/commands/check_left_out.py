"""What `gaitdrift check` says about the table `exclude_cycles`."""

from collections.abc import Iterator
from contextlib import suppress

from gaitdrift.cycles.by_hand import Outcome
from gaitdrift.cycles.model import as_table, with_identity
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.preview.stages import stages_of
from gaitdrift.review.matching import match_rows


def outcomes_of(dataset: Dataset) -> Iterator[Outcome]:
    """What a run would make of each entry."""
    for recording, entries in dataset.left_out.by_recording.items():
        with suppress(InputError):  # a recording that cannot be read has had its own error
            stages = stages_of(dataset, recording)[0]
            cycles = with_identity(stages["measures"], {"trial": recording.trial} if recording.trial else {})
            yield from match_rows(entries, dataset.kind, as_table(cycles), stages).outcomes
    yield from (Outcome(entry, 0, cause) for entry, cause in dataset.left_out.strays)
