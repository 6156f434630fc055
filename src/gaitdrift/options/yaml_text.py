"""YAML as people mean it: `007` and `no` are text, `1e-3` is a number, and a repeated key is an error."""

import re
from pathlib import Path
from typing import Any

import yaml

from gaitdrift.errors import InputError

MAX_BYTES = 5_000_000
MAX_DEPTH = 30
MAX_VALUES = 500_000


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[str, Any]:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise yaml.MarkedYAMLError(
                    problem="a value that starts with { needs quotes", problem_mark=key.start_mark
                )
            if key.value in seen:
                raise yaml.MarkedYAMLError(problem=f'"{key.value}" is set twice', problem_mark=key.start_mark)
            seen.add(key.value)
        self.flatten_mapping(node)
        return {key.value: self.construct_object(value, deep=True) for key, value in node.value}


for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^({_pattern})$"), None)


class TypedFloat(float):
    """A number that remembers its spelling, in case it is a label such as 1.50."""

    text: str


def _typed_float(_loader: Any, node: yaml.ScalarNode) -> TypedFloat:
    number = TypedFloat(node.value)
    number.text = node.value
    return number


_Loader.add_constructor("tag:yaml.org,2002:float", _typed_float)


def _check_limits(text: str) -> None:
    """Refuse deep nesting, and aliases that multiply, before anything is built from them."""
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    count = 0
    for event in yaml.parse(text, _Loader):
        count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = count - start
        if len(opened) > MAX_DEPTH or count > MAX_VALUES:
            problem = f"more than {MAX_DEPTH} levels or {MAX_VALUES} values"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)  # type: ignore[arg-type]


def parse_yaml(text: str, place: str) -> Any:
    """Parse YAML text; `place` names it in an error."""
    try:
        _check_limits(text)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cure = "Check the indentation (spaces, not tabs), and put quotes around a value that starts with { or *."
        raise InputError(f"{place}{line}: {error.problem}. {cure}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{place}: not YAML ({error}). Save it as plain UTF-8 text.") from None


def typed_overrides(value: Any) -> Any:
    """Snakemake leaves the values inside `--config key={...}` as text."""
    if isinstance(value, dict):
        return {key: typed_overrides(item) for key, item in value.items()}
    if isinstance(value, list):
        return [typed_overrides(item) for item in value]
    plain = isinstance(value, str) and value.replace(".", "").replace("-", "").isalnum()
    return parse_yaml(value, "--config") if plain else value


def encoding_of(raw: bytes) -> str:
    """Of a file of settings. It keeps any byte order mark, so that the file can be written back as it was."""
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return "utf-16-le" if raw[0] == 0xFF else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a file of settings, in UTF-8, UTF-16 or Windows' Western code page."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: larger than {MAX_BYTES // 10**6} MB, so not a study file. Check the path.")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a study file; `gaitdrift init DIR` writes one.") from None
    text = raw.decode(encoding_of(raw), errors="replace").removeprefix("\ufeff")
    content = parse_yaml(text, str(path))
    if not isinstance(content, dict | None):
        raise InputError(f"{path}: expected lines of `key: value`. `gaitdrift init DIR` writes a study file.")
    return content or {}
