"""Which kind of recording each file is. Files of one layout are of one kind."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gaitdrift.arrays import groups_of
from gaitdrift.commands.proposing.curves import angle_table
from gaitdrift.commands.proposing.events import lists_events
from gaitdrift.errors import InputError
from gaitdrift.io.formats.cells import is_clock, is_missing, is_number
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import Table
from gaitdrift.io.formats.wearables import maker_of
from gaitdrift.io.readers import columns as named
from gaitdrift.io.readers.accelerometer import gravity_triad, usual_scale
from gaitdrift.io.readers.angles import has_signals
from gaitdrift.io.readers.cycle_tables import open_metrics
from gaitdrift.io.readers.facts import MASS
from gaitdrift.io.readers.labels import label_columns, row_labels
from gaitdrift.io.readers.logs import log_interval
from gaitdrift.io.readers.measures import measure_columns
from gaitdrift.io.readers.names import key_of, words_of
from gaitdrift.io.readers.plates import in_force_units
from gaitdrift.io.readers.recordings import open_table, read_recording
from gaitdrift.io.readers.stride_rows import contact_columns, rises_like_contacts
from gaitdrift.io.readers.strides import names_strides, stride_columns
from gaitdrift.io.readers.waveforms import read_curves, smoothness
from gaitdrift.options.settings import ReadOptions
from gaitdrift.signals.padding import stack

_FEWEST_CURVE_SAMPLES = 20
_FEWEST_SIGNAL_SAMPLES = 500
_FEWEST_CYCLES = 5
_FEWEST_WORDS_OF_PROSE = 12
_SMOOTH = 0.8
_ANY_RATE_HZ = 100
_MOST_GRAVITY = 15  # in g or m/s2, which no loaded plate reads
_COUNTS_CYCLES = {word + end for word in ("step", "stride", "stance") for end in ("", "no", "nr", "number")}
_SUMMARIES = {"peak", "max", "maximum", "min", "minimum", "rom", "impulse", "loading", "asymmetry", "symmetry"}
_STRIDE_SERIES = re.compile(r"(stride|step|cycle)(time|length|duration|interval)|^(st|sl|isi)$")
_TRAITS = {"age", "alter", "sex", "gender", "geschlecht", "height", "bodyheight", "bmi", "leglength", *MASS}


@dataclass(frozen=True)
class Guess:
    """`kind` is "" for a file that is no recording, and `layout` is empty for one that is no table."""

    kind: str = ""
    sure: bool = False  # by its names or its structure, and not just by the size of its values
    layout: tuple[str, ...] = ()


def _is_prose(table: Table) -> bool:
    """Whether a file is running text with some numbers in it, which commas or spaces split into cells by chance."""
    cells = [cell for column in range(min(len(table.names), 40)) for cell in table.first_cells(column)[:50]]
    numbers = sum(is_number(cell) or is_clock(cell) for cell in cells)
    words = [len(re.findall(r"[^\W\d_]{2,}", cell)) for cell in cells if not is_missing(cell)]
    if not any(named.holds_numbers(table, c) or table.holds_clock(c) for c in range(len(table.names))):
        return sum(words) > numbers
    # A table's labels are a word or two, and repeat from row to row.
    distinct = {word for cell in cells for word in re.findall(r"[^\W\d_]{2,}", cell)}
    return sum(words) > 3 * numbers and len(distinct) > max(numbers, _FEWEST_WORDS_OF_PROSE)


def _by_names(table: Table) -> str:
    if table.trials and named.time_column(table) is None:
        return ""  # Visual3D's time-normalised curves have the names of its recordings
    plates, sensors = named.force_plates(table), named.accelerometers(table)
    if len(table.first_cells(0)) < _FEWEST_CURVE_SAMPLES:  # so short a table of x, y and z is a list of settings
        plates, sensors = named.force_plates(table, strictly=True), named.accelerometers(table, strictly=True)
    if (plates and (not sensors or named.force_plates(table, strictly=True))) or len(in_force_units(table)) > 1:
        return "force"
    if sensors and (not plates or named.accelerometers(table, strictly=True)):
        return "accelerometer"
    for axes in sensors.values():  # X, Y and Z, or Up and Forward, may be either
        triad = gravity_triad(table, list(axes.values())) if len(axes) == 3 else []
        if triad and np.nanmedian(np.linalg.norm(table.numbers(triad), axis=0)) < _MOST_GRAVITY:
            return "accelerometer"
    return "strides" if names_strides(table) else ""


def _lists_contacts(table: Table) -> bool:
    """Whether some column holds times of contacts, and not the jittery stamps of a signal beside it."""
    contacts = []
    with suppress(InputError):
        contacts = contact_columns(table)
    if not contacts:
        return False
    others = [c for c in range(len(table.names)) if c not in contacts and named.holds_numbers(table, c)]
    signals = [each for each in (table.numbers(others) if others else ()) if np.mean(np.diff(each) < 0) > 0.1]
    return all(smoothness(each[None]) < _SMOOTH for each in signals)


def _by_values(table: Table) -> Guess:
    """The kind of a table whose names say nothing."""
    time, labels = named.time_column(table), label_columns(table, {})
    columns = [
        c for c in range(len(table.names)) if c not in (time, *labels.values()) and named.holds_numbers(table, c)
    ]
    values = table.numbers(columns) if columns else np.empty((0, 0))
    if len(values) < _FEWEST_CURVE_SAMPLES and _lists_contacts(table):
        return Guess("strides", sure=True)
    if not np.isfinite(values).any():
        return Guess()
    if values.shape[1] == 1 and rises_like_contacts(values[:, 0]):
        return Guess("strides")
    if len(values) >= _FEWEST_CURVE_SAMPLES and smoothness(values[3:].T) > _SMOOTH:
        return Guess("waveforms", sure=True)
    if values.shape[1] < _FEWEST_CURVE_SAMPLES:
        return Guess()
    smooth, is_long = smoothness(values[:, :20_000]) > _SMOOTH, values.shape[1] >= _FEWEST_SIGNAL_SAMPLES
    if labels:
        return Guess("waveforms", sure=time is not None) if smoothness(values[-1:]) > _SMOOTH else Guess()
    if smooth and not is_long:
        return Guess("waveforms")
    if is_long and (triad := gravity_triad(table, columns)):
        axes = values[[columns.index(column) for column in triad]]
        # A plate under a person reads hundreds too, but in fractions, and it falls to nothing between steps.
        size = np.linalg.norm(axes, axis=0)
        unloads = np.nanmean(size < 0.1 * np.nanmean(size)) > 0.15
        if np.nanmean(size) < _MOST_GRAVITY or (not unloads and (usual_scale(np.nanmean(size)) or len(values) == 3)):
            return Guess("accelerometer")
    if smooth and np.nanmax(np.abs(values)) > 200:
        return Guess("force")
    with suppress(InputError):
        stride_columns(table, {})
        swings = np.nanstd(values[-1]) > 0.2 * abs(np.nanmean(values[-1]))
        return Guess("accelerometer" if smooth and swings else "strides")
    could_be_strides = not table.has_header and len(values) <= 6 and np.nanmedian(values[-1]) > 0.3
    return Guess("strides" if could_be_strides else "")


def _lists_measures(table: Table) -> bool:
    """Whether each row is a cycle, with named columns of numbers that scatter from row to row as no signal does."""
    try:
        values = table.numbers(list(measure_columns(table, ReadOptions()).values()))
        labels = row_labels(table, label_columns(table, {}))
    except InputError:
        return False
    recordings = groups_of([np.array(labels.get(role, [""] * values.shape[1])) for role in ("subject", "condition")])
    if "subject" in labels and "condition" not in labels and max(map(len, recordings)) == 1:
        return False  # a table of subjects
    if not labels and values.shape[1] < _FEWEST_CYCLES:
        return False
    longest = values[:, max(recordings, key=len)]
    if longest.shape[1] < _FEWEST_CURVE_SAMPLES or smoothness(longest[:, :20_000]) < _SMOOTH:
        return True
    # Measures that drift far run smoothly too, but their names tell, or a column that counts the strides.
    counters = [table.numbers([c])[0] for c in table.named(_COUNTS_CYCLES) if named.holds_numbers(table, c)]
    counts_rows = any(np.mean(np.diff(each) == 1) > 0.8 for each in counters)
    return counts_rows or (_names_summaries(table) and bool(table.named({"cycle"})))


def _names_summaries(table: Table) -> bool:
    """Whether at least half of the columns of numbers are named as one number of a cycle is: a peak, say."""
    with suppress(InputError):
        columns = measure_columns(table, ReadOptions()).values()
        return 2 * sum(bool(_SUMMARIES & set(words_of(table.names[column]))) for column in columns) >= len(columns)
    return False


def _names_cycles(table: Table) -> bool:
    """Whether the header labels, counts or sums up the rows, and shows neither a table of strides nor of curves."""
    if table.named({"accepted"}):  # as gaitdrift's own measures.csv does, which also has stride times
        return True
    if not any(_STRIDE_SERIES.search(key_of(stem)) for stem in table.stems) and _names_summaries(table):
        return True
    numbered = sum(any(map(str.isdigit, name)) for name in table.names)
    if names_strides(table) or numbered >= _FEWEST_CURVE_SAMPLES / 2 or _lists_contacts(table):
        return False
    return bool(label_columns(table, {}) or table.named({"side", "foot", "cycle", *_COUNTS_CYCLES}))


def _describes_subjects(table: Table) -> bool:
    """Whether the rows are people or their files, with traits such as age and height, and not their cycles."""
    traits = [column for column in table.named(_TRAITS) if len(set(table.first_cells(column))) > 1]
    if len(traits) < 2:
        return False
    if table.named({"file", "filename"}) and not table.named({"cycle", *_COUNTS_CYCLES}):
        files = table.texts(table.named({"file", "filename"})[0])
        return 2 * len(set(files)) > len(files)
    if sum(any(map(str.isdigit, name)) for name in table.names) >= _FEWEST_CURVE_SAMPLES:
        return False  # a curve for each person
    people = list(zip(*map(table.first_cells, traits), strict=True))
    return len(set(people)) > 0.75 * len(people)


def guess_kind(path: Path) -> Guess:
    """What one file looks like."""
    with suppress(OSError):
        if maker := maker_of(path):
            return Guess("accelerometer", sure=True, layout=(maker,))
    layout: tuple[str, ...] = ()
    if open_metrics(path, ReadOptions()):
        return Guess("measures", sure=True, layout=("metrics",))
    if lists_events(path):
        return Guess("events", sure=True, layout=tuple(map(key_of, open_table("events", path, ReadOptions()).names)))
    angles = angle_table(path)
    with suppress(InputError):
        table = read_table(path)
        if not angles and (_is_prose(table) or _describes_subjects(table)):
            return Guess()
        layout = tuple(map(key_of, table.names))
        if log_interval(table) and not names_strides(table):
            return Guess("measures", sure=True, layout=layout)
        # A model's joint forces are no plates.
        is_model = angles and (angles.trials or (has_signals(table) and table.devices == angles.devices))
        if not is_model and _names_cycles(table) and _lists_measures(table):
            return Guess("measures", sure=True, layout=layout)
        if not is_model and (kind := _by_names(table)):
            return Guess(kind, sure=True, layout=layout)
        if not angles and (guess := _by_values(table)).kind:
            return replace(guess, layout=layout)
    if angles:
        return Guess("waveforms", sure=True, layout=tuple(map(key_of, angles.names)))
    with suppress(InputError):
        table = open_table("waveforms", path, ReadOptions())
        layout = layout or tuple(map(key_of, table.names))
        if (guess := _by_values(table)).kind == "waveforms":
            return replace(guess, layout=layout)
        curves = stack([each.values for each in read_curves(table, ReadOptions())[:200]])
        if curves.shape[1] >= _FEWEST_CURVE_SAMPLES and smoothness(curves) > _SMOOTH:
            return Guess("waveforms", layout=layout)
    with suppress(InputError):
        if _lists_measures(table := read_table(path)):
            return Guess("measures", sure=bool(label_columns(table, {})), layout=layout)
    return Guess(layout=layout)


def reads_as(kind: str, path: Path) -> bool:
    """Whether a file reads with no setting but, perhaps, a rate. Nearly any table would pass for curves or measures."""
    for rate_hz in () if kind in ("waveforms", "measures") else (None, _ANY_RATE_HZ):
        with suppress(InputError):
            read_recording(kind, [path], ReadOptions(sampling_rate_hz=rate_hz))
            return True
    return False


def _agreed(guesses: dict[Path, Guess]) -> dict[Path, Guess]:
    """Files of one layout follow the surest, or else the most. One that cannot be read so keeps its own kind."""
    votes = Counter(each for each in guesses.values() if each.kind)
    if not votes:
        return guesses
    winner = max(votes, key=lambda each: (each.sure, votes[each]))

    def follows(path: Path, own: Guess) -> bool:
        if own.kind in ("", winner.kind):
            return True
        return not own.sure and (winner.kind == "waveforms" or reads_as(winner.kind, path))

    return {path: winner if follows(path, own) else own for path, own in guesses.items()}


def guess_kinds(paths: list[Path], given: str | None = None) -> dict[Path, Guess]:
    """The kind of each file. A `given` kind goes to all but those that are plainly something else."""
    layouts: dict[tuple[object, ...], dict[Path, Guess]] = defaultdict(dict)
    for path in paths:
        guess = guess_kind(path)
        layouts[path.suffix.lower(), guess.layout or path][path] = guess
    guesses = {path: guess for alike in layouts.values() for path, guess in _agreed(alike).items()}
    if not given:
        return guesses
    chosen = [
        path
        for path, own in guesses.items()
        if own.kind == given or (own.kind and not own.sure) or (own.layout and reads_as(given, path))
    ]
    chosen = chosen or [path for path, own in guesses.items() if own.kind] or [p for p in paths if guesses[p].layout]
    return guesses | {path: replace(guesses[path], kind=given, sure=True) for path in chosen}
