"""Joint angles by their names: which columns a study means, their side, and the knee that can time them."""

import re
from collections.abc import Sequence

from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.columns import side_in
from gaitdrift.io.readers.names import key_of, words_of
from gaitdrift.phrases import listed

ONLY_MEASURE = "curve"
JOINTS = ("knee", "hip", "ankle")
Reference = str | int

_PARTS = "knee|hip|ankle|foot|thigh|shank|pelvis|trunk|shoulder|elbow"
_ANGLE = re.compile(r"ang(?!ular)|flex")
_NO_ANGLE = re.compile(r"mom|force|torque|power|vel|speed|acc|beta|emg|activation|reserve|u$|_t[xyz]$")


def has_signals(table: Table) -> bool:
    """Whether its columns are the components of named signals, as in Vicon's, Visual3D's and C3D's models."""
    return bool(table.trials) or (any(table.devices) and "X" in table.names)


def signal_name(table: Table, column: int) -> str:
    """Without Vicon's subject, or the path of an OpenSim state: these differ between files and models."""
    name = table.device(column).rpartition(":")[2] or table.stems[column]
    return name.split("/")[-2] if name.endswith("/value") else name


def column_name(table: Table, column: int) -> str:
    return f"{signal_name(table, column)} {table.names[column] if table.device(column) else ''}".strip()


def side_of(name: str) -> str:
    joined = re.match(rf"([lr])(?:{_PARTS})", key_of(name))
    return side_in(name) or (side_in(joined[1]) if joined else "")


def is_angle(table: Table, column: int) -> bool:
    name, unit = signal_name(table, column).casefold(), table.unit(column)
    if _NO_ANGLE.search(name) or unit not in ("deg", "rad", ""):
        return False
    is_bare = not table.device(column) and set(words_of(name)) - {"l", "r", "left", "right"} in ({j} for j in JOINTS)
    return bool(unit or is_bare or (_ANGLE.search(name) and re.search(rf"{_PARTS}|angle", name)))


def joint_columns(table: Table, joint: str) -> list[int]:
    """Every angle of a joint, of either side."""
    named = [c for c in range(len(table.names)) if joint in signal_name(table, c).casefold()]
    return [column for column in named if is_angle(table, column)]


def trial_of(table: Table, column: int) -> str:
    return table.trials[column] if column < len(table.trials) else ""


def matching(table: Table, reference: Reference) -> list[int]:
    """The columns of a short name. A signal's name alone stands for its first component."""
    columns, key = range(len(table.names)), key_of(str(reference))
    if isinstance(reference, int) or not key:
        return []
    if found := [column for column in columns if key_of(column_name(table, column)) == key]:
        return found
    found = [c for c in columns if key in (key_of(signal_name(table, c)), key_of(table.device(c)))]
    return [column for column in found if table.names[column] == table.names[found[0]]]


def _columns_of(table: Table, reference: Reference) -> list[int]:
    """One column, or one for each of Visual3D's trials."""
    found = matching(table, reference)
    if len(owners := dict.fromkeys(filter(None, map(table.device, found)))) > 1:
        cure = f"Give one of them in {table.option('columns.curve')}."
        raise table.fault(f'"{reference}" may be any of {listed(list(owners), 4)}. {cure}')
    if has_signals(table) and not found and isinstance(reference, str) and not table.has(reference):
        columns = sorted((c for c, name in enumerate(table.devices) if name), key=lambda c: not is_angle(table, c))
        held = listed(list(dict.fromkeys(signal_name(table, column) for column in columns)))
        raise table.fault(f'no signal "{reference}". It has {held}. Set {table.option("columns.curve")}.')
    if not found or (len(found) > 1 and not table.trials):
        return [table.find(reference, "columns.curve")]
    if table.device(found[0]) and not key_of(str(reference)).endswith(key_of(column_name(table, found[0]))):
        table.note(f"Where no component is named, {table.names[found[0]]} was taken.")
    return found


def references_in(declared: Reference | Sequence[Reference] | None) -> list[Reference]:
    return [declared] if isinstance(declared, str | int) else list(declared or ())


def measure_name(reference: Reference) -> str:
    return reference if isinstance(reference, str) else f"column {reference}"


def measure_columns(table: Table, references: Sequence[Reference]) -> dict[str, list[int]]:
    """The columns of each measure. Without references, the table must hold one signal."""
    if not references:
        names = list(dict.fromkeys(signal_name(table, c) for c, device in enumerate(table.devices) if device))
        if len(names) != 1:
            cure = f"Set {table.option('columns.curve')} to those to analyse."
            raise table.fault(f"it holds several signals: {listed(names, 12)}. {cure}")
        references = names
    found = [_columns_of(table, reference) for reference in references]
    if len(found) == 1:
        return {ONLY_MEASURE: found[0]}
    if len({columns[0] for columns in found}) < len(found):
        raise table.fault(f"{table.option('columns.curve')} gives one column twice. Give each once.")
    return dict(zip(map(measure_name, references), found, strict=True))
