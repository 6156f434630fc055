"""Write the table `exclude_cycles`, and name it in a study file without touching anything else there."""

import csv
import io
import json
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

import yaml

from gaitdrift.errors import InputError
from gaitdrift.io.files import replacing
from gaitdrift.io.left_out import Entry
from gaitdrift.io.readers.left_out import further_cells, read_entries
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.options.yaml_text import encoding_of

_KEY = "exclude_cycles"
_COLUMNS = ("subject", "condition", "trial", "side", "plate", "cycle", "time_s", "end_s", "reason")
_ALWAYS = ("subject", "condition", "time_s", "reason")
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}


def _replace(path: Path, content: bytes) -> None:
    with replacing(path) as new:
        new.write_bytes(content)
        if path.exists():
            shutil.copymode(path, new)


def change_table(path: Path, added: Sequence[Entry], removed: Sequence[Entry], settings: Settings) -> list[Entry]:
    """Change the table as it now is on disk, so that what was typed meanwhile stays, and so do a user's own columns.

    Returns its entries.
    """
    if path.suffix.lower() not in _SEPARATORS:
        raise InputError(f"{path}: the explorer only writes text tables. Save it as CSV, and name that under {_KEY}.")
    present, further = (read_entries(path, settings), further_cells(path, settings)) if path.exists() else ([], {})
    rows = {
        entry: {title: cells[row] for title, cells in further.items()}
        for row, entry in enumerate(present)
        if entry not in removed
    }
    rows |= {entry: {} for entry in added if entry not in rows}
    used = [name for name in _COLUMNS if name in _ALWAYS or any(getattr(each, name) not in ("", None) for each in rows)]
    text, separator = io.StringIO(), _SEPARATORS[path.suffix.lower()]
    writer = csv.DictWriter(text, [*used, *further], extrasaction="ignore", delimiter=separator, lineterminator="\n")
    writer.writeheader()
    writer.writerows(entry._asdict() | own for entry, own in rows.items())
    # Excel takes a file for UTF-8 only if it starts with a mark that says so.
    _replace(path, text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig"))
    return list(rows)


def _pair(mapping: yaml.Node | None, key: str) -> tuple[yaml.Node, yaml.Node] | None:
    pairs = mapping.value if isinstance(mapping, yaml.MappingNode) else []
    return next((pair for pair in pairs if pair[0].value == key), None)


def _with_key(text: str, dataset: str, value: str) -> str:
    """Set the option in a dataset's own lines. The text is unchanged if the dataset has none."""
    datasets = _pair(yaml.compose(text, yaml.SafeLoader), "datasets")
    if not (own := datasets and _pair(datasets[1], dataset)) or not isinstance(own[1], yaml.MappingNode):
        return text
    name, options = own[0], own[1]
    if options.start_mark.index < name.start_mark.index:  # an alias of another dataset
        return text
    if empty := _pair(options, _KEY):
        return f"{text[: empty[0].start_mark.index]}{_KEY}: {value}{text[empty[1].end_mark.index :]}"
    first = options.value[0][0].start_mark
    if options.flow_style:
        return f"{text[: first.index]}{_KEY}: {value}, {text[first.index :]}"
    # Straight after the dataset's name, so that no comment is parted from its line.
    at = text.index("\n", name.end_mark.index) + 1
    ending = "\r\n" if text[:at].endswith("\r\n") else "\n"
    return f"{text[:at]}{' ' * first.column}{_KEY}: {value}{ending}{text[at:]}"


def name_in_study(study_file: Path, dataset: str, table: str) -> None:
    """Set `exclude_cycles` for one dataset. The file is replaced only if nothing else about the study then differs."""
    wanted = load_study("analyze", study_file).datasets
    wanted[dataset] = wanted[dataset].replaced(exclude_cycles=table)
    raw = study_file.read_bytes()
    encoding = encoding_of(raw)
    value = table if re.fullmatch(r"[A-Za-z][\w.-]*", table) else json.dumps(table)
    text = _with_key(raw.decode(encoding, errors="surrogateescape"), dataset, value)
    with replacing(study_file) as new:

        def differing() -> list[str]:
            new.write_bytes(text.encode(encoding, errors="surrogateescape"))
            found = load_study("analyze", new).datasets
            return [name for name in wanted if vars(found[name]) != vars(wanted[name])]

        for name in differing():  # a dataset that copies this one's options, through a YAML anchor
            text = _with_key(text, name, json.dumps(wanted[name].exclude_cycles))
        if differing():
            cure = f"Add the line `{_KEY}: {value}` to that dataset yourself."
            raise InputError(
                f"{table} was saved, but {study_file.name} could not be changed for {dataset} alone. {cure}"
            )
        shutil.copymode(study_file, new)
