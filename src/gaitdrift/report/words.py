"""How the report words numbers, amounts and lists. No analysis imports this, so an edit reruns none."""

import math
import re
from collections.abc import Iterable, Sequence

from gaitdrift.phrases import in_a_list

STRIDE_SERIES = {"ST": "stride time", "SL": "stride length", "SS": "stride speed"}


def scope(caveat: str) -> str:
    """What follows a finding's first words, as in " (simulated data)"."""
    return f" ({caveat})" if caveat else ""


_UNITS = {
    "BW": "body weights",
    "BW s": "body weight seconds",
    "BW/s": "body weights per second",
    "%": "% of the cycle",
    "1/%": "per % of the cycle",
    "1": "",
}
_UNITS["deg/%"] = "degrees per % of the cycle"


def with_code_as(form: str, text: str, labels: Iterable[str] = ()) -> str:
    """Put each piece of `code` into a form such as "<code>{}</code>". Backticks within the user's labels stay."""
    as_typed = [re.escape(each) for each in sorted(labels, key=len, reverse=True) if "`" in each]
    pattern = "|".join([*as_typed, "`(?P<code>[^`]+)`"])
    return re.sub(pattern, lambda found: form.format(found["code"]) if found["code"] else found[0], text)


def capitalised(text: str) -> str:
    """A column's name keeps its spelling."""
    return text if "_" in text.partition(" ")[0] else text[:1].upper() + text[1:]


def decimals_for(size: float, digits: int) -> int:
    """The decimals that show so many digits of a number of this size."""
    return min(max(digits - 1 - math.floor(math.log10(size)), 0), 8) if size > 0 and math.isfinite(size) else 0


def fixed(value: float, decimals: int) -> str:
    """With a true minus sign. A value that is not known is left empty."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−") if math.isfinite(value) else ""


def number(value: float, like: float | None = None) -> str:
    """To two digits of `like`, or of itself."""
    size = abs(value if like is None else like) or abs(value)
    decimals = min(decimals_for(size, 2), 6)
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def amount(value: float, units: str, like: float | None = None) -> str:
    if units == "deg":
        return f"{number(value, like)}°"
    return f"{number(value, like)} {_UNITS.get(units, units)}".strip()


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def duration(span: float, units: str) -> str:
    if units != "s":
        return f"{span + 1:.0f} {units}s"
    return f"{span:.0f} s" if span < 180 else f"{span / 60:.0f} minutes"


def tally(noun: str, used: int, left_out: int, empty: int = 0) -> str:
    """As in "Of 60 curves, 57 were used, 2 were empty and 1 was left out". The counts add up."""
    if used > 1 and not (left_out or empty):
        return f"All {used:,} {noun} were used."
    counts = {"used": used} | {fate: count for fate, count in (("empty", empty), ("left out", left_out)) if count}
    parts = [f"{count:,} {'was' if count == 1 else 'were'} {fate}" for fate, count in counts.items()]
    return f"Of {used + left_out + empty:,} {noun}, {in_a_list(parts)}."


def some(names: Sequence[str], most: int = 3) -> str:
    """As in "a, b and 4 other measures"."""
    return in_a_list(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} other measures"])
