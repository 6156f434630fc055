"""The options under "Events and blocks" in docs/options.md."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from gaitdrift.options.fields import Group, Text, Whole, option

Edge = str | float | None  # of a block: a marker, a time in s, or nothing for the recording's own beginning or end


def _edges(given: Any) -> Any:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError(f"{given!r} must be a start and an end, as in [Start, Stop] or [60, 360]")
    for edge in given:
        if isinstance(edge, bool) or not isinstance(edge, Edge | int) or edge == "":
            raise ValueError(f"{edge!r} must be a number of seconds, or a marker's name in quotes")
        if isinstance(edge, int | float) and not 0 <= edge < math.inf:
            raise ValueError(f"{edge!r} must be a time of 0 s or more")
    start, end = given
    if isinstance(start, int | float) and isinstance(end, int | float) and end <= start:
        raise ValueError(f"it ends at {end:g} s, but starts at {start:g} s. If these are markers, put them in quotes")
    return [float(edge) if isinstance(edge, int | float) else edge for edge in given]


def _named(blocks: dict[str, Any]) -> dict[str, Any]:
    if not all(name.strip() and "/" not in name for name in blocks):
        raise ValueError("each block needs a name, without a slash")
    return blocks


class GaitEvents(Group):
    left_contact: Text | None = option(
        None,
        "For `kind: events`: what the table calls the left foot's contact, as a label or as a column's name. If none "
        "of the four events is named, usual names such as `LHS` and `Left Foot Strike` are looked for.",
    )
    left_off: Text | None = option(None, "What it calls the moment when the left foot leaves the ground.")
    right_contact: Text | None = option(None, "What it calls the right foot's contact.")
    right_off: Text | None = option(None, "What it calls the moment when the right foot leaves the ground.")


class Epochs(Group):
    first: Whole = option(5, "A block's first epoch is this many of its first accepted cycles, of each foot.", ge=1)
    last: Whole = option(30, "A block's last epoch is this many of its last accepted cycles, of each foot.", ge=1)


class EventOptions(Group):
    """Events and blocks"""

    events: GaitEvents = GaitEvents.model_construct()
    blocks: Annotated[dict[Text, Annotated[list[Edge], BeforeValidator(_edges)]], AfterValidator(_named)] = option(
        {},
        "Cuts each recording into parts, which become its conditions. Each has a start and an end, as in "
        "`{slow: [B1, End B1], fast: [400, null]}`. Text is a marker in the file or a column of the sheet, a number "
        "is in seconds, and `null` is the recording's own beginning or end.",
    )
    marker_column: Text | None = option(
        None, "The column that holds the names of the events and markers, by name or number. Found if empty."
    )
    baseline: Text | None = option(
        None, "A block or a condition. Each measure is then expressed as a change from that one's last epoch."
    )
    epochs: Epochs = Epochs.model_construct()
