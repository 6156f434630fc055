"""Blocks: the parts of a long recording that are its conditions. Each is listed as a recording of its own."""

import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gaitdrift.engine.dataset import Dataset
from gaitdrift.engine.fingerprint import code_checksum, digest
from gaitdrift.engine.processes import on_the_side
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.blocks import Markers, UnclearBlockError, in_order_of_time, span_of
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE
from gaitdrift.options.settings import ReadOptions
from gaitdrift.sources.listing import BLOCK, BLOCK_PLACE, Entry, shown_path

_OPTIONS = ("kind", "columns", "marker_column", "units", "sampling_rate_hz", "table", "encoding", "decimal_mark")
_OPTIONS_OF_TABLES = ("missing_values", "rows", "rows_are", "stride_side", "gait")

_markers_read: dict[str, tuple[Markers, list[str]]] = {}  # `init` and `check` list a study several times


@dataclass
class _Whole:
    """A recording before it is cut, and what its markers say."""

    blocks: list[Entry]  # several for each block where the plates have a file each
    markers: Markers = field(default_factory=dict)
    labels: list[str] = field(default_factory=list)  # all that it marks
    in_time: list[str] = field(default_factory=list)  # the names of the blocks that were found, from the earliest
    unclear: dict[str, str] = field(default_factory=dict)  # why each of the others was not

    @property
    def found(self) -> list[Entry]:
        return [entry for entry in self.blocks if _name(entry) in self.in_time]


def _name(entry: Entry) -> str:
    return entry.facts[BLOCK]["name"]


def _markers_named(entry: Entry) -> list[str]:
    return [edge for edge in entry.facts[BLOCK]["edges"] if edge and isinstance(edge, str)]


def _wholes(entries: list[Entry]) -> list[_Whole]:
    blocks: dict[Any, list[Entry]] = defaultdict(list)
    for entry in entries:
        blocks[entry.whole, "" if "plate" in entry.facts else entry.path, entry.facts.get("table")].append(entry)
    return [_Whole(own) for own in blocks.values()]


def _read(kind: str, path: Path, options: ReadOptions, wanted: list[str], dataset: str) -> tuple[Markers, list[str]]:
    from gaitdrift.io.readers.blocks import markers_of

    return markers_of(kind, path, options, wanted, dataset)


