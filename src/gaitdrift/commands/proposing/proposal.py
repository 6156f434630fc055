"""What `gaitdrift init` proposes for a folder: its datasets, and the settings that their files suggest."""

import csv
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gaitdrift.commands.proposing.asking import ask, options_in
from gaitdrift.commands.proposing.curves import angle_table, guess_cleaning, guess_columns, guess_force
from gaitdrift.commands.proposing.events import guess_blocks, guess_events, is_bids_extra
from gaitdrift.commands.proposing.guesses import Guesses, guess_options, ignored_measures
from gaitdrift.commands.proposing.kinds import Guess, guess_kinds, reads_as
from gaitdrift.commands.proposing.naming import belt_patterns, candidate_patterns
from gaitdrift.commands.proposing.order import lacks_order, stated_starts
from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.errors import InputError
from gaitdrift.force.gaits import gait_by_shape
from gaitdrift.io.files import relative
from gaitdrift.io.formats.excel_xml import is_xml_workbook
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.readers import limits
from gaitdrift.io.readers.pattern import match_files, visible
from gaitdrift.io.readers.recordings import labels_inside
from gaitdrift.io.readers.sheet import read_sheet
from gaitdrift.io.readers.subjects import read_subjects
from gaitdrift.options.settings import ReadOptions, Settings, merged
from gaitdrift.phrases import listed
from gaitdrift.sources import own_files

# Any other file is tried, since exports have all sorts of endings.
_NO_RECORDINGS = re.compile(
    r"\.(ya?ml|md|rst|py|m|r|ipynb|html?|xml|json|log|pdf|docx?|pptx?|png|jpe?g|gif|svg|tiff?|avi|mp4|mov|zip|gz|7z|exe"
    r"|dll|ini|cfg|bak|osim|trc|qtm|x2d|x1d|xcp|vsk|enf|system|history|cal)",
    re.IGNORECASE,
)
_OF_SUBJECTS = re.compile(r"subject|participant|demograph", re.IGNORECASE)
_MAX_FOLDER_DEPTH = 6
_MOST_TRIED = 6  # of a dataset's recordings; `check` reads them all
_KINDS = "force, strides, accelerometer, waveforms, measures or events"
_ANSWERED = "as you said"
_TRIAL_RATES_HZ = {"force": (200, 1000), "accelerometer": (50, 200)}
_WITHOUT_A_RATE = [
    "sampling_rate_hz:                   # needed: put in your rate",
    "gait: running                       # unless it is walking",
]
_SUGGESTIONS = {
    "force": ["speed_m_s: {slow: 0.8, fast: 1.6}   # by condition; it also orders them"],
    "accelerometer": ["speed_m_s: 3.0                      # without a speed column, lengths need this"],
    "strides": ["stride_outliers: {remove: true}     # leave out pauses and turns"],
    "events": ["design: {primary: [stride_time_s]}  # the measures that the study was made to test"],
    "measures": ["design: {primary: [peak]}           # the measures that the study was made to test"],
    "waveforms": ["smoothing: none                     # likewise `outliers` and `synchronize`, for finished curves"],
}


@dataclass
class Proposal:
    """One dataset: each option's value and remark, further options worth a thought, and what the user must settle."""

    options: Guesses
    summary: str = ""
    suggestions: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # worth knowing, but nothing that must be settled
    runs: bool = False
    lacks_rate: bool = False
    doubt: str = ""  # about its kind


def _may_be_recording(path: Path) -> bool:
    return is_xml_workbook(path) if path.suffix.lower() == ".xml" else not _NO_RECORDINGS.fullmatch(path.suffix)


def _files_under(folder: Path, depth: int = 0) -> Iterator[Path]:
    for entry in visible(folder):
        if entry.is_dir() and not entry.is_symlink() and depth < _MAX_FOLDER_DEPTH:
            yield from _files_under(entry, depth + 1)
        elif entry.suffix and entry.is_file() and _may_be_recording(entry):
            yield entry


