"""List a lab's own recordings, from a pattern of file names or a sheet, each with its own facts."""

import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.files import relative
from gaitdrift.io.readers.names import key_of
from gaitdrift.io.readers.pattern import FIELDS, match_files, visible, with_condition
from gaitdrift.io.recording import Recording
from gaitdrift.options.settings import ReadOptions

# The labels of a study that has only one subject, or one condition.
ONLY_SUBJECT, ONLY_CONDITION = "1", "all"
BLOCK = "block"  # the fact that says which part of its file a recording is, and the factor whose levels the blocks are
BLOCK_PLACE = "block_place"  # in the order in which the study file or the sheet lists the blocks, from 0
_TABLES = ("waveforms", "strides", "measures")  # the kinds of which one file may hold several recordings


@dataclass
class Entry:
    """A file, or the rows of one that have the labels in `rows`."""

    recording: Recording
    path: Path
    facts: dict[str, Any] = field(default_factory=dict)  # speed_m_s, mass_kg, group, table, factors, traits, notes, ...
    rows: dict[str, str] = field(default_factory=dict)
    whole: Recording | None = None  # that a block was cut from


def shown_path(dataset: Dataset, path: Path) -> str:
    return relative(path, dataset.study_folder)


def _no_match(dataset: Dataset, pattern: str) -> InputError:
    folder = dataset.study_folder
    for part in Path(pattern.replace("\\", "/")).parts[:-1]:
        if not (folder / part).is_dir():
            break
        folder /= part
    names = [each.name + "/" * each.is_dir() for each in visible(folder)]
    held = ", ".join(names[:6]) + ", ..." * (len(names) > 6) or "nothing"
    cure = "Paths start at the study file's folder."
    return InputError(f'datasets.{dataset.name}.files: "{pattern}" matches no file. {folder} holds {held}. {cure}')


def _table_path(dataset: Dataset, name: str | None) -> Path:
    return dataset.study_folder / (name or "").replace("\\", "/")


def _files(dataset: Dataset) -> list[tuple[Path, dict[str, Any]]]:
    settings = dataset.settings
    if bool(settings.files) == bool(settings.sheet):
        raise InputError(f"datasets.{dataset.name}: give either `files:` or `sheet:`. `gaitdrift init` proposes one.")
    if settings.sheet:
        from gaitdrift.io.readers.sheet import read_sheet

        return read_sheet(_table_path(dataset, settings.sheet), dataset.study_folder, settings)[0]
    speeds = settings.speed_m_s if isinstance(settings.speed_m_s, dict) else {}
    pattern = settings.files or ""
    try:
        found = match_files(dataset.study_folder, pattern, {*settings.conditions, *speeds})
    except InputError as error:
        raise InputError(f"datasets.{dataset.name}.{error}") from None
    for table in (settings.subjects, settings.exclude_cycles):
        found.pop(_table_path(dataset, table), None)
    if not found:
        raise _no_match(dataset, pattern)
    return list(found.items())


