"""Merge config.yaml's defaults with a study file into complete settings for each dataset."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.layout import ROOT
from gaitdrift.options.checking import check_options
from gaitdrift.options.settings import Settings, merged
from gaitdrift.options.yaml_text import read_yaml

# Which list of datasets each command runs.
DATASET_LISTS = {"demo": "demo", "reproduce": "published", "analyze": "datasets"}
_DATASET_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


@dataclass(frozen=True)
class Study:
    """Complete settings for each dataset. Relative paths in them start at `folder`."""

    datasets: dict[str, Settings]
    folder: Path
    file: Path | None = None


def checked(content: Mapping[str, Any], place: str) -> dict[str, Any]:
    """Check one file's content, and report all its problems at once."""
    lists = tuple(DATASET_LISTS.values())
    options, problems = check_options({k: v for k, v in content.items() if k not in lists}, also_known=lists)
    for key in lists:
        datasets = content.get(key) or {}
        if not isinstance(datasets, dict) or not all(isinstance(entry, dict) for entry in datasets.values()):
            problems.append(f"{key}: give each dataset a name, with its settings indented below it.")
            continue
        options[key] = {}
        for name, entry in datasets.items():
            if not _DATASET_NAME.fullmatch(name) or name.lower() == "logs":
                problems.append(
                    f'{key}: "{name}" cannot name a folder here. Use letters, digits, - and _ (not "logs").'
                )
            options[key][name], more = check_options(entry, f"{key}.{name}.")
            problems += more
    if problems:
        raise InputError("\n".join(f"{place}: {problem}" for problem in problems))
    return options


@cache
def built_in() -> dict[str, Any]:
    """The checked content of config.yaml."""
    return checked(read_yaml(ROOT / "config.yaml"), "config.yaml")


def _selected(datasets: Mapping[str, Any], names: Sequence[str]) -> list[str]:
    for name in names:
        if name not in datasets:
            raise InputError(f'There is no dataset "{name}". {did_you_mean(name, datasets)}')
    return [name for name, entry in datasets.items() if not names or name in names or entry.get("part_of") in names]


def load_study(
    command: str,
    file: Path | None = None,
    names: Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    *,
    may_be_empty: bool = False,
) -> Study:
    """The datasets of `demo`, `reproduce` or `analyze`. A dataset's own value wins over a global one."""
    layers = [checked(read_yaml(file), str(file))] if file else []
    content = merged(built_in(), *layers, checked(overrides or {}, "--config"))
    datasets = content[DATASET_LISTS[command]]
    if not (datasets or may_be_empty):
        raise InputError(f"{file or 'config.yaml'}: no `datasets:` to run. `gaitdrift init DIR` writes an example.")
    shared = {key: value for key, value in content.items() if key not in DATASET_LISTS.values()}
    return Study(
        {name: Settings.model_validate(merged(shared, datasets[name])) for name in _selected(datasets, names)},
        file.resolve().parent if file else Path.cwd(),
        file.resolve() if file else None,
    )
