"""Why an effect has its verdict, in words."""

from gaitdrift.cohort.design import FEWEST_SUBJECTS
from gaitdrift.cohort.hypotheses import follows_order
from gaitdrift.cohort.order import PERIOD
from gaitdrift.report.words import amount, p_value
from gaitdrift.verdicts.findings import Finding, Findings
from gaitdrift.verdicts.judging import AT_THE_START, CARRIED, HOLDS, NO_EFFECT, WITH_PERIOD, WITHOUT_PERIOD, Shift
from gaitdrift.verdicts.words import pair_of

_UNDER = {
    "none": "when all cycles are averaged",
    "adjusted": "when the recordings are compared at the same time since their start",
    "aerial": "with the plate's drift removed",
    "early": "in the first third of the recordings",
    "late": "in the last third",
    WITHOUT_PERIOD: "if the order of the recordings is ignored",
    WITH_PERIOD: "once period is allowed for",
    CARRIED: "if the drift within the recordings ran on from one to the next",
    AT_THE_START: "at the start of the recordings",
}
_CURES = {
    "adjusted": "Some recordings run on for longer, so drift had more time to build up in them. Report the comparison "
    "at equal time (the rows `adjusted` of `cohort_tests.csv`), and next time record every condition for equally long.",
    "aerial": "Report the result with the plate's drift removed (the rows `aerial` of `cohort_tests.csv`), and next "
    "time zero the plate before each trial.",
    "late": "Since it changes with time, report the first and the last third separately (the rows `early` and `late` "
    "of `cohort_tests.csv`).",
    WITH_PERIOD: "Report the test with period in the model, which is the one in `cohort_tests.csv`.",
    CARRIED: "All subjects had the conditions in one order, so vary the order next time.",
    AT_THE_START: "It builds up over the first cycles, so report its time course, which is in `time_courses.csv`.",
}
_NO_SINGLE_PAIR = (
    "The test of all levels together is significant. Taken alone, this one difference "
    "would not be significant after a correction for multiple comparisons."
)
_ONE_ORDER = "It is significant, but all subjects had the conditions in one order"
_CAUSES = {
    "untimed": "It is significant, but drift could not be tested: that needs several cycles in a known order.",
    "start": "It is significant, but not clearly there when the recordings start, so it may build up with time.",
    "too few": "There are too few subjects: the test would miss even a very large difference.",
    CARRIED: f"{_ONE_ORDER}, and a drift that ran on from one recording to the next could give it.",
    "pauses": f"{_ONE_ORDER}, and they drift in its direction. Give each recording's `start_s` to see how far.",
    "same order": f"{_ONE_ORDER}, and they drift one way. Give each recording's `start_s` to see how far.",
} | {
    variant: f"It is significant {_UNDER['none']}, but not {_UNDER[variant]}. The two results do not clearly differ."
    for variant in ("adjusted", "aerial")
}


def cure(finding: Finding) -> str:
    return _CURES[finding.judgement.shift.variants[1]] if finding.judgement.shift else ""


def _of_shift(findings: Findings, shift: Shift, measure: str) -> str:
    levels, like = findings.cohort.measures[measure], max(map(abs, shift.differences))
    (first, second), words = shift.differences, findings.words.compared(shift.hypothesis)
    if (pair := pair_of(shift.hypothesis)) and first < 0:
        first, second = -first, -second
        words = findings.words.labels.contrast(f"{pair[1]} - {pair[0]}", shift.hypothesis.effect)
    return (
        f"The difference ({words}){findings.words.at(shift.node, levels.nodes)} is "
        f"{amount(first, levels.units, like)} {_UNDER[shift.variants[0]]}, but {amount(second, levels.units, like)} "
        f"{_UNDER[shift.variants[1]]}."
    )


def _of_holding(findings: Findings, finding: Finding) -> str:
    effect = finding.effect
    plate = f", {_UNDER['aerial']}" if effect.is_tested("aerial") else ""
    text = f"It is found {_UNDER['none']}{plate}, and {_UNDER['adjusted']}. It does not just build up with time."
    if follows_order(findings.design, effect.overall):
        return f"{text} A drift that ran on from one recording to the next would not give it."
    return f"{text} Period is allowed for." if effect.find(PERIOD, "none") and findings.design.has_periods else text


def largest_difference(findings: Findings, finding: Finding) -> str:
    """As in "It is 0.2 body weights higher in fast than in slow (95 % CI 0.1 to 0.3)"."""
    if finding.effect.largest is None:
        return ""
    result, node = finding.effect.largest
    place = findings.words.at(node, result.curve.size)
    lead = f"The difference is largest{place}, where {findings.words.measure(finding.measure)}" if place else "It"
    spans_zero = finding.is_significant and abs(result.difference[node]) < result.margin[node]
    size = findings.words.difference(result, node, findings.units(finding.measure), alone=spans_zero)
    among = ", which is the largest difference between any two levels" if finding.effect.pairs[1:] and not place else ""
    text = f"{lead} is {size}{among}."
    return f"{text} {_NO_SINGLE_PAIR}" if spans_zero else text


def not_found(findings: Findings, finding: Finding) -> str:
    result = finding.effect.result("none")
    if not result.rejected:
        return f"The difference is not significant ({p_value(result.p)})."
    return (
        f"The difference is significant by itself ({p_value(result.p)}), but not after the correction for "
        f"{finding.effect.family} measures (adjusted {p_value(result.p_adjusted)})."
    )


def against_margin(findings: Findings, finding: Finding) -> str:
    """What the equivalence tests say, if the measure has a margin."""
    if finding.margin is None:
        return ""
    margin = f"the margin of {amount(finding.margin, findings.units(finding.measure))}"
    if finding.equivalent:
        text = f"It is smaller than {margin}, and so too small to matter."
    else:
        text = f"It is not shown to be smaller than {margin}."
    if finding.drift_equivalent is None:
        return text
    return f"{text} Drift's share of it is {'' if finding.drift_equivalent else 'not shown to be '}within the margin."


def reason(findings: Findings, finding: Finding) -> str:
    judgement, subjects = finding.judgement, len(findings.design.subjects)
    if judgement.shift:
        return _of_shift(findings, judgement.shift, finding.measure)
    if judgement.verdict == HOLDS:
        return _of_holding(findings, finding)
    if judgement.verdict == NO_EFFECT:
        return f"{not_found(findings, finding)} {largest_difference(findings, finding)}".strip()
    if subjects < FEWEST_SUBJECTS:
        return f"A test across subjects needs at least {FEWEST_SUBJECTS} subjects, and this study has {subjects}."
    if judgement.cause == "untimed" and f"{finding.measure}_residual" in findings.cohort.measures:
        return (
            "The exponent says how persistent the changes from stride to stride are, and slow rises and falls within a "
            f"recording can raise it. `{finding.measure}_residual` in `cohort_tests.csv` is the test without those."
        )
    return _CAUSES.get(judgement.cause) or f"It was {finding.effect.result('none').note}."


def full_reason(findings: Findings, finding: Finding) -> str:
    parts = reason(findings, finding), against_margin(findings, finding), cure(finding)
    return findings.words.without_code(" ".join(filter(None, parts)))
