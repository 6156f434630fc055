"""What differs, and whether drift changes that. Each answer comes first, with one number to a clause."""

from collections.abc import Collection, Iterator
from itertools import groupby

import pandas as pd

from gaitdrift.cohort.design import FEWEST_SUBJECTS
from gaitdrift.cohort.hypotheses import follows_order
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.report.section import NO, UNKNOWN, YES, Answer
from gaitdrift.report.words import amount, capitalised, some
from gaitdrift.verdicts.findings import Finding, Findings
from gaitdrift.verdicts.judging import CANNOT_TELL, DEPENDS, HOLDS, NO_EFFECT, is_recorded_in_turn
from gaitdrift.verdicts.reasons import against_margin, cure, largest_difference, reason
from gaitdrift.verdicts.words import leading

_MOST_SENTENCES = 3


def _by_effect(chosen: list[Finding]) -> dict[str, list[Finding]]:
    return {name: list(own) for name, own in groupby(chosen, lambda each: each.name)}


def _names(findings: Findings, chosen: list[Finding]) -> list[str]:
    return list(dict.fromkeys(findings.words.measure(each.measure) for each in chosen))


def soundness(findings: Findings, recordings: int) -> Answer:
    """The page adds what the other sections have to say."""
    tests = [each.effect.result("none") for each in findings.effects if each.effect.is_tested("none")]
    missing = [name for at, name in enumerate(findings.design.subjects) if tests and not tests[0].entered[at]]
    subjects = counted(len(findings.design.subjects), "subject")
    lines = [f"The analysis covers {counted(recordings, 'recording')} of {subjects}."]
    if missing:
        named = ", ".join(missing[:6]) + (", ..." if missing[6:] else "")
        lines.append(f"The main test had to do without {counted(len(missing), 'subject')} ({named}).")
    return Answer("", lines)


def _within_subjects(comparisons: pd.DataFrame | None) -> pd.DataFrame:
    """Whether each comparison of one subject's conditions is significant, with a column a variant."""
    if comparisons is None or (tested := comparisons.dropna(subset="rejected")).empty:
        return pd.DataFrame()
    keys = ["subject", "condition_a", "condition_b", "plate", "side", "component"]
    return tested.assign(rejected=tested.rejected.astype(float)).pivot_table("rejected", keys, "variant")


def _largest_within(findings: Findings, measure: str) -> str:
    levels, conditions = findings.cohort.measures[measure], findings.cohort.conditions
    means = pd.DataFrame(levels.variants["none"], index=conditions).groupby(level=0).mean()
    node = int((means.max() - means.min()).to_numpy().argmax())
    size, place = amount(means[node].max() - means[node].min(), levels.units), findings.words.at(node, levels.nodes)
    higher, lower = (findings.words.labels.in_level(str(each)) for each in (means[node].idxmax(), means[node].idxmin()))
    return f"The difference is largest{place}, where it is {size} higher {higher} than {lower}."


def _differences_within(findings: Findings, within: pd.DataFrame) -> Answer:
    lines = []
    for name in leading(findings.cohort.measures, findings.settings.design.primary):
        own = within["none"][within.index.get_level_values("component") == name].dropna()
        if own.any():
            count = f"{own.sum():.0f} of {counted(len(own), 'comparison')}"
            measure = capitalised(findings.words.measure(name))
            lines.append(f"{measure} differs in {count}. {_largest_within(findings, name)}")
    who = "this subject" if len(findings.design.subjects) == 1 else "these subjects"
    limit = f"This says nothing about other people, since a test across subjects needs at least {FEWEST_SUBJECTS}."
    short = f"The conditions differ within {who}." if lines else f"No difference was found within {who}."
    what = ["Each comparison is between two conditions of one subject, for one foot where there are two."] * bool(lines)
    return Answer(short, [*lines[:_MOST_SENTENCES], *what, limit], "means")


def _of_difference(findings: Findings, finding: Finding) -> list[str]:
    where = findings.words.regions(finding.effect.result("none"))
    measure = capitalised(findings.words.measure(finding.measure))
    factor = findings.words.labels.effect(finding.name)
    if ":" in finding.name:
        opening = f"{measure} shows {factor.replace('the ', 'an ', 1)}{where}."
    else:
        opening = f"{measure} {'varies with' if finding.effect.overall.covariate else 'differs by'} {factor}{where}."
    lines = [opening, largest_difference(findings, finding)]
    if finding.margin is None and finding.is_slight:
        spread = amount(finding.effect.spread, findings.units(finding.measure))
        lines.append(f"That is slight, compared with an SD of {spread} over all subjects and cycles.")
    return [*filter(None, [*lines, against_margin(findings, finding)])]


