"""Counts and lists in words, for error messages and for the notes that are stored with a recording."""

from collections.abc import Iterable, Sequence

# The report and the terminal both ask these, and give the first one of these two answers.
QUESTIONS = ("Is the data sound?", "What differs?", "Does it drift?", "Does that change the conclusion?")
NOTHING_SERIOUS, CHECK_FIRST = "Nothing serious was found.", "Check it before you go on."
_MOST_LISTED = 24


def counted(count: int, noun: str) -> str:
    """As in "1 bout" and "2 bouts"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def in_a_list(parts: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def listed(items: Sequence[str], most: int = _MOST_LISTED) -> str:
    """As in "a, b and 3 more"."""
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def regions_text(spans: Iterable[tuple[float, float]]) -> str:
    """As in "3 to 18, 60 to 75"."""
    return ", ".join(f"{start:.0f} to {end:.0f}" for start, end in spans)
