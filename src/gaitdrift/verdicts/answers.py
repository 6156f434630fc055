"""What differs, and whether drift changes that. Each answer comes first, with one number to a clause."""

from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from gaitdrift.cohort.design import FEWEST_SUBJECTS
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.report.section import NO, UNKNOWN, YES, Answer
from gaitdrift.report.words import amount, capitalised, some
from gaitdrift.verdicts.findings import Finding, Findings
from gaitdrift.verdicts.judging import CANNOT_TELL, DEPENDS, HOLDS
from gaitdrift.verdicts.words import effect_name, leading

_MOST_SENTENCES = 3


def _by_effect(chosen: list[Finding]) -> dict[str, list[Finding]]:
    return {name: list(own) for name, own in groupby(chosen, lambda each: each.name)}


def _names(findings: Findings, chosen: list[Finding]) -> list[str]:
    return list(dict.fromkeys(findings.words.measure(each.measure) for each in chosen))


def soundness(findings: Findings, recordings: int) -> Answer:
    """The page adds what the other sections have to say."""
    tests = [each.effect.result("none") for each in findings.effects if each.effect.is_tested("none")]
    missing = [name for at, name in enumerate(findings.design.subjects) if tests and not tests[0].entered[at]]
    lines = [f"{counted(recordings, 'recording')} of {counted(len(findings.design.subjects), 'subject')} went in."]
    if missing:
        named = ", ".join(missing[:6]) + (", ..." if missing[6:] else "")
        lines.append(f"The main test lacks {counted(len(missing), 'subject')} ({named}).")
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
    return f"At most,{place}, it is {size} higher in {means[node].idxmax()} than in {means[node].idxmin()}."


def _differences_within(findings: Findings, within: pd.DataFrame) -> Answer:
    lines = []
    for name in leading(findings.cohort.measures):
        own = within["none"][within.index.get_level_values("component") == name].dropna()
        if own.any():
            count = f"{own.sum():.0f} of {counted(len(own), 'comparison')}"
            measure = capitalised(findings.words.measure(name))
            lines.append(f"{measure} differs in {count}. {_largest_within(findings, name)}")
    who = "this subject" if len(findings.design.subjects) == 1 else "these subjects"
    limit = f"That says nothing of other people: a test across subjects needs {FEWEST_SUBJECTS} in each condition."
    short = f"The conditions do, in {who}." if lines else f"Nothing was found in {who}."
    return Answer(short, [*lines[:_MOST_SENTENCES], limit], "means")


def _of_difference(findings: Findings, finding: Finding) -> str:
    words, overall = findings.words, finding.effect.result("none")
    measure = capitalised(words.measure(finding.measure))
    text = f"{measure} differs by {effect_name(finding.name)}{words.regions(overall)}."
    if finding.effect.largest is None:
        return text
    (result, node), nodes = finding.effect.largest, overall.curve.size
    lead = f"At most, at {100 * node / (nodes - 1):.0f} %, it" if nodes > 1 else "It"
    return f"{text} {lead} is {words.difference(result, node, findings.units(finding.measure))}."


def differences(findings: Findings, comparisons: pd.DataFrame | None) -> Answer:
    if not findings.across_subjects:
        if "none" in (within := _within_subjects(comparisons)):
            return _differences_within(findings, within)
        why = findings.reason(findings.effects[0]) if findings.effects else "There are no two conditions or groups."
        return Answer("Nothing could be compared.", [why], "means")
    effects, lines, found, others, doubts = _by_effect(findings.effects), [], [], [], []
    for name, own in effects.items():
        verdict, sentence = _of_effect(findings, name, own)
        significant = [each for each in own if each.is_significant]
        if verdict == YES:
            found.append(significant[0])
            lines.append(sentence)
            others += significant[1:]
        elif significant:
            doubts.append(sentence)
    if also := _names(findings, others):
        lines.append(f"{capitalised(some(also))} {'differ' if also[1:] else 'differs'} too.")
    lines += doubts
    if not_found := [name for name, own in effects.items() if not any(each.is_significant for each in own)]:
        lines.append(f"No measure was found to differ by {' or by '.join(map(effect_name, not_found))}.")
    if not found:
        return Answer(f"No {'clear ' if doubts else ''}effect was found.", lines, "means")
    factors = capitalised(in_a_list(effect_name(each.name) for each in found))
    if any(each.judgement.shift for each in found):
        return Answer(f"{factors} {'seem' if found[1:] else 'seems'} to have an effect.", lines, "means")
    return Answer(f"{factors} {'have' if found[1:] else 'has'} an effect.", lines, "means")


