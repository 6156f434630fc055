"""What `gaitdrift init` finds in tables of gait events, and the blocks that any recording's markers suggest."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median

from gaitdrift.commands.proposing.guesses import Guesses
from gaitdrift.errors import InputError
from gaitdrift.io.formats.events import gait_event
from gaitdrift.io.readers.blocks import marks_of
from gaitdrift.io.readers.events import marks_in, open_events, usual_events
from gaitdrift.io.readers.markers import Marks, event_names
from gaitdrift.io.readers.names import key_of
from gaitdrift.options.settings import ReadOptions

# The files of a BIDS folder that describe a recording of the brain, or the study.
_BIDS_OTHERS = re.compile(
    r"sub-[^_]+_(.*_)?(channels|electrodes|optodes|scans|sessions|headshape|[im]?e?eg|nirs|bold|T1w)\..*"
)
_BIDS_FOLDERS = ("derivatives", "sourcedata", "code", "stimuli")
_START, _END = "start|begin|beginning|onset|on", "end|stop|finish|offset|off"
_FEWEST_EVENTS = 10
_SHORTEST_BLOCK_S = 5.0

Pair = tuple[str, str, str]  # a block's name, and the markers of its start and end


def is_bids_extra(path: Path, folder: Path) -> bool:
    """Whether a file belongs to a BIDS dataset, and is neither a recording of gait nor the table of participants."""
    if _BIDS_OTHERS.fullmatch(path.name):
        return True
    return path.relative_to(folder).parts[0] in _BIDS_FOLDERS and (folder / "dataset_description.json").is_file()


def lists_events(path: Path) -> bool:
    """Whether a file is BIDS's table of events, or names both feet's contacts and their toe-offs.

    A list of contacts alone is left to `kind: strides`, unless it has markers of blocks too.
    """
    with suppress(InputError):
        table = open_events(path, ReadOptions())
        if table.beside_signals:
            return False
        if [key_of(name) for name in table.names[:2]] == ["onset", "duration"] and path.stem.endswith("events"):
            return True
        cells = [cell for column in range(min(len(table.names), 12)) for cell in table.first_cells(column)]
        named = sum(count for cell, count in Counter(cells).items() if gait_event(cell))
        if named >= _FEWEST_EVENTS or sum(map(bool, map(gait_event, event_names(table)))) > 1:
            marks = marks_in(table, ReadOptions())
            found = usual_events(marks)
            return len(found) == 4 or (bool(found) and any(_pairs(marks)))
    return False


def guess_events(path: Path, options: ReadOptions) -> Guesses:
    found = usual_events(marks_in(open_events(path, options), options))
    return {"events": (found, "guessed from their names")} if found else {}


def _without(words: str, label: str) -> str | None:
    """`B1` from `End B1`, `B1_end` or `B1End`. None if the label has none of these words at either end."""
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z][a-z])", " ", label)
    found = re.fullmatch(rf"(?:{words})(?:[\W_]+(?:of )?(.+))?|(.+?)[\W_]+(?:{words})", spaced, re.IGNORECASE)
    return found and (found[1] or found[2] or "")


def _pairs(marks: Marks) -> Iterator[tuple[Pair, float, float]]:
    """Each marker that occurs once and has an end, with the times of both."""
    once = {label: own[0] for label, own in marks.spans_s.items() if len(own) == 1 and not gait_event(label)}
    ends = {key_of(name): label for label in once if (name := _without(_END, label)) is not None}
    for label, (start_s, until_s) in once.items():
        name = label if (bare := _without(_START, label)) is None else bare
        end = ends.get(key_of(name), label)
        end_s = until_s if end == label else once[end][0]
        if end_s - start_s >= _SHORTEST_BLOCK_S and label not in ends.values():
            yield (name.replace("/", "-") or "all", label, end), start_s, end_s


def guess_blocks(kind: str, files: list[tuple[Path, ReadOptions]]) -> Guesses:
    """The blocks that at least half of these files mark, in their usual order. One that holds others is left out."""
    starts_s, overlapping = defaultdict(list), set()
    for path, options in files:
        with suppress(InputError):
            marks = marks_of(kind, path, options.replaced(block={"name": "", "start_s": None, "end_s": None}))
            found = [each for each in _pairs(marks) if kind == "events" or each[0][1] != each[0][2]]
            for pair, start_s, end_s in found:
                starts_s[pair].append(start_s)
                if any(a < end_s and b > start_s and b - a < end_s - start_s for _, a, b in found):
                    overlapping.add(pair)
    usual = [pair for pair, own in starts_s.items() if 2 * len(own) >= len(files) and pair not in overlapping]
    blocks = {name: [start, end] for name, start, end in sorted(usual, key=lambda pair: median(starts_s[pair]))}
    if len(blocks) < (1 if kind == "events" else 2):
        return {}
    return {"blocks": (blocks, "guessed from paired markers; each is a condition, and you may rename it")}
