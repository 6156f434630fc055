"""Describe the options: for config.yaml, for docs/options.md, and for the explorer's controls."""

import json
import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Any

from gaitdrift.options.fields import Group
from gaitdrift.options.settings import Settings, dotted_keys, subgroup

TOPICS: list[type[Group]] = list(reversed(Settings.__bases__))
_WIDTH = 120


@cache
def _json_schema() -> dict[str, Any]:
    return Settings.model_json_schema()


def schema_of(dotted: str) -> dict[str, Any]:
    """An option's `description`, `type`, limits and choices (`enum`), under the names that JSON Schema gives them."""
    schema = _json_schema()
    for name in dotted.split("."):
        schema = schema["properties"][name]
        if "$ref" in schema:
            schema = _json_schema()["$defs"][schema["$ref"].rpartition("/")[2]]
    schema = schema.get("anyOf", [{}])[0] | schema
    # pydantic keeps its own names for the limits of a type that has a validator.
    return schema | {
        name: schema[own] for own, name in (("ge", "minimum"), ("gt", "exclusiveMinimum")) if own in schema
    }


def _meaning(dotted: str) -> str:
    """The description, with the choices that it does not name."""
    schema, default = schema_of(dotted), Settings().lookup(dotted)
    choices = [f"`{choice}`" for choice in schema.get("items", schema).get("enum", [])]
    meaning = schema["description"]
    if unnamed := [each for each in choices if each not in meaning and each != f"`{default}`"]:
        meaning += f" {'Choices:' if len(unnamed) == len(choices) else 'It can also be'} {', '.join(unnamed)}."
    return meaning


def _default(dotted: str) -> str:
    return json.dumps(Settings().lookup(dotted), ensure_ascii=False)


def _is_group(dotted: str) -> bool:
    return "." not in dotted and subgroup(Settings, dotted) is not None


def markdown_tables() -> Iterator[str]:
    """The lines of a table for each topic."""
    for topic in TOPICS:
        yield from (f"## {topic.__doc__}", "", "| Option | Default | Meaning |", "|---|---|---|")
        for key in dotted_keys(topic):
            if not _is_group(key):
                shown = _default(key).replace('"', "")
                yield f"| `{key}` | `{shown}` | {_meaning(key)} |"
        yield ""


def yaml_defaults() -> Iterator[str]:
    """The lines that give every option its default, each under its description."""
    for topic in TOPICS:
        yield f"# ---- {topic.__doc__}"
        for key in dotted_keys(topic):
            if _is_group(key):
                yield f"{key}:"
                continue
            indent = "  " * key.count(".")
            yield from textwrap.wrap(
                _meaning(key), _WIDTH, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# "
            )
            yield f"{indent}{key.rpartition('.')[2]}: {_default(key)}"
        yield ""
