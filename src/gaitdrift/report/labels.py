"""What sentences, figures and the paper's table call each measure, factor and level."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol, Self

from gaitdrift.options.settings import Settings
from gaitdrift.phrases import in_a_list
from gaitdrift.report.words import capitalised

_SYMBOLS = {"1": "", "deg": "°", "deg/s": "°/s", "deg/%": "°/%", "BW s": "BW·s", "N s": "N·s"}
_AMOUNT = re.compile(r"[\d.]+ ?(?:%|°|[\w/]+$)")  # a level such as "2.5 m/s" or "80 % of preferred speed"


class Described(Protocol):
    """A measure that knows its own label and units, such as a `SubjectLevels`."""

    @property
    def label(self) -> str: ...

    @property
    def units(self) -> str: ...


def symbol(units: str) -> str:
    """Units as an axis or a table's heading writes them. A plain number has none."""
    return _SYMBOLS.get(units, units)


@dataclass(frozen=True)
class Labels:
    """Every method takes a name as the tables spell it. `report.style.Look` adds the colours, for figures."""

    given: Mapping[str, str]  # the option `labels`, which in a run also names the levels that are speeds
    measures: Mapping[str, Described]
    curve: str  # what to call a curve that has no name of its own

    @classmethod
    def of(cls, settings: Settings, measures: Mapping[str, Described] | None = None) -> Self:
        """A rule that calls this lists the options `labels` and `curve_label`."""
        named = settings.curve_label[:1].lower() + settings.curve_label[1:]
        return cls(settings.labels, measures or {}, "the curve" if settings.curve_label == "Value" else named)

    def measure(self, name: str) -> str:
        """As within a sentence: "loading rate"."""
        own = self.measures[name].label if name in self.measures else ""
        return self.given.get(name) or (own or name).replace("the curve", self.curve)

    def heading(self, name: str) -> str:
        """As in "Loading rate"."""
        return capitalised(self.measure(name).removeprefix("the "))

    def with_units(self, name: str) -> str:
        """As on an axis: "Loading rate (BW/s)"."""
        units = symbol(self.measures[name].units)
        return f"{self.heading(name)} ({units})" if units else self.heading(name)

    def factor(self, name: str) -> str:
        """A factor or a covariate."""
        return self.given.get(name, name)

    def effect(self, name: str) -> str:
        """As in "speed", or for `shoe:speed`, "the interaction of shoe and speed"."""
        factors = [self.factor(each) for each in name.split(":")]
        return f"the interaction of {in_a_list(factors)}" if factors[1:] else factors[0]

    def level(self, name: str, effect: str = "condition") -> str:
        """As in "2.5 m/s" for `T25`. `effect` is the level's factor, or an interaction that has it."""
        own = {self.given[key] for factor in effect.split(":") if (key := f"{factor}.{name}") in self.given}
        return own.pop() if len(own) == 1 else self.given.get(name, name)

    def in_level(self, name: str, effect: str = "condition") -> str:
        """With its preposition: "at 2.5 m/s", but "in barefoot"."""
        label = self.level(name, effect)
        return f"{'at' if label != name and _AMOUNT.match(label) else 'in'} {label}"

    def contrast(self, compared: str, effect: str = "condition") -> str:
        """As in "3.5 m/s − 2.5 m/s" for `T35 - T25`. It also takes the contrasts of an interaction."""
        factors, parts = effect.split(":"), compared.split(" by ")
        if 1 < len(parts) <= len(factors):  # a difference of differences has a part for each factor
            return " by ".join(map(self.contrast, parts, factors))
        prefixes = [f"{factor}." for factor in factors]
        names = {key.removeprefix(prefix) for key in self.given for prefix in prefixes}
        any_name = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
        whole_name = rf"(?:^|(?<=\()|(?<= - )|(?<= at ))(?:{any_name})(?=$|\)| - | at )"
        return re.sub(whole_name, lambda found: self.level(found[0], effect), compared).replace(" - ", " − ")
