"""One table of the files of a recording that has a file a belt."""

from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import ArrayTable, Table
from gaitdrift.io.readers.columns import COUNTERS, holds_numbers, time_column
from gaitdrift.io.readers.sampled import read_signals
from gaitdrift.options.settings import ReadOptions


def joined_belts(first: Table, options: ReadOptions) -> Table:
    """`options.belts` has each belt's file, from the first one's folder. A column goes by its belt and its name."""
    joined = ArrayTable(first.path, first.hints, [], notes=first.notes, taken_units=first.taken_units)
    for label, name in options.belts.items():
        table = read_table(first.path.parent / name, first.hints)
        clocks = {time_column(table, options.columns.get("time")), *table.named(COUNTERS)}
        columns = [each for each in range(len(table.names)) if each not in clocks and holds_numbers(table, each)]
        signals = read_signals(table, columns, options)
        if joined.columns and (signals.rate_hz, signals.values.shape[1]) != (joined.rate_hz, joined.columns[0].size):
            own = f"{signals.values.shape[1]} samples at {signals.rate_hz:g} Hz"
            other = f"{first.path.name} has {joined.columns[0].size} at {joined.rate_hz:g} Hz"
            raise table.fault(f"{own}, but {other}. The belts of one recording must be exported together.")
        joined.rate_hz = signals.rate_hz
        joined.names += [table.names[each] for each in columns]
        joined.stated_units += [table.unit(each) for each in columns]
        joined.devices += [table.device(each) or label for each in columns]
        joined.columns += list(signals.values)
        joined.notes += table.notes
    return joined
