"""The types that options are declared with. They accept the short forms that people write in a study file."""

from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

Item = TypeVar("Item")


def _as_text(value: Any) -> Any:
    """A label such as 2 or 1.50 needs no quotes, and keeps its spelling."""
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return getattr(value, "text", str(value)) if is_number else value


def _not_a_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} must be a number")
    return value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, int | float | str) else value


def _without_repeats(items: list[Any]) -> list[Any]:
    for place, item in enumerate(items):
        if item in items[:place]:
            raise ValueError(f"{item!r} is listed twice")
    return items


Text = Annotated[str, BeforeValidator(_as_text)]
Number = Annotated[float, BeforeValidator(_not_a_boolean)]
Whole = Annotated[int, BeforeValidator(_not_a_boolean)]
Several = Annotated[list[Item], BeforeValidator(_as_list)]
Distinct = Annotated[list[Item], BeforeValidator(_as_list), AfterValidator(_without_repeats)]


def option(default: Any, description: str, **limits: Any) -> Any:
    """Declare an option. Its description goes into config.yaml and docs/options.md."""
    return Field(default, description=description, **limits)


class Group(BaseModel):
    """Options that stand together. A group that has a `method` takes it directly, as in `detrend: cubic`."""

    # Most processes only receive settings that were checked elsewhere, so the validators are built at first use.
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _method_alone(cls, given: Any) -> Any:
        return {"method": given} if isinstance(given, str) and "method" in cls.model_fields else given

    def replaced(self, **values: Any) -> Self:
        """A copy with whole options replaced by values that need no check."""
        return self.model_copy(update=values)
