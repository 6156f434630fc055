"""Check settings against workflow/schemas, with messages that name the key and the nearest right one."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from gaitdrift.engine.config.yaml_text import read_yaml
from gaitdrift.errors import did_you_mean
from gaitdrift.layout import WORKFLOW

_TYPE_WORDS = {
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "array": "a list such as [a, b]",
    "object": "indented `key: value` lines",
    "null": "empty",
}


def _closed(schema: Any) -> Any:
    """Forbid unknown keys wherever the known ones are listed, so that no schema can forget to."""
    if not isinstance(schema, dict):
        return schema
    closed = {key: _closed(value) for key, value in schema.items() if key != "properties"}
    if "properties" in schema:
        closed["properties"] = {key: _closed(value) for key, value in schema["properties"].items()}
        closed.setdefault("additionalProperties", False)
    return closed


@cache
def option_schemas() -> dict[str, Any]:
    """The schema of each option, from all files in workflow/schemas."""
    files = sorted((WORKFLOW / "schemas").glob("*.yaml"))
    return {key: _closed(schema) for file in files for key, schema in read_yaml(file)["options"].items()}


def dotted_keys(options: Mapping[str, Any] | None = None, prefix: str = "") -> Iterator[str]:
    """Every option and group of options, as in `filter.cutoff_hz`."""
    for key, schema in (option_schemas() if options is None else options).items():
        yield prefix + key
        yield from dotted_keys(schema.get("properties", {}), f"{prefix}{key}.")


def nested(dotted: str, value: Any) -> dict[str, Any]:
    """`{"filter": {"cutoff_hz": value}}` for `filter.cutoff_hz`."""
    key, _, rest = dotted.partition(".")
    return {key: nested(rest, value) if rest else value}


def normalised(value: Any, schema: Mapping[str, Any]) -> Any:
    """Expand the short forms: `smoothing: none` for its method, `2` for the label "2", `a` for the list [a]."""
    types = schema.get("type", [])
    types = [types] if isinstance(types, str) else types
    if isinstance(value, str) and "method" in schema.get("properties", {}):
        value = {"method": value}
    if isinstance(value, int | float | str) and set(types) - {"null"} == {"array"}:
        value = [value]
    if isinstance(value, dict):
        others = schema.get("additionalProperties") or {}
        known = schema.get("properties", {})
        return {key: normalised(item, known.get(key, {} if others is True else others)) for key, item in value.items()}
    if isinstance(value, list):
        return [normalised(item, schema.get("items", {})) for item in value]
    if not isinstance(value, int | float) or isinstance(value, bool) or not types:
        return value
    if "string" in types and not {"integer", "number"} & set(types):
        return getattr(value, "text", str(value))
    return int(value) if "integer" in types and float(value).is_integer() else value + 0


def _unknown_key(key: str, known: list[str]) -> str:
    elsewhere = [dotted for dotted in dotted_keys() if dotted.endswith(f".{key}")]
    if elsewhere:
        return f"Did you mean {' or '.join(f'`{dotted}`' for dotted in elsewhere)}?"
    return did_you_mean(key, known)


def _messages(error: ValidationError, prefix: str, also_known: tuple[str, ...]) -> Iterator[str]:
    place = prefix + ".".join(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = [*error.schema["properties"], *(() if error.absolute_path else also_known)]
        for key in sorted(set(error.instance) - set(known)):
            dotted = f"{place}.{key}" if error.absolute_path else prefix + key
            yield f'unknown key "{dotted}". {_unknown_key(key, known)}'
    elif error.validator == "enum":
        yield f'{place}: "{error.instance}" is not an option. ' + did_you_mean(
            str(error.instance), [str(choice) for choice in error.validator_value if choice is not None]
        )
    elif error.validator == "type":
        types = [error.validator_value] if isinstance(error.validator_value, str) else error.validator_value
        yield f"{place}: {error.instance!r} must be {' or '.join(_TYPE_WORDS[name] for name in types)}."
    else:
        yield f"{place}: {error.message}. See docs/options.md."


def check_options(
    options: Mapping[str, Any], prefix: str = "", also_known: tuple[str, ...] = ()
) -> tuple[dict[str, Any], list[str]]:
    """Return the options in their long form, and every problem with them."""
    schema = {"type": "object", "properties": option_schemas(), "additionalProperties": False}
    expanded = normalised(dict(options), schema)
    errors = Draft202012Validator(schema).iter_errors(expanded)
    problems = [message for error in errors for message in _messages(error, prefix, also_known)]
    if not problems:
        for key, values in expanded.get("sensitivity", {}).items():
            for value in values:
                problems += check_options(nested(key, value), f"{prefix}sensitivity.")[1]
    return expanded, list(dict.fromkeys(problems))
