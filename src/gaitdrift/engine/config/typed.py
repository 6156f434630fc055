"""Settings as typed objects, which a topic's `settings.py` defines."""

from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from functools import cache
from typing import Any, TypeVar, get_type_hints

Topic = TypeVar("Topic")
_hints: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def typed(kind: type[Topic], options: Mapping[str, Any]) -> Topic:
    """A dataclass filled from options, which may be nested or dotted, as in `filter.cutoff_hz`.

    A field that `options` lacks stays unset. So a script fails on an option that its rule does not list, and that
    would not make it run again.
    """
    settings = object.__new__(kind)
    for name, hint in _hints(kind).items():
        dotted = {key.removeprefix(f"{name}."): value for key, value in options.items() if key.startswith(f"{name}.")}
        if name in options or dotted:
            value = options.get(name, dotted)
            object.__setattr__(settings, name, typed(hint, value) if is_dataclass(hint) else value)  # type: ignore[arg-type]
    return settings
