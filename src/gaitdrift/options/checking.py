"""Check the options of a study file, with messages that name the key, the fault and the nearest right key."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.options.fields import Group
from gaitdrift.options.settings import Settings, dotted_keys, nested, subgroup

# By the first word of pydantic's name for the error.
_TYPE_WORDS = {
    "string": "text",
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "bool": "true or false",
    "list": "a list such as [a, b]",
    "dict": "indented `key: value` lines",
    "model": "indented `key: value` lines",
}
_LIMIT_WORDS = {
    "less_than_equal": "is greater than the maximum of {le:g}",
    "less_than": "must be below {lt:g}",
    "greater_than_equal": "is less than the minimum of {ge:g}",
    "greater_than": "must be above {gt:g}",
    "too_short": "needs at least {min_length} entries",
    "too_long": "may have at most {max_length} entries",
    "string_pattern_mismatch": "does not have the form {pattern}",
}


def _unknown_key(path: list[str], also_known: tuple[str, ...]) -> str:
    *parents, key = path
    if elsewhere := [dotted for dotted in dotted_keys(Settings) if dotted.endswith(f".{key}")]:
        return f"Did you mean {' or '.join(f'`{dotted}`' for dotted in elsewhere)}?"
    model: type[Group] | None = Settings
    for name in parents:
        model = model and subgroup(model, name)
    if model is None:
        return f"See `{parents[0]}` in docs/options.md."
    return did_you_mean(key, [*model.model_fields, *(() if parents else also_known)])


def _message(error: ErrorDetails, prefix: str, also_known: tuple[str, ...]) -> str:
    path = [str(part) for part in error["loc"] if part != "[key]"]
    place, kind, given = prefix + ".".join(path), error["type"], error["input"]
    if kind == "extra_forbidden":
        return f'unknown key "{place}". {_unknown_key(path, also_known)}'
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return f'{place}: "{given}" is not an option. {did_you_mean(str(given), choices)}'
    if kind == "missing":
        return f"{place}: this key is needed. See docs/options.md."
    if kind in _LIMIT_WORDS:
        return f"{place}: {given!r} {_LIMIT_WORDS[kind].format(**error['ctx'])}. See docs/options.md."
    if words := _TYPE_WORDS.get(kind.partition("_")[0]):
        return f"{place}: {given!r} must be {words}."
    return f"{place}: {error['msg'].removeprefix('Value error, ')}. See docs/options.md."


def check_options(
    options: Mapping[str, Any], prefix: str = "", also_known: tuple[str, ...] = ()
) -> tuple[dict[str, Any], list[str]]:
    """Return the given options in their long form, and every problem with them."""
    try:
        settings = Settings.model_validate(dict(options))
    except ValidationError as failure:
        return {}, list(dict.fromkeys(_message(error, prefix, also_known) for error in failure.errors()))
    problems = []
    for key, values in settings.sensitivity.items():
        for value in values:
            problems += check_options(nested({key: value}), f"{prefix}sensitivity.")[1]
    return settings.model_dump(exclude_unset=True), list(dict.fromkeys(problems))


def checked_settings(*layers: Mapping[str, Any]) -> Settings:
    """The defaults with each layer of options laid over them. Any problem raises an `InputError`."""
    found = [check_options(layer) for layer in layers]
    if problems := [problem for _, own in found for problem in own]:
        raise InputError("\n".join(problems))
    return Settings().changed(*(options for options, _ in found))
