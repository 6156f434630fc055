"""What `gaitdrift init` proposes for a folder: its datasets, and the settings that their files suggest."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gaitdrift.commands.proposing.guesses import Guesses, guess_kind, guess_options
from gaitdrift.commands.proposing.naming import belt_patterns, candidate_patterns
from gaitdrift.engine.config.study import defaults, merged
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.io import own_files
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import listed
from gaitdrift.io.readers import limits
from gaitdrift.io.readers.pattern import match_files, visible
from gaitdrift.io.readers.recordings import labels_inside
from gaitdrift.io.readers.sheet import read_sheet

# Any other file is tried, since exports have all sorts of endings.
_NO_RECORDINGS = re.compile(
    r"\.(ya?ml|md|rst|py|m|r|ipynb|html?|xml|json|log|pdf|docx?|pptx?|png|jpe?g|gif|svg|tiff?|avi|mp4|mov|zip|gz|7z|exe"
    r"|dll|ini|cfg|bak|osim|trc|qtm|x2d|x1d|xcp|vsk|enf|system|history|cal)",
    re.IGNORECASE,
)
_MAX_FOLDER_DEPTH = 6
_MOST_TRIED = 6  # of a dataset's recordings; `check` reads them all
_WITHOUT_A_RATE = [
    "sampling_rate_hz: 1000              # needed: put in your rate",
    "gait: running                       # unless it is walking",
]
_SUGGESTIONS = {
    "force": ["speed_m_s: {slow: 0.8, fast: 1.6}   # by condition; it also orders them"],
    "accelerometer": ["speed_m_s: 3.0                      # without a speed column, lengths need this"],
    "strides": ["stride_outliers: {remove: true}     # leave out pauses and turns"],
    "waveforms": ["smoothing: none                     # likewise `outliers` and `synchronize`, for finished curves"],
}


@dataclass
class Proposal:
    """One dataset: each option's value and remark, further options worth a thought, and what the user must settle."""

    options: Guesses
    summary: str = ""
    suggestions: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    runs: bool = False


def _files_under(folder: Path, depth: int = 0) -> Iterator[Path]:
    for entry in visible(folder):
        if entry.is_dir() and not entry.is_symlink() and depth < _MAX_FOLDER_DEPTH:
            yield from _files_under(entry, depth + 1)
        elif entry.suffix and not _NO_RECORDINGS.fullmatch(entry.suffix) and entry.is_file():
            yield entry


def _settings(options: Guesses) -> dict[str, Any]:
    return merged(defaults(), {key: value for key, (value, _) in options.items()})


def _relative(path: Path, start: Path) -> str:
    """From the study file if they are near each other, so that both can move together."""
    relative = Path(os.path.relpath(path, start))
    return (path if relative.parts.count("..") > 2 else relative).as_posix()


def _without_inner_labels(pattern: str, kind: str, paths: list[Path]) -> str | None:
    """Where a table's own columns give labels, its name must not. None leaves a lone file's name as it is."""
    inside: list[dict[str, str]] = []
    with suppress(InputError):
        inside = labels_inside(kind, paths[0], defaults()) if kind in ("waveforms", "strides") else []
    given = set(inside[0]) & {"subject", "condition"} if inside else set()
    if "subject" in given and len(paths) == 1:
        return None
    if given == {"subject"} and len({each["subject"] for each in inside}) > 1 and "{condition}" not in pattern:
        return pattern.replace("{subject}", "{condition}")
    for role in given:
        if len({each[role] for each in inside}) > 1:
            pattern = pattern.replace(f"{{{role}}}", "*")
    return pattern


def _pattern(kind: str, paths: list[Path], folder: Path, study_folder: Path) -> Guesses:
    """The first pattern that finds all these files and tells them apart."""
    prefix = "" if folder == study_folder else f"{_relative(folder, study_folder)}/"
    names = [path.relative_to(folder).as_posix() for path in paths]
    for pattern in belt_patterns(names) if kind == "force" else candidate_patterns(names):
        with suppress(InputError):
            found = match_files(folder, pattern)
            if found.keys() >= set(paths) and len({tuple(found[path].items()) for path in paths}) == len(paths):
                if (kept := _without_inner_labels(pattern, kind, paths)) is None:
                    break
                options: Guesses = {"files": (prefix + kept, "guessed from the names")}
                if others := [path.name for path in found if path not in set(paths)]:
                    options["exclude"] = (others, "guessed: these match too, but hold something else")
                return options
    return {
        "files": (prefix + names[0], "" if len(names) == 1 else "no pattern fits all names: list them in a `sheet:`")
    }