def _design_columns(dataset: Dataset, path: Path, facts: dict[str, Any]) -> dict[str, Any]:
    """The facts that make a reader take the design's columns as labels. A column that would be pooled is refused."""
    from gaitdrift.io.readers.factors import Row, further_columns
    from gaitdrift.io.readers.labels import label_columns, row_labels
    from gaitdrift.io.readers.markers import marker_columns
    from gaitdrift.io.readers.measures import role_columns
    from gaitdrift.io.readers.recordings import open_table
    from gaitdrift.io.readers.session import period_column, table_start_column
    from gaitdrift.io.readers.stride_rows import layout_columns
    from gaitdrift.io.readers.walks import describing_columns

    options = ReadOptions.of(dataset.settings, facts)
    try:
        table = open_table(dataset.kind, path, options, dataset.name)
        columns = label_columns(table, options.columns)
        labels = row_labels(table, columns)
    except InputError:
        return {}  # its own job reports this, so that the other recordings still run
    row: Row = "stride"
    if dataset.kind == "waveforms":
        row = "curve" if sum(any(map(str.isdigit, name)) for name in table.names) > len(table.names) / 2 else "sample"
    group = {role: at for role, at in table.first_named({"group": {"group"}}).items() if at not in columns.values()}
    declared = {key_of(name) for name in options.columns.values() if isinstance(name, str)}
    used = {*columns.values(), *group.values(), *table.named(declared)}
    used |= {*layout_columns(table), *describing_columns(table)} if row == "stride" else set()
    if dataset.kind == "measures":
        used |= {*role_columns(table, options).values(), *table.named({"data"})}
    if options.blocks or BLOCK in facts:
        edges = [*options.blocks.values(), facts.get(BLOCK, {}).get("edges", ())]
        markers = {key_of(edge) for both in edges for edge in both if isinstance(edge, str)}
        candidates = marker_columns(table, options)
        used |= {at for at in candidates if options.marker_column or markers & set(map(key_of, set(table.texts(at))))}
    period = {} if "period" in facts or (at := period_column(table)) is None else {"period": at}
    used |= set(period.values())
    if (start := table_start_column(table)) is not None:
        used.add(start)
    if row == "sample" and not columns:  # one signal, in which nothing tells a label from a phase or a flag
        used |= set(range(len(table.names)))
    known = facts.get("factors") or [role for role in ("condition",) if role in {*columns, *facts}]
    known = [*known, *(["group"] if group or "group" in facts else [])]
    noted = len(table.notes)
    named = further_columns(table, row, used, labels, options.design, known)
    found: dict[str, Any] = {"notes": [*facts.get("notes", []), *table.notes[noted:]]} if table.notes[noted:] else {}
    if row == "stride" and "subject" in columns and "group" not in facts:
        named |= group  # the reader of curves takes that column by itself
    if row != "sample" or columns:
        named |= period
    if not named:
        return found
    if "condition" in columns and columns["condition"] not in named.values():
        named = {"condition": columns["condition"]} | named
    return found | {"columns": options.columns | {"condition": {name: at + 1 for name, at in named.items()}}}


def _labels_inside(dataset: Dataset, path: Path, facts: dict[str, Any]) -> list[dict[str, str]]:
    """The recordings in a table of curves or strides, as far as its name does not say whose they are."""
    further = list(facts.get("columns", {}).get("condition", ()))
    is_named = {"subject", "condition"} <= set(facts) and not further
    if dataset.kind not in (*_TABLES, "events") or (is_named and (dataset.kind == "waveforms" or "trial" in facts)):
        return [{}]
    from gaitdrift.io.readers.recordings import labels_inside

    try:
        inside = labels_inside(dataset.kind, path, ReadOptions.of(dataset.settings, facts), dataset.name)
    except InputError:
        return [{}]  # its own job reports this, so that the other recordings still run
    roles = [*FIELDS[: 2 if dataset.kind == "waveforms" else 3], "group", *further]
    roles = [role for role in roles if role not in {*facts, *facts.get("factors", ())}]
    kept = [{role: labels[role] for role in roles if role in labels} for labels in inside]
    kept = list({tuple(labels.items()): labels for labels in kept}.values())
    return [{}] if not kept or (is_named and len(kept) == 1) else kept


def _joined(given: dict[str, Any], inside: dict[str, str], covariates: list[str]) -> dict[str, Any]:
    """The facts of a file's name or its row in a sheet, with the labels of some of its rows."""
    labels = {role: label for role, label in inside.items() if role in ("subject", "trial", "group")}
    traits = {name: label for name, label in inside.items() if name in covariates}
    factors = given.get("factors") or ({"condition": given["condition"]} if "condition" in given else {})
    factors = factors | {name: label for name, label in inside.items() if name not in {*labels, *traits}}
    return given | with_condition(labels, factors) | {"traits": given.get("traits", {}) | traits}


