"""Blocks: the parts of a long recording that are its conditions. Each is listed as a recording of its own."""

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.recording import Recording
from gaitdrift.options.settings import ReadOptions
from gaitdrift.sources.listing import BLOCK, Entry, shown_path

if TYPE_CHECKING:
    from gaitdrift.io.readers.markers import Marks


def _by_file(entries: list[Entry]) -> list[list[Entry]]:
    """The blocks that were cut from each whole recording. Plates that have a file each make one recording."""
    wholes: dict[Any, list[Entry]] = defaultdict(list)
    for entry in entries:
        wholes[entry.whole, "" if "plate" in entry.facts else entry.path].append(entry)
    return list(wholes.values())


def _marks(dataset: Dataset, blocks: list[Entry]) -> "Marks":
    from gaitdrift.io.readers.blocks import markers_of
    from gaitdrift.io.readers.markers import Marks

    if not (wanted := {edge for entry in blocks for edge in entry.facts[BLOCK]["edges"] if isinstance(edge, str)}):
        return Marks({})
    first = blocks[0]
    options = ReadOptions.of(dataset.settings, first.facts | {"rows": first.rows})
    return markers_of(dataset.kind, first.path, options, wanted, dataset.name)


def _time_blocks(dataset: Dataset, blocks: list[Entry], marks: "Marks") -> tuple[list[str], dict[str, str]]:
    """Put each block's times into its facts. Gives the names in order of time, and why the others have no times."""
    from gaitdrift.io.readers.blocks import UnclearBlock, in_order_of_time, span_of

    spans, unclear = {}, {}
    for entry in blocks:
        name, (start, end) = entry.facts[BLOCK]["name"], entry.facts[BLOCK]["edges"]
        try:
            spans[name] = span_of(start, end, marks)
        except UnclearBlock as cause:
            unclear[name] = str(cause)
        else:
            entry.facts[BLOCK] = {"name": name, "start_s": spans[name][0], "end_s": spans[name][1]}
    return in_order_of_time(spans, shown_path(dataset, blocks[0].path)), unclear


def _refuse_unknown_markers(dataset: Dataset, entries: list[Entry], held: set[str], marks: list["Marks"]) -> None:
    """A marker that no file has is a slip in the study file, and no fault of one subject's recording."""
    for name, edges in {each.facts[BLOCK]["name"]: each.facts[BLOCK]["edges"] for each in entries}.items():
        for edge in edges:
            if isinstance(edge, str) and not any(each.spelling(edge) for each in marks):
                cure = "No markers were found at all. Set marker_column, or give the block in seconds."
                cure = did_you_mean(edge, sorted(held)[:200]) if held else cure
                raise InputError(f'datasets.{dataset.name}.blocks.{name}: no recording has the marker "{edge}". {cure}')


def _place_in_session(files: list[tuple[list[Entry], list[str]]], listed: list[str]) -> None:
    """Give the blocks of one subject's files their `period`, if the order of the files is known.

    A block that is left out keeps its place, so that the later ones have the same period as other subjects' do.
    """
    facts = [blocks[0].facts for blocks, _ in files]
    key = next((key for key in ("period", "start_s") if all(key in own for own in facts)), None)
    if key:
        files = sorted(files, key=lambda file: file[0][0].facts[key])
    elif len(files) > 1:
        for entry in (entry for blocks, _ in files for entry in blocks):
            entry.facts.pop("period", None)
        return
    before = 0
    for blocks, in_time in files:
        places = sorted(listed.index(name) for name in in_time)
        for entry in blocks:
            entry.facts["period"] = before + places[in_time.index(entry.facts[BLOCK]["name"])] + 1
            if len(files) == 1:
                entry.facts.setdefault("start_s", 0.0)  # the file's clock is the session's
        before += len(listed)


def timed_blocks(dataset: Dataset, entries: list[Entry]) -> list[Entry]:
    """Find when each block begins and ends. One whose markers are missing or doubled is left out, with a note."""
    wholes = _by_file(entries)
    marks = [_marks(dataset, blocks) for blocks in wholes]
    _refuse_unknown_markers(dataset, entries, {label for each in marks for label in each.spans_s}, marks)
    by_subject, lost = defaultdict(list), []
    for blocks, own in zip(wholes, marks, strict=True):
        in_time, unclear = _time_blocks(dataset, blocks, own)
        if not in_time:
            name, cause = next(iter(unclear.items()))
            raise InputError(
                f'{shown_path(dataset, blocks[0].path)}: none of its blocks can be found. For "{name}", {cause}. '
                "Correct its markers, give its times in a sheet, or exclude the file."
            )
        found = [entry for entry in blocks if entry.facts[BLOCK]["name"] in in_time]
        by_subject[found[0].recording.subject].append((found, in_time))
        lost += [
            (entry, found[0], unclear[name]) for entry in blocks if (name := entry.facts[BLOCK]["name"]) in unclear
        ]
    kept = {id(entry): entry for files in by_subject.values() for found, _ in files for entry in found}
    have: set[Recording] = {replace(entry.recording, trial="") for entry in kept.values()}
    for entry, beside, cause in lost:
        # Where a session was saved in several files, each holds only some of the blocks.
        if replace(entry.recording, trial="") not in have or "missing" not in cause:
            note = f'The block "{entry.facts[BLOCK]["name"]}" of {entry.path.name} was left out, because {cause}.'
            beside.facts["notes"] = [*beside.facts.get("notes", []), note]
    for files in by_subject.values():
        _place_in_session(files, block_names(dataset, entries))
    return [entry for entry in entries if id(entry) in kept]


def block_names(dataset: Dataset, entries: list[Entry]) -> list[str]:
    """In the order of `blocks`, or else in that of the sheet's rows."""
    return list(dataset.settings.blocks) or list(dict.fromkeys(entry.facts[BLOCK]["name"] for entry in entries))
