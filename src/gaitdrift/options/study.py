"""The options under "Any dataset" in docs/options.md."""

from typing import Annotated, Any, Literal

from pydantic import Field, with_config
from typing_extensions import TypedDict

from gaitdrift.options.fields import Distinct, Group, Number, Several, Text, Whole, option


@with_config(extra="forbid")
class Pin(TypedDict, total=False):
    url: Annotated[str, Field(pattern="^https?://")]
    checksum: Annotated[str, Field(pattern="^(md5|sha256):[0-9a-f]+$")]


class StudyOptions(Group):
    """Any dataset"""

    title: Text | None = option(None, "The dataset's heading in the report. Its name if empty.")
    seed: Whole = option(0, "The seed of all random numbers. The same seed gives the same results.", ge=0)
    alpha: Number = option(0.05, "The significance level of every test.", le=0.5, gt=0)
    gait: Literal["walking", "running"] = option("walking", "Sets which contact and step times are plausible.")
    exclude: Several[Text] = option(
        [],
        "Recordings to leave out, each as `subject`, `subject/condition`, `subject/condition/trial` or a file name. "
        "The report lists them.",
    )
    exclude_cycles: Text | None = option(
        None,
        "A table of single cycles to leave out, with the columns `subject`, `condition`, `time_s` (any time within the "
        "cycle) and `reason`. Add `trial` or `side` where they are needed, and `end_s` for a stretch of time. The "
        "explorer's Review tab writes it.",
    )
    conditions: Distinct[Text] = option(
        [], "All conditions, in order. If empty they are ordered by speed, or else naturally (2 before 10)."
    )
    condition_order: Literal["unknown", "same", "varied"] = option(
        "unknown",
        "Whether all subjects had their conditions in the same order. A `period` or `start_s` for each recording "
        "says more, and overrules this.",
    )
    sensitivity: dict[str, Annotated[Distinct[Any], Field(min_length=1)]] = option(
        {}, "Values to try for any options, as in `filter.cutoff_hz: [10, 20]`. Every combination is run."
    )
    source: Text = option(
        "files",
        "The name of a built-in dataset. For your own data, leave it out.",
        pattern="^[a-z][a-z0-9_]*$",
    )
    part_of: Text | None = option(
        None, "Another published dataset whose files this one shares, and with which it is run and scored."
    )
    downloads: dict[str, Pin] = option(
        {}, "Another `url` or `checksum` for a published file, by its name, in case it has moved."
    )