def factors_of(entry: Entry) -> dict[str, str]:
    """The levels that make up its condition."""
    return entry.facts.get("factors") or {"condition": entry.recording.condition}


def between_subjects(entries: list[Entry]) -> set[str]:
    """The factors of the condition of which each subject has one level."""
    levels = defaultdict(set)
    for entry in entries:
        for name, level in factors_of(entry).items():
            levels[name, entry.recording.subject].add(level)
    return {name for name, _ in levels} - {name for (name, _), own in levels.items() if len(own) > 1}


def is_in_pattern(dataset: Dataset, factor: str) -> bool:
    return (
        factor == "condition"
        or (factor == BLOCK and dataset.has_blocks)
        or f"{{{factor}}}" in (dataset.settings.files or "")
    )


def _without_factors(entry: Entry, names: set[str]) -> dict[str, str]:
    """Take some factors out of an entry's condition, and give their levels."""
    factors = entry.facts.pop("factors", {})
    if factors:
        kept = with_condition({}, {name: level for name, level in factors.items() if name not in names})
        entry.recording = replace(entry.recording, condition=kept.pop("condition", ONLY_CONDITION))
        entry.facts |= kept
    return {name: level for name, level in factors.items() if name in names}


def _take_periods_out(dataset: Dataset, entries: list[Entry]) -> None:
    """A numbered `period` in a name or a table is a recording's place in its session, and no part of the condition.

    It stays a factor if `design` lists it. Recordings that differ in nothing else become trials.
    """
    labels = [entry.facts.get("factors", {}).get("period", "") for entry in entries]
    if any(labels):
        from gaitdrift.io.readers.session import are_periods, period_of

        for entry, label in zip(entries, labels, strict=True) if are_periods(set(labels) - {""}) else ():
            entry.facts["period"] = period_of(label)
            if "period" not in dataset.settings.design.factors:
                _without_factors(entry, {"period"})
    periods = defaultdict(set)
    for entry in entries:
        periods[entry.recording].add(entry.facts.get("period"))
    for entry in entries:
        if len(periods[entry.recording]) > 1 and entry.facts.get("period"):
            trial = ".".join(filter(None, [str(entry.facts["period"]), entry.recording.trial]))
            entry.recording = replace(entry.recording, trial=trial)


def _covariates_as_numbers(dataset: Dataset, entries: list[Entry]) -> None:
    """Read the covariates in a table of recordings as its other numbers are, whatever their decimal mark."""
    from gaitdrift.io.formats.cells import CellError, is_number, to_numbers

    for name in dataset.settings.design.covariates:
        seen: dict[Recording, str] = {}
        for entry in (entry for entry in entries if name in entry.rows):
            if (first := seen.setdefault(entry.recording, entry.rows[name])) != entry.rows[name]:
                cause = f'{name} of "{entry.recording.subject}" is both "{first}" and "{entry.rows[name]}"'
                cure = "A covariate is one number a subject: write it on each of that subject's rows."
                raise InputError(f"{shown_path(dataset, entry.path)}: {cause}. {cure}")
        own = [entry for entry in entries if is_number(entry.rows.get(name, ""))]
        try:
            values = to_numbers([entry.rows[name] for entry in own], set(), dataset.settings.decimal_mark)
        except CellError as error:
            raise InputError(f"{shown_path(dataset, own[error.index].path)}: in {name}, {error}.") from None
        for entry, value in zip(own, values, strict=True):
            entry.facts["traits"][name] = f"{value:.15g}"


def _take_traits_out(dataset: Dataset, entries: list[Entry]) -> None:
    """A column such as `sex` describes the subject, as `group` does, and so is no part of the condition."""
    names = {name for name in between_subjects(entries) if not is_in_pattern(dataset, name)}
    for entry in entries if names else ():
        entry.facts["traits"] = entry.facts["traits"] | _without_factors(entry, names)


