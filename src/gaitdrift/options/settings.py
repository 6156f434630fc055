"""A dataset's complete settings, and those that a reader gets for one recording."""

from collections.abc import Iterator, Mapping
from typing import Any, Self, TypeVar

from pydantic import Field
from typing_extensions import TypedDict

from gaitdrift.options.accelerometer import AccelerometerOptions
from gaitdrift.options.checks import CheckOptions
from gaitdrift.options.cohort import CohortOptions
from gaitdrift.options.cycles import CycleOptions
from gaitdrift.options.drift import DriftOptions
from gaitdrift.options.events import EventOptions
from gaitdrift.options.fields import Group
from gaitdrift.options.files import FileOptions
from gaitdrift.options.force import ForceOptions
from gaitdrift.options.paper import PaperOptions
from gaitdrift.options.strides import StrideOptions
from gaitdrift.options.study import StudyOptions
from gaitdrift.options.waveforms import WaveformOptions

Model = TypeVar("Model", bound=Group)


def merged(base: Mapping[str, Any], *overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Lay overrides over a base, key by key at every depth."""
    result = dict(base)
    for override in overrides:
        for key, value in override.items():
            both_nested = isinstance(value, dict) and isinstance(result.get(key), dict)
            result[key] = merged(result[key], value) if both_nested else value
    return result


def nested(dotted: Mapping[str, Any]) -> dict[str, Any]:
    """Turn `{"filter.cutoff_hz": 20}` into `{"filter": {"cutoff_hz": 20}}`."""
    layers = []
    for key, value in dotted.items():
        first, _, rest = key.partition(".")
        layers.append({first: nested({rest: value}) if rest else value})
    return merged({}, *layers)


def subgroup(model: type[Group], name: str) -> type[Group] | None:
    """The group of options that a key stands for, or None if it is a single option."""
    hint = model.model_fields[name].annotation
    return hint if isinstance(hint, type) and issubclass(hint, Group) else None


def dotted_keys(model: type[Group], prefix: str = "") -> Iterator[str]:
    """Every option and group of options, as in `filter.cutoff_hz`."""
    for name in model.model_fields:
        yield prefix + name
        if inner := subgroup(model, name):
            yield from dotted_keys(inner, f"{prefix}{name}.")


def only(model: type[Model], given: Mapping[str, Any]) -> Model:
    """Settings that hold the given options and no others, from values that were checked before.

    A script then fails if it reads an option that its rule does not list. Otherwise a change of that option would
    leave the script's old results standing.
    """
    values = {name: value for name, value in nested(given).items() if name in model.model_fields}
    for name, value in values.items():
        if inner := subgroup(model, name):
            values[name] = only(inner, value)
    settings = model.model_construct(**values)
    for name in model.model_fields.keys() - values.keys():
        del settings.__dict__[name]
    return settings


class Settings(
    PaperOptions,
    WaveformOptions,
    AccelerometerOptions,
    StrideOptions,
    CheckOptions,
    CohortOptions,
    CycleOptions,
    DriftOptions,
    ForceOptions,
    EventOptions,
    FileOptions,
    StudyOptions,
):
    """All options of one dataset. `Settings()` has the defaults."""

    def changed(self, *overrides: Mapping[str, Any]) -> Self:
        """A copy with some options changed, as in `settings.changed({"filter": {"order": 2}})`."""
        return self.model_validate(merged(self.model_dump(), *overrides))

    def lookup(self, dotted: str) -> Any:
        """The value of a key such as `filter.cutoff_hz`, as plain data."""
        value: Any = self
        for name in dotted.split("."):
            value = getattr(value, name)
        return dict(vars(value)) if isinstance(value, Group) else value


class Part(TypedDict, total=False):
    """One file of a recording of curves."""

    trial: str
    rows: dict[str, str]
    table: str


class Block(TypedDict):
    """The part of a file that is one recording. A time of None is the file's own beginning or end."""

    name: str
    start_s: float | None
    end_s: float | None


class RecordingFacts(Group):
    """What the listing of a dataset knows about one recording."""

    speed_m_s: float | None = None
    mass_kg: float | None = None
    group: str | None = None
    notes: list[str] = Field(default=[])
    rows: dict[str, str] = Field(default={})  # its labels, in a table that holds several recordings
    block: Block | None = None
    belts: dict[str, str] = Field(default={})  # each plate's file, where the plates have a file each
    braking_sign: int | None = None  # that of most of the dataset's recordings
    parts: list[Part] = Field(default=[])
    excluded_trials: list[str] = Field(default=[])
    cut_by: str | None = None
    usual_units: dict[str, str] = Field(default={})  # those that most of the dataset's recordings state
    multiplied_by: dict[str, float | dict[str, float]] = Field(default={})  # `multiply`, by trial; "" is every trial


class ReadOptions(RecordingFacts, Settings):  # type: ignore[misc]
    """What a reader gets: the dataset's settings, and over them the facts of the recording that it reads."""

    @classmethod
    def of(cls, settings: Settings, facts: Mapping[str, Any] | None = None) -> Self:
        """A fact may replace a setting, as a sheet's `sampling_rate_hz` does."""
        shared = {name: value for name, value in vars(settings).items() if name not in RecordingFacts.model_fields}
        own = {name: value for name, value in (facts or {}).items() if name in cls.model_fields}
        return cls.model_construct(**shared | own)

    @classmethod
    def of_job(cls, params: Mapping[str, Any]) -> Self:
        return only(cls, vars(RecordingFacts.model_construct()) | dict(params))
