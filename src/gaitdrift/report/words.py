"""How the report words numbers, amounts and lists. No analysis imports this, so an edit reruns none."""

import math
import re
from collections.abc import Iterable, Sequence

from gaitdrift.phrases import in_a_list

STRIDE_SERIES = {"ST": "stride time", "SL": "stride length", "SS": "stride speed"}


def scope(caveat: str) -> str:
    """What follows a finding's first words, as in " (simulated data)"."""
    return f" ({caveat})" if caveat else ""


_UNITS = {"BW": "body weights", "BW s": "body weight seconds", "%": "% of the cycle", "1": ""}


def with_code_as(form: str, text: str, labels: Iterable[str] = ()) -> str:
    """Put each piece of `code` into a form such as "<code>{}</code>". Backticks within the user's labels stay."""
    as_typed = [re.escape(each) for each in sorted(labels, key=len, reverse=True) if "`" in each]
    pattern = "|".join([*as_typed, "`(?P<code>[^`]+)`"])
    return re.sub(pattern, lambda found: form.format(found["code"]) if found["code"] else found[0], text)


def capitalised(text: str) -> str:
    """A column's name keeps its spelling."""
    return text if "_" in text.partition(" ")[0] else text[:1].upper() + text[1:]


def number(value: float, like: float | None = None) -> str:
    """To two digits of `like`, or of itself."""
    size = abs(value if like is None else like) or abs(value)
    decimals = min(max(1 - math.floor(math.log10(size)), 0), 6) if size and math.isfinite(size) else 0
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def amount(value: float, units: str, like: float | None = None) -> str:
    return f"{number(value, like)} {_UNITS.get(units, units)}".strip()


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def duration(span: float, units: str) -> str:
    if units != "s":
        return f"{span + 1:.0f} {units}s"
    return f"{span:.0f} s" if span < 180 else f"{span / 60:.0f} minutes"


def some(names: Sequence[str], most: int = 3) -> str:
    """As in "a, b and 4 other measures"."""
    return in_a_list(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} other measures"])