def _settings(options: Guesses) -> Settings:
    return Settings.model_validate({key: value for key, (value, _) in options.items()})


def _relative(path: Path, start: Path) -> str:
    """From the study file if they are near each other, so that both can move together."""
    way = relative(path, start)
    return path.as_posix() if way.split("/").count("..") > 2 else way


def _columns(kind: str, paths: list[Path]) -> Guesses:
    """The angles of a file that has several, which must be chosen before it can be listed."""
    found = (guess_columns(path, ReadOptions()) for path in paths[:2]) if kind == "waveforms" else ()
    return next(filter(None, found), {})


def _without_inner_labels(pattern: str, kind: str, paths: list[Path]) -> str | None:
    """Where a table's own columns give labels, its name must not. None leaves a lone file's name as it is."""
    inside: list[dict[str, str]] = []
    with suppress(InputError):
        inside = (
            labels_inside(kind, paths[0], ReadOptions.of(_settings(_columns(kind, paths))))
            if kind in ("waveforms", "strides", "measures", "events")
            else []
        )
    given = set(inside[0]) & {"subject", "condition"} if inside else set()
    if "subject" in given and len(paths) == 1:
        return None
    if given == {"subject"} and len({each["subject"] for each in inside}) > 1 and "{condition}" not in pattern:
        return pattern.replace("{subject}", "{condition}")
    for role in given:
        if len({each[role] for each in inside}) > 1:
            pattern = pattern.replace(f"{{{role}}}", "*")
    return pattern


def _write_sheet(stem: str, labels: dict[Path, dict[str, str]], study_folder: Path) -> Path:
    """List the files in a new sheet beside the study file."""
    names = (f"{stem}{number or ''}.csv" for number in range(limits.MAX_FILES))
    sheet = next(study_folder / name for name in names if not os.path.lexists(study_folder / name))
    study_folder.mkdir(parents=True, exist_ok=True)
    with sheet.open("x", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, ["file", *next(iter(labels.values()))])
        writer.writeheader()
        writer.writerows({"file": _relative(path, study_folder)} | own for path, own in labels.items())
    return sheet


def _as_columns(labels: dict[str, Any]) -> dict[str, str]:
    """A pattern's own factors are together the condition, which is all that a sheet needs."""
    return {name: label for name, label in labels.items() if name != "factors"}


def _makes_up_conditions(labels: list[dict[str, str]]) -> bool:
    """Whether each file would have a subject of its own, and nearly a condition too: an age or a date, say."""
    subjects, conditions = ({each.get(role) for each in labels} for role in ("subject", "condition"))
    return len(subjects) == len(labels) > 2 and len(conditions) > max(len(labels) / 2, 3)


def _source(kind: str, paths: list[Path], taken: set[Path], folder: Path, study_folder: Path) -> Guesses:
    """The first pattern that finds these files, tells them apart, and finds none that are `taken`; or else a sheet."""
    prefix = "" if folder == study_folder else f"{_relative(folder, study_folder)}/"
    names = [path.relative_to(folder).as_posix() for path in paths]
    labels: dict[Path, dict[str, str]] = {}
    for pattern in belt_patterns(names) if kind == "force" else candidate_patterns(names):
        with suppress(InputError):
            found = match_files(folder, pattern)
            if found.keys() >= set(paths) and len({str(found[path]) for path in paths}) == len(paths):
                if (kept := _without_inner_labels(pattern, kind, paths)) is None:
                    break
                if _makes_up_conditions([found[path] for path in paths]):
                    continue
                others = found.keys() - set(paths)
                if others & taken:
                    labels = labels or {path: _as_columns(found[path]) for path in paths}
                    continue
                options: Guesses = {"files": (prefix + kept, "guessed from the names")}
                if unread := sorted(path.name for path in others if not reads_as(kind, path)):
                    options["exclude"] = (unread, f"guessed: these match too, but do not read as {kind}")
                return options
    if len(paths) == 1:
        return {"files": (prefix + names[0], "")}
    labels = labels or {path: {"subject": re.sub(r"\W+", "_", name)} for path, name in zip(paths, names, strict=True)}
    return {
        "sheet": (
            _write_sheet(f"{kind}_files", labels, study_folder).name,
            "guessed, as no pattern fits: mend its labels",
        )
    }


