"""Guess a `files:` pattern from the names of a dataset's files."""

import re
from collections.abc import Iterator, Sequence
from posixpath import commonpath, dirname

_SEPARATORS = r"([/_\- ]+)"
_DIGIT_RUNS = r"(\d+(?:\.\d+)?)"
_BELT = re.compile(
    r"(.+?)([_\- ](?:f_|(?:fp|plate|belt|forceplate)[_\- ]?))(\d+|left|right|[lr])(\.\w+)", re.IGNORECASE
)
_LOOKS = {
    "subject": re.compile(r"(s|p|id|su|sub|subj|subject|participant|patient|pat|vp)[-_ ]?\d+", re.IGNORECASE),
    "trial": re.compile(r"(tr|trial|rep|take|run)[-_ ]?\d+", re.IGNORECASE),
    "condition": re.compile(
        r"(c|cond|condition|speed|spd|v)[-_ ]?[\d.]+|slow|fast|normal|preferred|pre|post|baseline", re.IGNORECASE
    ),
}


def _roles(pieces: Sequence[Sequence[str]], places: list[int]) -> dict[int, str]:
    """Which label each piece is: by its look, and else in the order subject, condition, trial."""
    roles: dict[int, str] = {}
    for role, look in _LOOKS.items():
        for at in places:
            # In `sub-01`, the piece before tells what 01 is.
            spellings = [(each[at], "".join(each[max(at - 2, 0) : at + 1]), each[at - 1] + each[at]) for each in pieces]
            fitting = sum(any(look.fullmatch(text.strip("/_- ")) for text in each) for each in spellings)
            if at not in roles and role not in roles.values() and 2 * fitting >= len(pieces):
                roles[at] = role
    free = [role for role in ("subject", "condition", "trial") if role not in roles.values()]
    return roles | dict(zip((at for at in places if at not in roles), free, strict=False))


def _from_pieces(pieces: Sequence[Sequence[str]], labels_at: range) -> str | None:
    """A pattern for names that split alike. The pieces in `labels_at` may be labels."""
    if len({len(each) for each in pieces}) > 1:
        return None
    columns = list(zip(*pieces, strict=True))
    varying = [at for at, column in enumerate(columns) if len(set(column)) > 1]
    distinct = [at for at in varying if columns.index(columns[at]) == at]  # s01/s01_fast names its subject twice
    if len(distinct) > 3 or any("/" in piece for at in varying for piece in columns[at]):
        return None
    # A pilot study has one subject, whose label is still a label.
    last_folder = max((at for at, column in enumerate(columns) if "/" in column[0]), default=-1)
    constant = [at for at in labels_at if at not in varying and at > last_folder]
    subjects = [at for at in constant if _LOOKS["subject"].fullmatch(columns[at][0])]
    if not subjects and len(distinct) == 1 and labels_at.start:
        subjects = [at for at in constant if at < distinct[0]]
    places = sorted({*distinct, *subjects[: len(distinct) < 3]})
    if len(places) == 1 and not labels_at.start:
        places += [at for at in constant if at > places[0] and _LOOKS["condition"].fullmatch(columns[at][0])][:1]
    roles = _roles(pieces, places)
    for at in (at for at, role in roles.items() if role == "trial"):
        if any(piece.isalpha() and len(piece) > 1 for piece in columns[at]):  # words name what was done, not how often
            roles[at] = "factor"
    roles |= {at: roles[columns.index(columns[at])] for at in varying}
    return "".join(f"{{{roles[at]}}}" if at in roles else column[0] for at, column in enumerate(columns))


def _by_separators(stems: Sequence[str]) -> str | None:
    pieces = [re.split(_SEPARATORS, stem) for stem in stems]
    alike = len({tuple(each[1::2]) for each in pieces}) == 1
    return _from_pieces(pieces, range(0, len(pieces[0]), 2)) if alike else None


def _by_digits(stems: Sequence[str]) -> str | None:
    """`WBDS01walkT05`: numbers between words, or a number and then a word."""
    pieces = [re.split(_DIGIT_RUNS, stem) for stem in stems]
    alike = len({tuple(each[:-1:2]) for each in pieces}) == 1 and len({bool(each[-1]) for each in pieces}) == 1
    if not alike or len({each[-1] for each in pieces}) > 1:  # two labels side by side could not be told apart again
        return None
    pattern = _from_pieces(pieces, range(1, len(pieces[0]), 2))
    # T05 is a better name for a condition than 05.
    return pattern and re.sub(r"(?<=[a-z])[A-Z]+\{condition\}", "{condition}", pattern)


def candidate_patterns(names: Sequence[str]) -> Iterator[str]:
    """Patterns to try, best first. `names` are paths with / that have one ending and lie equally deep."""
    ending = found[0] if (found := re.search(r"\.[^./]*$", names[0])) else ""
    stems = [name[: len(name) - len(ending)] for name in names]
    by_separators, by_digits = _by_separators(stems), _by_digits(stems)
    candidates = sorted(filter(None, [by_separators, by_digits]), key=lambda each: -len(set(re.findall("{.", each))))
    folder = f"{shared}/" if (shared := commonpath([dirname(stem) for stem in stems])) else ""
    depth = stems[0].removeprefix(folder).count("/")
    if depth:
        labels = ["{subject}", "{condition}", "{trial}"]
        candidates.append(folder + "/".join(["*"] * (depth - 2) + labels[: depth + 1]))
    else:
        rests = [stem.removeprefix(folder) for stem in stems]
        for separator in (each for each in "_- " if all(each in rest for rest in rests)):
            if all(re.search(rf"{separator}.+{separator}(t|tr|trial|rep)?\d+$", rest, re.IGNORECASE) for rest in rests):
                candidates.append(folder + separator.join(["{subject}", "{condition}", "{trial}"]))
            candidates.append(f"{folder}{{subject}}{separator}{{condition}}")
        candidates.append(f"{folder}{{subject}}")
    return (candidate + ending for candidate in candidates if "{" in candidate)


def belt_patterns(names: Sequence[str]) -> Iterator[str]:
    """The same for force, whose names may end in a plate's number, as in Qualisys's `run_f_1.tsv`."""
    parts = [_BELT.fullmatch(name) for name in names]
    whole = [(each[1], each[2], each[4]) for each in parts if each]
    trials = list(dict.fromkeys(trial + ending for trial, _, ending in whole))
    if len(whole) == len(names) > len(trials):
        _, marker, ending = whole[0]
        yield from (f"{each.removesuffix(ending)}{marker}{{plate}}{ending}" for each in candidate_patterns(trials))
    yield from candidate_patterns(names)
