"""Measures, effects and amounts as a reader would say them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gaitdrift.cohort.hypotheses import Hypothesis
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.levels import Levels
from gaitdrift.cohort.subjects import percent_of
from gaitdrift.io.forms import COMPONENTS
from gaitdrift.phrases import STRIDE_SERIES, in_a_list

_UNITS = {"BW": "body weights", "BW s": "body weight seconds", "%": "% of the cycle", "1": ""}
_OF_FORCE = {"": "{} force", "peak": "peak {} force", "trough": "lowest {} force", "impulse": "{} impulse"}
_OF_CURVE = {"mean": "mean", "sd": "SD", "min": "minimum", "max": "maximum"}
_OF_CURVE |= {"min_slope": "steepest fall", "max_slope": "steepest rise"}
_EXPONENT = re.compile(r"(.+)_(dfa\d|madogram)(_residual)?")
_PARAMETER = re.compile(rf"(.+?)_({'|'.join(_OF_CURVE)})(_percent)?")
_LEADING = ("vertical", "stride_time_s", "ST_dfa1")
_MOST_REGIONS = 3


def capitalised(text: str) -> str:
    """A column's name keeps its spelling."""
    return text if "_" in text.partition(" ")[0] else text[:1].upper() + text[1:]


def number(value: float, like: float | None = None) -> str:
    """To two digits of `like`, or of itself."""
    size = abs(value if like is None else like) or abs(value)
    decimals = min(max(1 - math.floor(math.log10(size)), 0), 6) if size and math.isfinite(size) else 0
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def amount(value: float, units: str, like: float | None = None) -> str:
    return f"{number(value, like)} {_UNITS.get(units, units)}".strip()


def duration(span: float, units: str) -> str:
    if units != "s":
        return f"{span + 1:.0f} {units}s"
    return f"{span:.0f} s" if span < 180 else f"{span / 60:.0f} minutes"


def some(names: Sequence[str], most: int = 3) -> str:
    """As in "a, b and 4 other measures"."""
    return in_a_list(names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} other measures"])


def effect_name(effect: str) -> str:
    return f"the interaction of {in_a_list(effect.split(':'))}" if ":" in effect else effect


def compared(hypothesis: Hypothesis) -> str:
    """As in "fast − slow", or "each unit of age"."""
    per = f"each unit of {hypothesis.covariate}" if hypothesis.covariate else ""
    return " and ".join(filter(None, [hypothesis.compared.replace(" - ", " − "), per]))


def leading(measures: Mapping[str, Levels]) -> list[str]:
    """The measures, with those that a reader asks for first at the front: curves, then stride time."""
    return sorted(measures, key=lambda name: (measures[name].nodes == 1, name not in _LEADING))


def pair_of(hypothesis: Hypothesis) -> list[str]:
    """The two levels that a difference is between, if it is that simple."""
    levels = hypothesis.compared.split(" - ")
    return levels if len(levels) == 2 and ":" not in hypothesis.effect and not hypothesis.covariate else []


@dataclass(frozen=True)
class Vocabulary:
    kind: str
    curve_label: str
    alpha: float

    @property
    def cycle(self) -> str:
        return "stance" if self.kind == "force" else "the cycle"

    def measure(self, name: str) -> str:
        component, _, part = name.partition("_")
        if self.kind == "force" and component in COMPONENTS and part in _OF_FORCE:
            return _OF_FORCE[part].format(component)
        if found := _EXPONENT.fullmatch(name):
            estimator, series = found[2].replace("dfa", "DFA"), STRIDE_SERIES.get(found[1], found[1].replace("_", " "))
            return f"the {estimator} exponent of {'detrended ' if found[3] else ''}{series}"
        if name.endswith(("_time_s", "_length_m", "_speed_m_s")):
            return re.sub(r"(_m)?(_s)?$", "", name).replace("_", " ")
        if self.kind == "waveforms" and (found := _PARAMETER.fullmatch(name)):
            return f"the {'time of the ' if found[3] else ''}{_OF_CURVE[found[2]]} of {self.measure(found[1])}"
        if name == "curve":
            return "the curve" if self.curve_label == "Value" else self.curve_label[:1].lower() + self.curve_label[1:]
        return name

    def at(self, node: int, nodes: int) -> str:
        """Nothing for a number."""
        return f" at {percent_of(nodes)[node]:.0f} % of {self.cycle}" if nodes > 1 else ""

    def regions(self, result: Result) -> str:
        """As in " at 3 to 18 and 60 to 75 % of stance"."""
        if result.curve.size == 1:
            return ""
        spans: list[tuple[int, int]] = []
        for each in result.clusters:
            start, end = round(each.start_percent), round(each.end_percent)
            spans.append((spans.pop()[0] if spans and spans[-1][1] >= start else start, end))
        covered = sum(end - start for start, end in spans)
        if covered >= 99:
            return f" throughout {self.cycle}"
        if len(spans) > _MOST_REGIONS:
            return f" in {len(spans)} parts that make up {covered} % of {self.cycle}"
        return f" at {in_a_list(f'{a} to {b}' if b > a else str(a) for a, b in spans)} % of {self.cycle}"

    def difference(self, result: Result, node: int, units: str) -> str:
        """As in "0.24 body weights higher in fast than in slow (95 % CI 0.20 to 0.28)"."""
        value, margin, pair = result.difference[node], result.margin[node], pair_of(result.hypothesis)
        like, between = min(abs(value), 4 * margin), f"for {compared(result.hypothesis)}"
        if pair:
            higher, lower = pair if value > 0 else pair[::-1]
            value, between = abs(value), f"{'later' if units == '%' else 'higher'} in {higher} than in {lower}"
        elif result.hypothesis.covariate and not result.hypothesis.compared:
            value, between = abs(value), f"{'higher' if value > 0 else 'lower'} {between}"
        interval = f"{100 * (1 - self.alpha):g} % CI {number(value - margin, like)} to {number(value + margin, like)}"
        return f"{amount(value, units, like)} {between} ({interval})"
