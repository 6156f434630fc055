"""The options under "Your own files" in docs/options.md."""

import math
import re
from numbers import Real
from typing import Annotated, Any, Literal, NotRequired

from pydantic import AfterValidator, BeforeValidator, Field, with_config
from typing_extensions import TypedDict

from gaitdrift.options.fields import Group, Number, Several, Text, option

Column = str | int  # by its name, or by its number from 1


def _columns(given: Any) -> Any:
    """One column, or a list of them."""
    listed = given if isinstance(given, list) and given else [given]
    if not all(isinstance(each, Column) and not isinstance(each, bool) for each in listed):
        raise ValueError(f"{given!r} must be a column's name or number")
    return given


def _checked_columns(columns: dict[str, Any]) -> dict[str, Any]:
    for role, given in columns.items():
        if role == "stride" or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", role):
            raise ValueError(f'"{role}" cannot name a series. Use up to 40 letters, digits and _ (not "stride")')
        if isinstance(_columns(given), list) and role != "curve":
            raise ValueError(f"{role} must be one column, not {given!r}")
    return columns


def _one_or_by_label(given: Any) -> Any:
    for value in given.values() if isinstance(given, dict) else [given]:
        if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
            raise ValueError(f"{value!r} must be a number above 0")
    return given


def _factors(given: Any) -> Any:
    for value in given.values() if isinstance(given, dict) else [given]:
        if isinstance(value, bool) or not isinstance(value, Real) or not 0 < abs(float(value)) < math.inf:
            raise ValueError(f"{value!r} must be a number other than 0")
    return given


# A union would report a fault once for each of its members.
Columns = Annotated[Column | list[Column], BeforeValidator(_columns)]
OneOrByLabel = Annotated[float | dict[str, float], BeforeValidator(_one_or_by_label)]
Factors = Annotated[float | dict[str, float], BeforeValidator(_factors)]


@with_config(extra="forbid")
class Plate(TypedDict):
    vertical: Columns
    anteroposterior: NotRequired[Columns]
    mediolateral: NotRequired[Columns]
    cop_right: NotRequired[Annotated[Column, BeforeValidator(_columns)]]


class Units(Group):
    time: Text | None = option(
        None, "The unit of the time column, or of stride time: `s`, `ms`, `us`, `ns`, `min` or `frames`."
    )
    force: Text | None = option(
        None, "The unit of force: `N`, `kN`, `lbf` or `kgf`. With `mass_kg`, also `BW`, `%BW` or `N/kg`."
    )
    acceleration: Text | None = option(None, "The unit of acceleration: `g`, `m/s2`, `mg` or `mm/s2`.")
    length: Text | None = option(None, "The unit of stride length: `m`, `cm`, `mm`, `ft` or `in`.")
    speed: Text | None = option(None, "The unit of a speed column: `m/s`, `km/h`, `mph`, `cm/s` or `mm/s`.")


class StrideOutliers(Group):
    remove: bool = option(False, "Remove outlying strides from a table of strides. The report names them either way.")
    robust_sds: Number = option(5, "An outlier is further than this many robust SDs from the median.", gt=0)
    fraction: Number = option(
        0.1, "An outlier must also differ from the median by more than this fraction of it.", ge=0
    )