def _add(options: Guesses, key: str, guess: tuple[Any, str]) -> None:
    """Put in a guess, unless the user has said otherwise."""
    value, remark = options.get(key, (None, ""))
    if not remark.startswith(_ANSWERED):
        options[key] = guess
    elif isinstance(value, dict) and key != "plates":
        options[key] = (guess[0] | value, f"{_ANSWERED}, and the rest guessed")


def _at_any_rate(proposal: Proposal, dataset: Dataset, reading: Reading) -> None:
    """Add the units and the faults that show whatever the rate is.

    The plates and the axes depend on it, so they are left to be found once the rate is known.
    """
    units, faults = [], []
    for rate_hz in _TRIAL_RATES_HZ[dataset.kind]:
        options = ReadOptions.of(dataset.settings, {"sampling_rate_hz": rate_hz})
        try:
            units.append(guess_options(dataset.kind, Path(reading.files[0]), options, dataset.name).get("units"))
        except InputError as error:
            faults.append(str(error).replace(f"{dataset.study_folder}/", ""))
    if not faults and units[0] and units[0] == units[1]:
        _add(proposal.options, "units", units[0])
    if not faults and dataset.kind == "force":
        gait = gait_by_shape(
            own_files.read(dataset, replace(reading, facts=reading.facts | {"sampling_rate_hz": rate_hz}))[0]
        )
        _add(proposal.options, "gait", (gait, "guessed from the shape of the force: walking or running"))
        proposal.suggestions.remove(_WITHOUT_A_RATE[1])
    cures = [set(options_in(fault)) for fault in faults]
    if not units and cures[0] == cures[1] and not cures[0] & {"sampling_rate_hz", "columns.time"}:
        proposal.problems.append(faults[0])