def _own(setting: Any, *labels: str) -> Any:
    if not isinstance(setting, dict):
        return setting
    return next((setting[label] for label in labels if label in setting), None)


def _add_subjects(dataset: Dataset, entries: list[Entry]) -> None:
    """What a file's own name or row says counts first."""
    from gaitdrift.io.readers.subjects import as_spelt_in, read_subjects

    known = read_subjects(_table_path(dataset, dataset.settings.subjects), dataset.settings)[0]
    known = as_spelt_in([entry.recording.subject for entry in entries], known)
    for entry in entries:
        subject = entry.recording.subject
        if subject not in known and f"sub-{subject}" in known:  # as participants.tsv of BIDS has it
            known[subject] = known[f"sub-{subject}"]
        if subject not in known and subject not in dataset.settings.exclude:
            cure = f"Add one, or spell it alike. {did_you_mean(subject, known)}"
            raise InputError(f'{dataset.settings.subjects}: no row of "{subject}". {cure}')
        facts = known.get(subject, {})
        traits = facts.get("traits", {}) | entry.facts["traits"]
        notes = [*entry.facts.get("notes", []), *facts.get("notes", [])]
        entry.facts = facts | entry.facts | {"traits": traits, "notes": notes}


def _label(entry: Entry, role: str) -> str:
    labels = entry.facts.get("traits", {}) | entry.facts.get("factors", {}) | vars(entry.recording)
    return entry.facts.get("group", "") if role == "group" else labels.get(role, "")


def _refuse_confusion(dataset: Dataset, entries: list[Entry]) -> None:
    factors = [name for entry in entries[:1] for name in factors_of(entry)]
    for role in dict.fromkeys(["subject", "condition", "group", *factors, *dataset.settings.design.factors]):
        spelt: dict[str, Entry] = {}
        for entry in entries:
            label = _label(entry, role)
            first = spelt.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), entry)
            if (other := _label(first, role)) != label:
                places = (
                    f'"{other}" ({shown_path(dataset, first.path)}) and "{label}" ({shown_path(dataset, entry.path)})'
                )
                raise InputError(f"{dataset.name}: the {role}s {places} differ only in case or form. Spell them alike.")
    groups: dict[tuple[str, str], str] = {}
    for entry in entries:
        subject, group = entry.recording.subject, entry.facts.get("group")
        if group and (first_group := groups.setdefault((subject, entry.recording.condition), group)) != group:
            cure = "If they are two people, name them apart. If they are one, call that label `condition`."
            raise InputError(f'{dataset.name}: subject "{subject}" is in the groups {first_group} and {group}. {cure}')
    for option, role in (("speed_m_s", "condition"), ("mass_kg", "subject")):
        labels = sorted({getattr(entry.recording, role) for entry in entries})
        given = dataset.settings.lookup(option)
        levels = {level for entry in entries for level in entry.facts.get("factors", {}).values()}
        unknown = [key for key in given if key not in {*labels, *levels}] if isinstance(given, dict) else []
        lacking = any(option not in entry.facts for entry in entries)
        # A misspelt condition would lose its speed, and with it the conditions their order.
        if unknown and (len(unknown) == len(given) or (role == "condition" and lacking)):
            cure = f"The {role}s are {', '.join(labels[:12])}."
            raise InputError(f'datasets.{dataset.name}.{option}: there is no {role} "{unknown[0]}". {cure}')


def unused_columns(dataset: Dataset) -> dict[str, list[str]]:
    """For the sheet and the subjects' table, the titles of the columns that nothing uses."""
    from gaitdrift.io.readers.sheet import read_sheet
    from gaitdrift.io.readers.subjects import read_subjects

    settings, unused = dataset.settings, {}
    if settings.sheet:
        unused[settings.sheet] = read_sheet(_table_path(dataset, settings.sheet), dataset.study_folder, settings)[1]
    if settings.subjects:
        unused[settings.subjects] = read_subjects(_table_path(dataset, settings.subjects), settings)[1]
    return {name: titles for name, titles in unused.items() if titles}