class FileOptions(Group):
    """Your own files"""

    kind: Literal["force", "strides", "accelerometer", "waveforms", "measures", "events"] | None = option(
        None, "What the files hold."
    )
    files: Text | None = option(
        None,
        "A pattern for the files' paths, starting at the study file's folder, as in `data/{subject}_{condition}.csv`. "
        "It may also hold `{trial}`, `{period}`, `{plate}`, a factor of your own such as `{shoe}`, and `*`.",
    )
    sheet: Text | None = option(
        None,
        "In place of `files`: a table with a row for each file. Its columns are `file` and any of `subject`, "
        "`condition`, `trial`, `plate`, `group`, `speed_m_s`, `mass_kg`, `sampling_rate_hz`, `table`, `period` and "
        "`start_s`. With `block_start` and `block_end`, it has a row for each block of a file.",
    )
    subjects: Text | None = option(
        None,
        "A table that describes the subjects, with the columns `subject` and any of `mass_kg`, `group` and others. A "
        "subject may have several rows if they agree, and a subject `001` in the files may be `1` in the table.",
    )
    window_s: Several[Annotated[Number, Field(ge=0)] | None] | None = option(
        None,
        "The part of each recording to analyse, in seconds from its start. `[60, null]` skips the first minute.",
        min_length=2,
        max_length=2,
    )
    multiply: dict[Text, Factors] = option(
        {},
        "Factors for recordings that are mirrored or in another unit, each named as `subject`, `subject/condition` or "
        "`subject/condition/trial`: `{s2/bare: -1}`, or for one measure `{s2/bare: {knee: -1}}`.",
    )
    accept_unlike: Several[Text] = option(
        [],
        "Recordings to analyse as they are, though they look mirrored, rescaled or copied. They are named as for "
        "`multiply`.",
    )
    simulated: bool = option(False, "The files are simulated. Every table and figure then says so.")
    sampling_rate_hz: Number | None = option(
        None,
        "Needed where a file has neither times nor a rate. It is an error if the file's own differs by more than 1 %.",
        gt=0,
    )
    plates: dict[str, Plate] = option(
        {},
        "For each plate, the column of `vertical` and of any of `anteroposterior` and `mediolateral`, by name or "
        "number. A list is summed, and `-Fx1` changes the sign. `cop_right` is the centre of pressure that grows to "
        "the subject's right. Found from the names and the forces if empty.",
    )
    columns: Annotated[dict[str, Any], AfterValidator(_checked_columns)] = option(
        {},
        "Columns by name or number (from 1), or `none`. Force: `time`. Accelerometer: `time`, `vertical`, "
        "`mediolateral`, `anteroposterior`, `speed`. Strides: `ST`, `SL`, `SS`, `bout`, `side`, further series by "
        "any name, and the labels. Waveforms: `curve` (a list gives several measures), `time` and the labels "
        "`subject`, `condition`, `trial`. "
        "Measures: `time`, `side`, the labels, and each measure by a name of your choice. "
        "Events: `time`, `side` and the labels.",
    )
    units: Units = Units.model_construct()
    mass_kg: OneOrByLabel | None = option(
        None, "Body mass, as a number or by subject, as in `{s01: 71.5}`. Forces in body weights need it."
    )
    speed_m_s: OneOrByLabel | None = option(
        None,
        "A constant speed, as a number or by condition, as in `{slow: 0.8, fast: 1.6}`. It orders the conditions, "
        "and gives lengths.",
    )
    table: Text | None = option(
        None, "The worksheet, or the MATLAB or netCDF variable or struct, where a file has several."
    )
    encoding: Text | None = option(None, "The code page of text that is not Unicode, such as `cp1250`.")
    decimal_mark: Literal[".", ","] | None = option(
        None, "The decimal mark. It is needed only if the file leaves numbers such as `1,234` in doubt."
    )
    missing_values: Several[Number] = option([], "Numbers that stand for no value, such as `-9999`.")
    max_gap_s: Number = option(
        0.04,
        "Gaps in force or acceleration up to this long are bridged. Longer ones drop the cycles that they touch.",
        ge=0,
        le=1,
    )
    curves_in: Literal["rows", "columns"] | None = option(
        None, "Whether each row or each column of a table is a curve. If empty, this is worked out from the table."
    )
    scale: Number | None = option(None, "For an accelerometer's raw counts: how many make 1 g, such as 256.", gt=0)
    rows_are: Literal["steps", "strides"] | None = option(
        None, "Whether a row of a table of strides or contacts is a step or a stride. If empty, this is worked out."
    )
    stride_side: Literal["left", "right"] = option(
        "left", "The foot whose strides are analysed, in a table that holds both."
    )
    stride_outliers: StrideOutliers = StrideOutliers.model_construct()