def _completed(options: Guesses, study_folder: Path, name: str) -> Proposal:
    """Add what the first recordings show, and try it on them."""
    kind = options["kind"][0]
    options = dict(options)
    proposal = Proposal(options, kind, [*_SUGGESTIONS[kind]])
    dataset = Dataset(name, _settings(options), study_folder, study_folder)
    try:
        found = own_files.readings(dataset)
    except InputError as error:
        proposal.problems.append(str(error))
        return proposal
    subjects, conditions = list(dict.fromkeys(each.subject for each in found)), own_files.conditions_of(dataset, found)
    proposal.summary = f"{kind}; subjects {listed(subjects, 4)}; conditions {listed(conditions, 8)}"
    tried = list(found.values())[:: max(len(found) // _MOST_TRIED, 1)][:_MOST_TRIED]
    guesses = []
    for reading in tried:
        try:
            recording = own_files.read(dataset, reading)[0]
            if kind == "waveforms":
                guesses.append(guess_cleaning(recording))
            elif kind == "events":
                guesses.append(guess_events(Path(reading.files[0]), own_files.options_of(dataset, reading)))
            else:
                guesses.append(guess_options(kind, Path(reading.files[0]), own_files.options_of(dataset, reading)))
        except InputError as error:
            proposal.problems += str(error).replace(f"{study_folder}/", "").splitlines()
    lacks_rate = any("sampling_rate_hz" in problem for problem in proposal.problems)
    if not guesses and lacks_rate and kind in _TRIAL_RATES_HZ:
        proposal.lacks_rate = True
        proposal.suggestions[:0] = _WITHOUT_A_RATE
        _at_any_rate(proposal, dataset, tried[0])
    if len({each.get("gait", ("",))[0] for each in guesses}) > 1:
        proposal.problems.append("gait: some files look like walking and some like running. Give each a dataset.")
    # What differs between files is left to be found in each.
    for key, guess in guesses[0].items() if guesses else ():
        if all(each.get(key, (None,))[0] == guess[0] for each in guesses):
            _add(options, key, guess)
    if kind == "strides" and (
        ignored := ignored_measures(Path(tried[0].files[0]), own_files.options_of(dataset, tried[0]))
    ):
        proposal.remarks.append(
            f"`kind: strides` does not read {listed(ignored, 6)}. To analyse every column, run init with "
            "--kind measures; to add one as a further series, name it under `columns`."
        )
    if "smoothing" in options:
        proposal.suggestions = []
    causes = {problem.partition(": ")[2]: problem for problem in reversed(proposal.problems)}
    proposal.problems, proposal.runs = list(reversed(causes.values())), bool(guesses)
    return proposal


def _offer_blocks(proposal: Proposal, study_folder: Path, name: str) -> None:
    """Cut the recordings at their paired markers, if the whole study can then be listed."""
    if not proposal.runs:
        return
    dataset = Dataset(name, _settings(proposal.options), study_folder, study_folder)
    dataset.recordings = own_files.readings(dataset)
    if dataset.has_blocks:  # from its sheet
        return
    readings = list(dataset.recordings.values())
    tried = readings[:: max(len(readings) // _MOST_TRIED, 1)][:_MOST_TRIED]
    blocks = guess_blocks(dataset.kind, [(Path(each.files[0]), own_files.options_of(dataset, each)) for each in tried])
    if not blocks:
        return
    proposal.options |= blocks
    names = list(blocks["blocks"][0])
    proposal.summary = f"{proposal.summary.removesuffix('; conditions all')}; blocks {listed(names, 8)}"
    proposal.suggestions.append(f"{f'baseline: {names[0]}':<35} # to give each measure as a change from that block")
    try:
        own_files.readings(Dataset(name, _settings(proposal.options), study_folder, study_folder))
    except InputError as error:
        proposal.problems.append(str(error))


def _offer_order(proposal: Proposal, study_folder: Path, name: str) -> None:
    """Write a sheet of the times that the files state; or else suggest how to give the order of the recordings."""
    settings = _settings(proposal.options)
    try:
        found = own_files.readings(Dataset(name, settings, study_folder, study_folder))
    except InputError:
        return
    if not lacks_order(found):
        return
    paths = {Path(reading.files[0]): each for each, reading in found.items()}
    if len(paths) < len(found):
        proposal.suggestions.append("For the order of the conditions, add a column `period` to the table: 1, 2, ...")
    elif settings.sheet:
        proposal.suggestions.append("For the order of the recordings, add `period` or `start_s` to the sheet.")
    elif any(len(each.files) > 1 for each in found.values()) or not (
        starts := stated_starts({path: each.subject for path, each in paths.items()})
    ):
        line = "sheet: sheet.csv"
        proposal.suggestions.append(f"{line:<35} # in place of files, with a column period for the order of recording")
    else:
        rows = {}
        for path, each in paths.items():
            facts = found[each].facts
            labels = {"subject": each.subject} | facts.get("factors", {"condition": each.condition})
            labels |= {key: label for key, label in (("trial", each.trial), ("group", facts.get("group"))) if label}
            rows[path] = labels | {"start_s": starts[path]}
        sheet = _write_sheet(f"{name}_times", rows, study_folder).name
        proposal.suggestions.append(f"{f'sheet: {sheet}':<35} # in place of files: with the times that the files state")
        if factors := next(iter(found.values())).facts.get("factors"):
            proposal.suggestions.append(f"design: {{factors: [{', '.join(factors)}]}}  # with that sheet")
        proposal.remarks.append(
            f"The files state when they were recorded, and {sheet} lists that. To give each subject's order of "
            "conditions, look it over and use it in place of `files`."
        )


def _settled(options: Guesses, study_folder: Path, name: str) -> Proposal:
    """`_completed`, with the user's answer to each problem that an option can cure."""
    declined: set[str] = set()
    while True:
        proposal = _completed(options, study_folder, name)
        cures = [(option, why) for why in proposal.problems for option in options_in(why) if option not in declined]
        if not cures or proposal.runs:  # an answer holds for all files, so it could spoil those that read
            return proposal
        if not (answer := ask(*cures[0])):
            declined.add(cures[0][0])
        for key, value in merged({key: options[key][0] for key in answer if key in options}, answer).items():
            options[key] = (value, _ANSWERED)


def _sheets(paths: list[Path], study_folder: Path) -> Iterator[tuple[Path, list[Path]]]:
    """The small tables that list other files of the folder."""
    stems = {path.name.encode() for path in paths}
    for path in paths:
        if path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls") and path.stat().st_size < 200_000:
            words = set(re.split(rb'[\r\n\t,;"/\\]+', path.read_bytes().replace(b"\0", b"")))
            with suppress(InputError):
                if path.suffix.lower().startswith(".xls") or stems & {word.strip() for word in words}:
                    rows = [file.resolve() for file, _ in read_sheet(path, study_folder, Settings())[0]]
                    if 2 * sum(file.is_file() for file in rows) > len(rows):
                        yield path, rows


def _groups(guesses: dict[Path, Guess]) -> tuple[list[list[Path]], list[Path]]:
    """Files of one kind, ending and depth; and the rest."""
    kinds = {path: guess.kind for path, guess in guesses.items()}
    groups: dict[tuple[str, str, int], list[Path]] = defaultdict(list)
    for path, kind in kinds.items():
        if kind:
            groups[kind, path.suffix.lower(), len(path.parts)].append(path)
    rest = []
    for path in (path for path, kind in kinds.items() if not kind):
        # A damaged file among its like belongs to the dataset, so that `check` names it.
        for (_, ending, depth), members in groups.items():
            if (ending, depth) == (path.suffix.lower(), len(path.parts)) and _is_named_like(path, members):
                members.append(path)
                break
        else:
            rest.append(path)
    return [sorted(members) for members in groups.values()], rest


def _is_named_like(path: Path, others: list[Path]) -> bool:
    def shape(each: Path) -> str:
        return re.sub(r"[^\W\d_]+", "a", re.sub(r"\d+", "0", each.stem))

    return bool(re.search(r"[\d_]", path.stem)) and shape(path) in map(shape, others)


def _kind(guesses: list[Guess], paths: list[Path], asks: bool) -> tuple[Guesses, str]:
    """The `kind` of some files, and what to say if it is in doubt."""
    kind = Counter(each.kind for each in guesses if each.kind).most_common(1)[0][0]
    if any(each.sure and each.kind == kind for each in guesses):
        return {"kind": (kind, f"guessed: {_KINDS}")}, ""
    doubt = f"The kind of {listed([path.name for path in paths], 2)} is in doubt: only the values suggest {kind}."
    if not asks:
        return {"kind": (kind, f"guessed, and in doubt: {_KINDS}")}, f"{doubt} If that is wrong, run init with --kind."
    return {"kind": (ask("kind", f"{doubt} It may be {_KINDS}.").get("kind") or kind, _ANSWERED)}, ""


def _drafts(options: Guesses, doubt: str, paths: list[Path], *, both: bool) -> Iterator[tuple[Guesses, str]]:
    """With `both`, files that hold force and joint angles make a dataset of each."""
    yield options | _columns(options["kind"][0], paths), doubt
    if both and options["kind"][0] == "force" and "{plate}" not in str(options) and angle_table(paths[0]):
        yield options | {"kind": ("waveforms", "the same files hold joint angles")} | _columns("waveforms", paths), ""


def _with_subjects(options: Guesses, tables: list[Path], study_folder: Path) -> Path | None:
    """Put in the first of these tables that has a row for every subject of the dataset.

    It must be named like a table of subjects, or give their masses.
    """
    for path in sorted(tables, key=lambda each: not _OF_SUBJECTS.search(each.stem))[:_MOST_TRIED]:
        tried = options | {"subjects": (_relative(path, study_folder), "guessed: it describes the subjects")}
        if "exclude" in tried:
            tried["exclude"] = ([name for name in tried["exclude"][0] if name != path.name], tried["exclude"][1])
        with suppress(InputError):
            known = read_subjects(path, Settings())[0]
            if not (_OF_SUBJECTS.search(path.stem) or any("mass_kg" in facts for facts in known.values())):
                continue
            if own_files.readings(Dataset("", _settings(tried), study_folder, study_folder)):  # fails for a missing row
                options.clear()
                options |= {key: guess for key, guess in tried.items() if key != "exclude" or guess[0]}
                return path
    return None


def _cut_by_force(proposals: list[Proposal], study_folder: Path) -> None:
    """Let continuous curves be cut at the contacts of force that has their labels."""
    forces = [each for each in proposals if each.options["kind"][0] == "force" and "files" in each.options]
    for curves in (each for each in proposals if each.options["kind"][0] == "waveforms" and each.runs):
        for force in forces:
            guesses, suggestions = guess_force(
                _settings(curves.options), force.options, study_folder, lacks_rate=force.lacks_rate
            )
            curves.options |= guesses
            curves.suggestions += suggestions


def propose(
    folder: Path, study_folder: Path, kind: str | None = None, *, asks: bool = False
) -> tuple[dict[str, Proposal], list[str]]:
    """The datasets in a folder, by name, and the files that are in none. Files that no pattern fits get a sheet."""
    paths = [path for path in _files_under(folder) if not is_bids_extra(path, folder)]
    limits.enforce(folder, len(paths), limits.MAX_FILES, "files")
    drafts: list[tuple[Guesses, str]] = []
    taken: set[Path] = set()
    for sheet, rows in list(_sheets(paths, study_folder)):
        guesses = guess_kinds(rows[:_MOST_TRIED], kind)
        if any(each.kind for each in guesses.values()):
            options, doubt = _kind(list(guesses.values()), rows, asks)
            options["sheet"] = (_relative(sheet, study_folder), "a row a file")
            drafts += _drafts(options, doubt, rows, both=not kind)
            taken |= {sheet.resolve(), *rows}
    guesses = guess_kinds([path for path in paths if path.resolve() not in taken], kind)
    groups, rest = _groups(guesses)
    taken |= guesses.keys() - set(rest)
    for members in groups:
        options, doubt = _kind([guesses[path] for path in members], members, asks)
        options |= _source(options["kind"][0], members, taken, folder, study_folder)
        drafts += _drafts(options, doubt, members, both=not kind)
    if not drafts:
        held = (
            f"None of {listed([path.name for path in rest], 4)} reads as" if rest else "No file in it has the ending of"
        )
        kinds = "force, strides, acceleration, curves, measures or gait events"
        message = f"{folder}: no recordings. {held} {kinds}; see docs/formats.md."
        message += " If they are recordings, give their kind with --kind."
        for path in rest[:3]:
            try:
                read_table(path)
            except InputError as error:
                message += f"\n{error}"
        raise InputError(message)
    proposals: dict[str, Proposal] = {}
    of_subjects = [_with_subjects(options, rest, study_folder) for options, _ in drafts]
    for options, doubt in drafts:
        stem = options["kind"][0]
        names = (stem, *(f"{stem}{number}" for number in range(2, len(drafts) + 2)))
        name = next(each for each in names if each not in proposals)
        proposals[name] = (_settled if asks else _completed)(options, study_folder, name)
        proposals[name].doubt = doubt
        _offer_blocks(proposals[name], study_folder, name)
        _offer_order(proposals[name], study_folder, name)
    _cut_by_force(list(proposals.values()), study_folder)
    return proposals, [path.relative_to(folder).as_posix() for path in rest if path not in of_subjects]