def _changes_within(findings: Findings, comparisons: pd.DataFrame) -> Answer:
    lines, changed = [], False
    for variant, words in (("adjusted", "Allowing for time"), ("aerial", "Removing the plate's drift")):
        if len(own := comparisons[comparisons.variant == variant].dropna(subset="decision_changed")):
            decisions, regions = (int(own[name].astype(bool).sum()) for name in ("decision_changed", "regions_changed"))
            of_all = f"{decisions} of {counted(len(own), 'comparison')}"
            lines.append(f"{words} changes the outcome of {of_all}, and the significant regions of {regions}.")
            changed |= bool(decisions)
    if not lines:
        return Answer("That cannot be told.", ["There are too few cycles to allow for time."], "cycles", UNKNOWN)
    of_plate = any(each.of_sensor > max(each.of_person, each.scatter) for each in findings.drifts.values())
    lines.append(f"Report the variant `{'aerial' if of_plate else 'adjusted'}` of `comparisons.csv`.")
    lines += filter(None, [findings.order_caution(each.name) for each in findings.effects[:1]])
    if changed or of_plate:
        return Answer("It may, within a subject.", lines, "cycles", UNKNOWN)
    return Answer("Not within a subject.", lines, "cycles", NO)


def _verdict_lines(findings: Findings, name: str, own: list[Finding]) -> Iterator[str]:
    """A sentence for each verdict, starting with the leading measure's."""
    effect = f"The effect of {effect_name(name)}"
    for place, verdict in enumerate(dict.fromkeys(each.judgement.verdict for each in own)):
        chosen = [each for each in own if each.judgement.verdict == verdict]
        names, why = some(_names(findings, chosen)), findings.reason(chosen[0])
        if verdict == HOLDS:
            yield f"It holds for {names}." if place else f"{effect} holds for {names}: report it from all cycles."
        elif verdict == DEPENDS:
            yield f"It depends on drift for {names}." if place else f"{effect} depends on drift for {names}. {why}"
            yield chosen[0].cure
        elif verdict == CANNOT_TELL:
            yield f"For {names} it cannot be told." if place else f"{effect} on {names} cannot be judged. {why}"


def changes(findings: Findings, comparisons: pd.DataFrame | None) -> Answer:
    if not findings.across_subjects:
        if comparisons is not None and "none" in _within_subjects(comparisons):
            return _changes_within(findings, comparisons)
        return Answer("There is no conclusion to change.", [], verdict=UNKNOWN)
    said = [each for each in findings.effects if each.is_significant or each.judgement.shift]
    said = [each for each in said if not findings.may_be_chance(each.name)]
    if not said:
        return Answer("No.", ["No clear effect was found, and drift was not seen to hide one."], "verdicts", NO)
    effects = _by_effect(said)
    lines = [line for name, own in effects.items() for line in _verdict_lines(findings, name, own)]
    lines += dict.fromkeys(filter(None, map(findings.order_caution, effects)))
    main = {own[0].judgement.verdict for own in effects.values()}
    if DEPENDS in main:
        short, verdict = "Yes.", YES
    elif any(each.judgement.shift for each in said):
        short, verdict = "Only for some measures.", YES
    elif main == {HOLDS}:
        short, verdict = "No.", NO
    else:
        short, verdict = f"That cannot be told{' for every effect' if HOLDS in main else ''}.", UNKNOWN
    return Answer(short, lines, "verdicts", verdict)


def _of_effect(findings: Findings, name: str, own: list[Finding]) -> tuple[str, str]:
    """Whether an effect was found, and a sentence that says so."""
    significant, effect = [each for each in own if each.is_significant], effect_name(name)
    if not any(each.effect.is_tested("none") for each in own):
        return UNKNOWN, f"The effect of {effect} could not be tested. {findings.reason(own[0])}"
    if not significant:
        return NO, f"No measure was found to differ by {effect}."
    if findings.may_be_chance(name):
        share = f"{len(significant)} of {len(own)} measures"
        return UNKNOWN, f"{capitalised(effect)} shows in only {share}, which may be chance."
    return YES, _of_difference(findings, significant[0])


def answer_table(findings: Findings, drift: Answer, conclusion: Answer) -> pd.DataFrame:
    """answers.csv: a row for each effect, one on drift, and one on whether drift changes the conclusion."""
    rows = [("effect", name, *_of_effect(findings, name, own)) for name, own in _by_effect(findings.effects).items()]
    for question, answer in (("drift", drift), ("conclusion", conclusion)):
        rows.append((question, "", answer.verdict, " ".join([answer.short, *answer.lines]).replace("`", "")))
    return pd.DataFrame(rows, columns=["question", "effect", "answer", "sentence"])
