"""Measures, effects and amounts as a reader would say them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from scipy.special import stdtrit

from gaitdrift.cohort.hypotheses import Hypothesis
from gaitdrift.cohort.inference import Result
from gaitdrift.cohort.subjects import Cohort, percent_of
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import in_a_list
from gaitdrift.report.labels import Labels
from gaitdrift.report.words import amount, number, with_code_as

_LEADING = ("vertical", "stride_time_s", "ST_dfa1")
_MOST_REGIONS = 3
# What a figure calls each variant, which is a way of treating drift.
VARIANT_LABELS = {
    "none": "all cycles",
    "early": "first third",
    "late": "last third",
    "adjusted": "at equal time",
    "aerial": "plate drift removed",
}


def leading(measures: Mapping[str, SubjectLevels], primary: Sequence[str] = ()) -> list[str]:
    """The measures, with those that a reader asks for first at the front: the primary ones, curves, stride time."""
    others = sorted(measures.keys() - set(primary), key=list(measures).index)
    return [*primary, *sorted(others, key=lambda name: (measures[name].nodes == 1, name not in _LEADING))]


def check_measures(option: str, names: Iterable[str], measures: Collection[str]) -> None:
    for name in (name for name in names if name not in measures):
        raise InputError(f'{option}: there is no measure "{name}". {did_you_mean(name, measures)}')


def pair_of(hypothesis: Hypothesis) -> list[str]:
    """The two levels that a difference is between, if it is that simple."""
    levels = hypothesis.compared.split(" - ")
    return levels if len(levels) == 2 and ":" not in hypothesis.effect and not hypothesis.covariate else []


@dataclass(frozen=True)
class Vocabulary:
    labels: Labels
    cycle: str  # what 0 to 100 % of a curve spans
    alpha: float
    primary: Sequence[str]
    with_backticks: list[str]  # the user's own words that could be taken for code

    @classmethod
    def of(cls, cohort: Cohort, settings: Settings) -> "Vocabulary":
        labels = Labels.of(settings, cohort.measures)
        typed = {*map(labels.measure, cohort.measures), *labels.given.values(), *cohort.conditions}
        typed |= {*cohort.units.columns, *cohort.units.to_numpy().ravel()}
        with_backticks = sorted(each for each in typed if "`" in each)
        return cls(labels, cohort.cycle_name, settings.alpha, settings.design.primary, with_backticks)

    def without_code(self, text: str) -> str:
        """For a table, which shows no code."""
        return with_code_as("{}", text, self.with_backticks)

    def measure(self, name: str) -> str:
        return self.labels.measure(name)

    def effect(self, name: str) -> str:
        """As in "the effect of speed", or "the interaction of shoe and speed"."""
        return self.labels.effect(name) if ":" in name else f"the effect of {self.labels.effect(name)}"

    def compared(self, hypothesis: Hypothesis) -> str:
        """As in "fast − slow", or "each unit of age"."""
        per = f"each unit of {self.labels.factor(hypothesis.covariate)}" if hypothesis.covariate else ""
        return " and ".join(filter(None, [self.labels.contrast(hypothesis.compared, hypothesis.effect), per]))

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

    def difference(self, result: Result, node: int, units: str, *, alone: bool = False) -> str:
        """As in "0.24 body weights higher in fast than in slow (95 % CI 0.20 to 0.28)".

        The interval allows for all nodes and pairs, unless it is asked for `alone`.
        """
        value, margin, pair = result.difference[node], result.margin[node], pair_of(result.hypothesis)
        if alone:
            margin = -stdtrit(result.df_error, self.alpha / 2) * result.standard_error[node]
        like, between = min(abs(value), 4 * margin), f"for {self.compared(result.hypothesis)}"
        if pair:
            levels = [self.labels.in_level(each, result.hypothesis.effect) for each in pair]
            higher, lower = levels if value > 0 else levels[::-1]
            value, between = abs(value), f"{'later' if units == '%' else 'higher'} {higher} than {lower}"
        elif result.hypothesis.covariate and not result.hypothesis.compared:
            value, between = abs(value), f"{'higher' if value > 0 else 'lower'} {between}"
        kind = "corrected " if result.curve.size > 1 or result.hypothesis.family > 1 else ""
        kind = "uncorrected " if alone else kind
        interval = (
            f"{kind}{100 * (1 - self.alpha):g} % CI {number(value - margin, like)} to {number(value + margin, like)}"
        )
        return f"{amount(value, units, like)} {between} ({interval})"