def _of_nothing(findings: Findings, own: list[Finding]) -> list[str]:
    """What the leading measures' tests leave open."""
    first, effect = own[0], findings.words.labels.effect(own[0].name)
    measure = findings.words.measure(first.measure)
    if own[1:]:
        among = "None of the primary measures" if first.is_primary else "No measure"
        said = f"{among} was found to differ by {effect}. What follows is for {measure}."
    else:
        said = f"{capitalised(measure)} was not found to differ by {effect}."
    return [*filter(None, [said, reason(findings, first), against_margin(findings, first)])]


def _effect_answer(findings: Findings, own: list[Finding]) -> Answer:
    """It rests on the primary measures, if there are any: two families together would err twice as often."""
    deciding = [each for each in own if each.is_primary] or own
    significant = [each for each in own if each.is_significant]
    if any(each.is_significant for each in deciding):
        short, *lines = _of_difference(findings, significant[0])
        if also := _names(findings, significant[1:]):
            lines.append(f"{capitalised(some(also))} {'differ' if also[1:] else 'differs'} too.")
        return Answer(short, lines, verdict=YES)
    judged = [each for each in deciding if each.judgement.verdict != CANNOT_TELL]
    if not judged or deciding[0].judgement.cause == "too few":
        lines = [
            f"{capitalised(findings.words.effect(own[0].name))} could not be judged.",
            reason(findings, deciding[0]),
        ]
    else:
        lines = _of_nothing(findings, judged)
    if others := _names(findings, significant):
        differ = "differ" if others[1:] else "differs"
        lines.append(f"Of the other measures, {some(others)} {differ}, which is for another study to confirm.")
    is_open = others or not judged or deciding[0].judgement.cause == "too few"
    return Answer(lines[0], lines[1:], verdict=UNKNOWN if is_open else NO)


def effect_answers(findings: Findings) -> dict[str, Answer]:
    return {name: _effect_answer(findings, own) for name, own in _by_effect(findings.effects).items()}


def differences(findings: Findings, comparisons: pd.DataFrame | None) -> Answer:
    """The effects' answers as one. Beside an effect that was found, those that were not get one sentence."""
    if not findings.across_subjects:
        if "none" in (within := _within_subjects(comparisons)):
            return _differences_within(findings, within)
        why = (
            reason(findings, findings.effects[0])
            if findings.effects
            else "The dataset has only one condition and one group."
        )
        return Answer("Nothing could be compared.", [why], "means")
    answers, effects = effect_answers(findings), _by_effect(findings.effects)
    found, open_, absent = ([name for name in answers if answers[name].verdict == each] for each in (YES, UNKNOWN, NO))
    told = [*found, *open_] or absent[:1]
    words, unjudged = findings.words, [name for name in open_ if effects[name][0].judgement.cause == "too few"]
    if unjudged[1:]:  # one sentence will do for them all
        told = [name for name in told if name not in unjudged]
    lines = [" ".join([answers[name].short, *answers[name].lines]) for name in told]
    if unjudged[1:]:
        lines.append(f"There are too few subjects to judge {' or '.join(map(words.effect, unjudged))}.")
    if rest := [name for name in absent if name not in told]:
        lines.append(
            f"{capitalised(in_a_list(map(words.effect, rest)))} {'were' if rest[1:] else 'was'} not significant."
        )
    if not found:
        return Answer(f"No {'clear ' if open_ else ''}effect was found.", lines, "means")
    leads, several = [effects[name][0] for name in found], len(found) > 1
    verb = "have" if several else "has"
    if doubt := ", but see the last answer" * any(each.judgement.shift for each in leads):
        verb = f"{'seem' if several else 'seems'} to have"
    doubt = "" if findings.changes else doubt  # a session has other answers
    what = "only a slight effect" if all(each.is_slight for each in leads) else "an effect"
    on = f" on {names[0]}" if len(names := _names(findings, leads)) == 1 else ""
    return Answer(
        f"{capitalised(in_a_list(map(words.labels.effect, found)))} {verb} {what}{on}{doubt}.", lines, "means"
    )