def _completed(options: Guesses, study_folder: Path, name: str) -> Proposal:
    """Add what the first recordings show, and try it on them."""
    kind = options["kind"][0]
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
            own_files.read(dataset, reading)
            guesses.append(guess_options(kind, Path(reading.files[0]), dataset.settings | reading.facts))
        except InputError as error:
            proposal.problems += str(error).replace(f"{study_folder}/", "").splitlines()
    if not guesses and any("sampling_rate_hz" in problem for problem in proposal.problems):
        proposal.suggestions[:0] = _WITHOUT_A_RATE
        if kind == "force":  # the axes and units show at any rate
            with suppress(InputError):
                at_any_rate = guess_options(
                    kind, Path(tried[0].files[0]), dataset.settings | {"sampling_rate_hz": 1000}
                )
                options |= {key: at_any_rate[key] for key in ("plates", "units") if key in at_any_rate}
    if len({each.get("gait", ("",))[0] for each in guesses}) > 1:
        proposal.problems.append("gait: some files look like walking and some like running. Give each a dataset.")
    # What differs between files is left to be found in each.
    for key, guess in guesses[0].items() if guesses else ():
        if all(each.get(key, (None,))[0] == guess[0] for each in guesses):
            options[key] = guess
    causes = {problem.partition(": ")[2]: problem for problem in reversed(proposal.problems)}
    proposal.problems, proposal.runs = list(reversed(causes.values())), bool(guesses)
    return proposal


def _sheets(paths: list[Path], study_folder: Path) -> Iterator[tuple[Path, list[Path]]]:
    """The small tables that list other files of the folder."""
    stems = {path.name.encode() for path in paths}
    for path in paths:
        if path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls") and path.stat().st_size < 200_000:
            words = set(re.split(rb'[\r\n\t,;"/\\]+', path.read_bytes().replace(b"\0", b"")))
            with suppress(InputError):
                if path.suffix.lower().startswith(".xls") or stems & {word.strip() for word in words}:
                    rows = [file.resolve() for file, _ in read_sheet(path, study_folder, defaults())]
                    if 2 * sum(file.is_file() for file in rows) > len(rows):
                        yield path, rows


def _groups(paths: list[Path], folder: Path) -> tuple[list[tuple[str, list[Path]]], list[Path]]:
    """Files of one kind, ending and depth, each with their kind; and the rest."""
    kinds = {path: guess_kind(path) for path in paths}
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
    return [(kind, sorted(members)) for (kind, _, _), members in groups.items()], rest


def _is_named_like(path: Path, others: list[Path]) -> bool:
    def shape(each: Path) -> str:
        return re.sub(r"[^\W\d_]+", "a", re.sub(r"\d+", "0", each.stem))

    return bool(re.search(r"[\d_]", path.stem)) and shape(path) in map(shape, others)


def propose(folder: Path, study_folder: Path) -> tuple[dict[str, Proposal], list[str]]:
    """The datasets in a folder, by name, and the files that are in none."""
    paths = list(_files_under(folder))
    limits.enforce(folder, len(paths), limits.MAX_FILES, "files")
    drafts: list[Guesses] = []
    for sheet, rows in list(_sheets(paths, study_folder)):
        kinds = Counter(filter(None, map(guess_kind, rows[:_MOST_TRIED])))
        if kinds:
            kind = kinds.most_common(1)[0][0]
            drafts.append({"kind": (kind, "guessed"), "sheet": (_relative(sheet, study_folder), "a row a file")})
            paths = [path for path in paths if path.resolve() not in {sheet.resolve(), *rows}]
    groups, rest = _groups(paths, folder)
    for kind, members in groups:
        drafts.append(
            {"kind": (kind, "guessed: force, strides, accelerometer or waveforms")}
            | _pattern(kind, members, folder, study_folder)
        )
    if not drafts:
        held = (
            f"None of {listed([path.name for path in rest], 4)} reads as" if rest else "No file in it has the ending of"
        )
        message = f"{folder}: no recordings. {held} force, strides, acceleration or curves; see docs/formats.md."
        for path in rest[:3]:
            try:
                read_table(path)
            except InputError as error:
                message += f"\n{error}"
        raise InputError(message)
    proposals: dict[str, Proposal] = {}
    for options in drafts:
        kind = options["kind"][0]
        name = next(
            each for each in (kind, *(f"{kind}{n}" for n in range(2, len(drafts) + 2))) if each not in proposals
        )
        proposals[name] = _completed(options, study_folder, name)
    return proposals, [path.relative_to(folder).as_posix() for path in rest]
