"""Visual3D's export of metrics, which has a column for each file and metric, as a table with a row a cycle."""

import re
from collections import Counter
from pathlib import PureWindowsPath

import numpy as np

from gaitdrift.io.formats.table import ArrayTable, Table
from gaitdrift.phrases import listed

_ALL_FILES = "GLOBAL"
_SUMMARY = re.compile(r".*_(mean|std_?dev|count)", re.IGNORECASE)
_TRIAL_NUMBER = re.compile(r"[\W_]*(trial|t(?<![a-z]t))?[\W_]*\d+$", re.IGNORECASE)


def metric_columns(table: Table) -> list[int]:
    return [column for column, (_, kind, _) in enumerate(table.origins) if kind.upper() == "METRIC"]


def _of_cycles(table: Table) -> list[int]:
    """The metrics of single cycles. Visual3D's summaries of them are left out, unless there is nothing else."""
    columns = metric_columns(table)
    columns = [column for column in columns if table.trials[column].upper() != _ALL_FILES] or columns
    columns = [column for column in columns if not _SUMMARY.fullmatch(table.device(column))] or columns
    kept = {table.device(column) for column in columns}
    if others := [name for name in dict.fromkeys(table.devices) if name and name not in kept]:
        table.note(f"Left out the signals that are not metrics of single cycles: {listed(others, 6)}.")
    return columns


def _names(table: Table, columns: list[int]) -> list[str]:
    """A metric's name, with its folder and its component where the name alone would not tell two apart."""
    signals = [(table.origins[column][2], table.device(column), table.names[column]) for column in columns]
    folders = Counter(name for _, name in {each[:2] for each in signals})
    parts = Counter(each[:2] for each in set(signals))
    return [
        "_".join([folder] * (folders[name] > 1) + [name] + [part] * (parts[folder, name] > 1))
        for folder, name, part in signals
    ]


def metrics_table(table: Table) -> Table:
    """Each C3D file is a trial. Where their names differ by more than a last number, that is the condition."""
    columns = _of_cycles(table)
    folders = list(dict.fromkeys(str(PureWindowsPath(table.origins[column][0]).parent) for column in columns))
    if len(folders) > 1:
        cause = f"its C3D files are from several folders ({listed(folders, 3)}), which may be subjects or sessions"
        raise table.fault(f"{cause}. Export each folder to a file of its own.")
    names, found, lengths = _names(table, columns), {}, Counter[str]()
    for column, name, values in zip(columns, names, table.numbers(columns), strict=True):
        trial = table.trials[column]
        if (trial, name) in found:
            raise table.fault(f"{name} is there twice for {trial}. Export each metric once.")
        found[trial, name] = values
        lengths[trial] = max(lengths[trial], int(np.flatnonzero(np.isfinite(values)).max(initial=-1)) + 1)
    if not lengths.total():
        raise table.fault("its metrics hold no numbers. Export it again, or exclude it.")
    stacked = {"trial": np.repeat(list(lengths), list(lengths.values()))}
    conditions = [_TRIAL_NUMBER.sub("", trial) or trial for trial in lengths]
    if len(set(conditions)) > 1 and not all(map(str.isdecimal, conditions)):
        stacked["condition"] = np.repeat(conditions, list(lengths.values()))
        table.note(f"The names of the C3D files give the conditions {listed(list(dict.fromkeys(conditions)), 6)}.")
    for name in dict.fromkeys(names):
        parts = [found.get((trial, name), np.full(count, np.nan))[:count] for trial, count in lengths.items()]
        stacked[name] = np.concatenate(parts)
    return ArrayTable(table.path, table.hints, list(stacked), notes=table.notes, columns=list(stacked.values()))