def _about_order(findings: Findings, effects: Collection[str]) -> list[str]:
    """What the order of the recordings leaves open. Nothing else in the report repeats it."""
    design, stated = findings.design, findings.settings.condition_order
    if design.order is not None:
        if not any(follows_order(design, each.effect.overall) for each in findings.effects if each.name in effects):
            return []
        return [
            "All subjects had the conditions in one order, so a change during the pauses would look like an effect."
        ]
    if stated == "varied" or not any(is_recorded_in_turn(design, name) for name in effects):
        return []
    known = (
        "All subjects had the conditions in one order" if stated == "same" else "The order of the conditions is unknown"
    )
    return [
        f"{known}, so a change from one recording to the next, such as fatigue, could be mistaken for an effect. To "
        "test that, add the order of the recordings to your table or list of files, as a column `period` (1 for a "
        "subject's first)."
    ]


def _changes_within(findings: Findings, comparisons: pd.DataFrame) -> Answer:
    lines, changed = [], False
    for variant, words in (("adjusted", "With time in the model"), ("aerial", "With the plate's drift removed")):
        if len(own := comparisons[comparisons.variant == variant].dropna(subset="decision_changed")):
            decisions, regions = (int(own[name].astype(bool).sum()) for name in ("decision_changed", "regions_changed"))
            of_all = f"{decisions} of {counted(len(own), 'comparison')}"
            moved = f"the significant part of the cycle moves in {regions}"
            lines.append(f"{words}, significance is gained or lost in {of_all}, and {moved}.")
            changed |= bool(decisions)
    if not lines:
        return Answer("That cannot be told.", ["There are too few cycles to allow for time."], "cycles", UNKNOWN)
    of_plate = any(each.of_sensor > max(each.of_person, each.scatter) for each in findings.drifts.values())
    how, variant = ("with the plate's drift removed", "aerial") if of_plate else ("that allows for time", "adjusted")
    lines.append(f"Report the result {how} (the rows `{variant}` of `comparisons.csv`).")
    lines += _about_order(findings, [each.name for each in findings.effects])
    if changed or of_plate:
        return Answer("It may change the comparison within a subject.", lines, "cycles", UNKNOWN)
    return Answer("No, not for the comparisons within a subject.", lines, "cycles", NO)


def _verdict_lines(findings: Findings, name: str, own: list[Finding]) -> Iterator[str]:
    """A sentence for each verdict, starting with the leading measure's."""
    effect = capitalised(findings.words.effect(name))
    for place, verdict in enumerate(dict.fromkeys(each.judgement.verdict for each in own)):
        chosen = [each for each in own if each.judgement.verdict == verdict]
        names, why = some(_names(findings, chosen)), reason(findings, chosen[0])
        if verdict == HOLDS:
            yield (
                f"It holds for {names}."
                if place
                else f"{effect} is still there when drift is allowed for. That holds for {names}."
            )
        elif verdict == DEPENDS:
            yield f"{'It' if place else effect} depends on drift for {names}. {why}"
            yield cure(chosen[0])
        elif verdict == CANNOT_TELL:
            yield (
                f"For {names}, it is unclear. {why}"
                if place
                else f"It is not known whether drift made {findings.words.effect(name)} on {names}. {why}"
            )


def changes(findings: Findings, comparisons: pd.DataFrame | None) -> Answer:
    if not findings.across_subjects:
        if comparisons is not None and "none" in _within_subjects(comparisons):
            return _changes_within(findings, comparisons)
        return Answer("There is no conclusion to change.", [], verdict=UNKNOWN)
    said = [each for each in findings.effects if each.is_significant or each.judgement.shift]
    if not said:
        if all(each.judgement.verdict != NO_EFFECT for each in findings.effects):
            return Answer("There is no conclusion to change.", [], "verdicts", UNKNOWN)
        return Answer("No.", ["No effect was found, and drift was not seen to hide one."], "verdicts", NO)
    effects = _by_effect(said)
    lines = [line for name, own in effects.items() for line in _verdict_lines(findings, name, own)]
    lines += _about_order(findings, effects)
    verdicts = {each.judgement.verdict for each in said}
    if any(own[0].judgement.shift for own in effects.values()):
        short, verdict = "Yes, the effect depends on drift.", YES
    elif DEPENDS in verdicts:
        short, verdict = "Yes, for some measures.", YES
    elif verdicts == {HOLDS}:
        short, verdict = "No.", NO
    elif all(own[0].judgement.verdict == HOLDS for own in effects.values()):
        first = _names(findings, said)[0]
        short, verdict = f"Not for {first}, but for at least one other measure it is unclear.", UNKNOWN
    else:
        short, verdict = f"That cannot be told{' for every effect' if HOLDS in verdicts else ''}.", UNKNOWN
    return Answer(short, lines, "verdicts", verdict)