def _as_block(entry: Entry, name: str, edges: list[Any], place: int) -> Entry:
    """A block is the condition. If its file has a condition already, the block is a second factor beside that.

    A row of a sheet may leave its block without a name, and its condition then is the block.
    """
    facts = entry.facts | {BLOCK: {"name": name or entry.recording.condition, "edges": edges}, BLOCK_PLACE: place}
    if not name:
        return Entry(entry.recording, entry.path, facts, entry.rows, replace(entry.recording, condition="", trial=""))
    has_condition = "factors" in entry.facts or entry.recording.condition != ONLY_CONDITION
    labels = with_condition({}, factors_of(entry) | {BLOCK: name}) if has_condition else {"condition": name}
    recording = replace(entry.recording, condition=labels.pop("condition"))
    return Entry(recording, entry.path, facts | labels, entry.rows, entry.recording)


def _in_blocks(dataset: Dataset, entries: list[Entry]) -> list[Entry]:
    """An entry for each block of each file. `sources.blocks` later finds the times of their markers."""
    blocks = dataset.settings.blocks
    if blocks and any(BLOCK in {*entry.facts, *entry.facts.get("factors", {})} for entry in entries):
        cure = "Give that label or column another name, or leave `blocks` out."
        raise InputError(f"datasets.{dataset.name}.blocks: the file names or the sheet give blocks already. {cure}")
    places = {name: place for place, name in enumerate(blocks)}
    found = []
    for entry in entries:
        of_sheet = entry.facts.pop("block_edges", {})
        for name, edges in blocks.items():
            found.append(_as_block(entry, name, [of_sheet.get(edge, edge) for edge in edges], places[name]))
        if own := entry.facts.get(BLOCK):
            place = places.setdefault(own["name"] or entry.recording.condition, len(places))
            found.append(_as_block(entry, own["name"], own["edges"], place))
    return found or entries


def list_entries(dataset: Dataset) -> list[Entry]:
    """All that `files:` or `sheet:` holds, in natural order, before `exclude:`."""
    settings = dataset.settings
    entries, has_columns = [], dataset.kind in _TABLES
    for path, given in _files(dataset):
        if has_columns:
            given |= (found := _design_columns(dataset, path, given))
            # Where names give all the labels, the first file stands for the others, so that listing stays quick.
            has_columns = bool(found) or not {"subject", "condition"} <= set(given)
        for inside in _labels_inside(dataset, path, given):
            facts = _joined(given, inside, settings.design.covariates)
            subject = facts.get("subject") or (ONLY_SUBJECT if facts.keys() & set(FIELDS) else path.stem)
            recording = Recording(subject, facts.get("condition", ONLY_CONDITION), facts.get("trial", ""))
            own = {key: value for key, value in facts.items() if key not in FIELDS}
            entries.append(Entry(recording, path, own, {role: inside[role] for role in inside if role != "group"}))
    if dataset.kind in ("strides", "waveforms"):
        from gaitdrift.sources.starts import add_starts

        add_starts(dataset, entries)
    _take_periods_out(dataset, entries)
    _take_traits_out(dataset, entries)
    if settings.design.covariates and dataset.kind in _TABLES:
        _covariates_as_numbers(dataset, entries)
    if settings.subjects:
        _add_subjects(dataset, entries)
    entries = _in_blocks(dataset, entries)
    for entry in entries:
        speed_m_s = _own(settings.speed_m_s, entry.recording.condition, *entry.facts.get("factors", {}).values())
        stated = {"speed_m_s": speed_m_s, "mass_kg": _own(settings.mass_kg, entry.recording.subject)}
        entry.facts = {key: value for key, value in (stated | entry.facts).items() if value or value == 0}
    _refuse_confusion(dataset, entries)
    return sorted(entries, key=lambda entry: entry.recording.sort_key())