def _read_markers(dataset: Dataset, wholes: list[_Whole]) -> None:
    """A run remembers what each file marks, so that the next need not read the whole study to list it."""
    memory, known, read = dataset.out / STATE / f"markers-{dataset.name}.json", {}, {}
    with suppress(OSError, ValueError):
        known = json.loads(memory.read_text())
    for whole in wholes:
        if not (wanted := sorted({marker for entry in whole.blocks for marker in _markers_named(entry)})):
            continue
        first = whole.blocks[0]
        options = ReadOptions.of(dataset.settings, first.facts | {"rows": first.rows})
        status = first.path.stat() if first.path.is_file() else None
        stamp = status and [str(first.path), status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        used = [options.lookup(name) for name in (*_OPTIONS, *_OPTIONS_OF_TABLES)]
        key = digest([stamp, wanted, used, code_checksum(Path(__file__))])
        if key not in _markers_read:
            arguments = dataset.kind, first.path, options, wanted, dataset.name
            _markers_read[key] = known.get(key) or on_the_side(_read, *arguments)
        whole.markers, whole.labels = read[key] = _markers_read[key]
    if read.keys() - known.keys() and memory.parent.is_dir():
        write_text(memory, json.dumps(read))


def _refuse_unknown_markers(dataset: Dataset, wholes: list[_Whole]) -> None:
    """A marker that no file has is a slip in the study file, and no fault of one subject's recording."""
    present = {marker for whole in wholes for marker, spans_s in whole.markers.items() if spans_s}
    for entry in (entry for whole in wholes for entry in whole.blocks):
        for marker in (marker for marker in _markers_named(entry) if marker not in present):
            labels = {label for whole in wholes for label in whole.labels}
            cure = "No markers were found at all. Name their column in marker_column, or give the block in seconds."
            cure = did_you_mean(marker, labels) if labels else cure
            cause = f'no recording has the marker "{marker}" of the block "{_name(entry)}"'
            raise InputError(f"datasets.{dataset.name}.blocks: {cause}. {cure}")


def _time_blocks(dataset: Dataset, whole: _Whole) -> None:
    """Put each block's times into its facts."""
    spans, place = {}, shown_path(dataset, whole.blocks[0].path)
    for entry in whole.blocks:
        name, (start, end) = _name(entry), entry.facts[BLOCK]["edges"]
        try:
            spans[name] = span_of(start, end, whole.markers)
        except UnclearBlockError as cause:
            whole.unclear[name] = str(cause)
        else:
            entry.facts[BLOCK] = {"name": name, "start_s": spans[name][0], "end_s": spans[name][1]}
    whole.in_time = in_order_of_time(spans, place)
    for name, cause_text in whole.unclear.items() if not spans else ():
        cure = "Correct its markers, give its times in a sheet, or exclude the file."
        raise InputError(f'{place}: none of its blocks can be found. For "{name}", {cause_text}. {cure}')


def _note_lost_blocks(wholes: list[_Whole]) -> None:
    """The note goes to the file's first block. A session that was saved in several files has only some in each."""
    have = {replace(entry.recording, trial="") for whole in wholes for entry in whole.found}
    for whole in wholes:
        facts = whole.found[0].facts
        for entry in (entry for entry in whole.blocks if _name(entry) in whole.unclear):
            is_absent = not any(whole.markers[marker] for marker in _markers_named(entry))
            if not is_absent or replace(entry.recording, trial="") not in have:
                cause = whole.unclear[_name(entry)]
                note = f'The block "{_name(entry)}" of {entry.path.name} was left out, because {cause}.'
                facts["notes"] = [*facts.get("notes", []), note]


def _place_in_session(files: list[_Whole], block_count: int) -> None:
    """Give the blocks of one subject's files their `period`, if the order of the files is known.

    A block that is left out keeps its place, so that the later ones have the same period as other subjects' do.
    """
    key = next((key for key in ("period", "start_s") if all(key in each.found[0].facts for each in files)), None)
    if key:
        files = sorted(files, key=lambda each: each.found[0].facts[key])
    elif len(files) > 1:
        for entry in (entry for each in files for entry in each.found):
            entry.facts.pop("period", None)
        return
    is_one_series = sum(len(each.in_time) for each in files) == len({name for each in files for name in each.in_time})
    for series, own in enumerate([files] if is_one_series else [[each] for each in files]):
        in_time = [name for each in own for name in each.in_time]
        entries = [entry for each in own for entry in each.found]
        places = sorted({entry.facts[BLOCK_PLACE] for entry in entries})
        for entry in entries:
            entry.facts["period"] = series * block_count + places[in_time.index(_name(entry))] + 1
    for entry in files[0].found if len(files) == 1 else ():
        entry.facts.setdefault("start_s", 0.0)  # the file's clock is the session's


def block_facts(name: str, place: int) -> dict[str, Any]:
    """For a built-in dataset whose subjects all had the blocks in one order, and whose own rule cuts them out."""
    return {BLOCK: {"name": name}, BLOCK_PLACE: place, "period": place + 1, "start_s": 0.0}


def timed_blocks(dataset: Dataset, entries: list[Entry]) -> list[Entry]:
    """Find when each block begins and ends. One whose markers are missing or doubled is left out, with a note."""
    wholes = _wholes(entries)
    _read_markers(dataset, wholes)
    _refuse_unknown_markers(dataset, wholes)
    by_subject = defaultdict(list)
    for whole in wholes:
        _time_blocks(dataset, whole)
        by_subject[whole.blocks[0].recording.subject].append(whole)
    _note_lost_blocks(wholes)
    for files in by_subject.values():
        _place_in_session(files, max(entry.facts[BLOCK_PLACE] for entry in entries) + 1)
    return [entry for entry in entries if "edges" not in entry.facts[BLOCK]]
