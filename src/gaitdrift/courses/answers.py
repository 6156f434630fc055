"""What a session's report says of adaptation: how large it is, how fast, and how complete."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.cohort.design import FEWEST_SUBJECTS
from gaitdrift.cohort.hypotheses import MEAN
from gaitdrift.courses.changes import Changes
from gaitdrift.courses.epochs import FIRST, FROM_BASELINE, LAST, WITHIN
from gaitdrift.courses.fitting import NO_PLATEAU
from gaitdrift.courses.time_constants import BETWEEN_BLOCKS, BETWEEN_GROUPS
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.report.section import NO, UNKNOWN, YES, Answer
from gaitdrift.report.words import amount, capitalised, number, p_value, some
from gaitdrift.stats.time_courses import FEWEST_CYCLES, FLAT, LINE, TWO_EXPONENTIALS

HOW_LARGE, HOW_FAST, HOW_COMPLETE = "Does gait change within a block?", "How fast?", "How complete is the change?"
_EVIDENCE = "courses"
_NOT_JUDGED = "Without a clear change, that is not judged."
_NEARLY_BACK = 0.15  # of the change within the block


def _interval(changes: Changes, low: float, high: float, like: float | None = None) -> str:
    """As in "(95 % CI 25 to 86)"."""
    level = f"{100 * (1 - changes.settings.alpha):g} % CI"
    if np.isinf(low):
        return f"(its {level} is open)"
    if np.isinf(high):
        return f"({level} from {number(low, like)}, with no upper end)"
    return f"({level} {number(low, like)} to {number(high, like)})"


def _digits_of(value: float, low: float, high: float) -> float:
    """A number is given to the digits that its interval needs, and no more."""
    return min(max(abs(value), high - low), 2 * (high - low))


def _place(changes: Changes, row: Any) -> str:
    """As in "In the split block", or "In the split block of s01"."""
    whose = getattr(row, "subject", "") or getattr(row, "group", "")
    block = f"In the {changes.labels.level(row.condition)} block"
    return f"{block} of {changes.labels.level(whose, 'group')}" if whose else block


def _blocks(changes: Changes, rows: pd.DataFrame) -> str:
    """As in "the split and washout blocks"."""
    names = list(dict.fromkeys(map(changes.labels.level, rows.condition)))
    return f"the {in_a_list(names)} block{'s' * (len(names) > 1)}"


def _size(changes: Changes, row: Any) -> str:
    measure, units, sizes = (
        changes.labels.measure(row.measure),
        changes.measures[row.measure].units,
        changes.settings.epochs,
    )
    way = "rises" if row.difference > 0 else "falls"
    if not changes.across_subjects:
        return f"{_place(changes, row)}, the fit of {measure} {way} by {amount(abs(row.difference), units)}."
    low, high = sorted(np.sign(row.difference) * np.array([row.ci_low, row.ci_high]))
    like = _digits_of(row.difference, low, high)
    first, last = (amount(each, units, like) for each in changes.epoch_means(row))
    return (
        f"{_place(changes, row)}, {measure} goes from {first} in the first {counted(sizes.first, 'cycle')} to {last} "
        f"in the last {sizes.last}. That is a {'rise' if row.difference > 0 else 'fall'} of "
        f"{amount(abs(row.difference), units, like)} {_interval(changes, low, high, like)}."
    )


def _by_group(changes: Changes) -> Iterator[str]:
    tests = changes.tables["epoch_tests"]
    own = tests[(tests.kind == WITHIN) & (tests.effect != MEAN) & (tests.measure == changes.leading[0])]
    for effect, found in own[own.significant.astype(bool)].groupby("effect", sort=False):
        measure = changes.labels.measure(changes.leading[0])
        yield f"The change of {measure} in {_blocks(changes, found)} depends on {changes.labels.effect(str(effect))}."


def _not_significant(changes: Changes, row: Any) -> str:
    text, adjusted = "That is the clearest change, and it is not significant", f"(adjusted {p_value(row.p_adjusted)})."
    if row.p >= changes.settings.alpha:
        return f"{text} {adjusted}"
    cure = "" if changes.settings.design.primary else " Primary measures, in `design.primary`, need less correction."
    return f"{text} once the number of measures and blocks is allowed for {adjusted}{cure}"


def _which_change(changes: Changes) -> str:
    """A sentence for each measure that is told of, with all the blocks in which it changes."""
    sentences = []
    for name in dict.fromkeys(row.measure for row in changes.told):
        own = changes.within[(changes.within.measure == name) & changes.within.significant]
        sentences.append(f"{capitalised(changes.labels.measure(name))} changes within {_blocks(changes, own)}.")
    return " ".join(sentences)


def how_large(changes: Changes) -> Answer:
    if changes.within.empty:
        why = f"A block needs more cycles than its first epoch has, and {FEWEST_CYCLES} for a time course."
        return Answer("That cannot be told.", [why], _EVIDENCE, UNKNOWN, HOW_LARGE)
    lead, within = changes.leading[0], changes.within[changes.within.measure == changes.leading[0]]
    measure, lines = changes.labels.measure(lead), [_size(changes, row) for row in changes.told]
    if changes.told:
        short, verdict = (
            f"Yes. {_which_change(changes)}",
            YES,
        )
    else:
        short, verdict = f"No clear change of {measure} was found.", UNKNOWN if changes.changing else NO
        for row in within.nlargest(1, "clear").itertuples() if changes.across_subjects else ():
            lines += [_size(changes, row), _not_significant(changes, row)]
            verdict = UNKNOWN if row.p < changes.settings.alpha else verdict
    if any(changes.measures[row.measure].source for row in changes.told):
        lines.append("Asymmetry is the right foot's value minus the left's.")
    lines += _by_group(changes)
    if others := [name for name in changes.changing if name not in {row.measure for row in changes.told}]:
        named = capitalised(some([changes.labels.measure(name) for name in others]))
        lines.append(f"{named} {'change' if others[1:] else 'changes'}{' too' if changes.told else ''}.")
    if not changes.across_subjects:
        lines.append(f"That says nothing of other people: a test across subjects needs at least {FEWEST_SUBJECTS}.")
    return Answer(short, lines, _EVIDENCE, verdict, HOW_LARGE)


def _speed(changes: Changes, fit: Any) -> str:
    opening = f"{_place(changes, fit)}, {changes.labels.measure(fit.measure)}"
    if fit.shape == FLAT:
        return f"{opening} has no time course that can be told from a flat one."
    if fit.shape == LINE:
        return f"{opening} changes along a line, which has no time constant."
    slow = (
        f"a slow one of {number(fit.slow_tau_cycles)} cycles" if np.isfinite(fit.slow_tau_cycles) else "a steady drift"
    )
    two = f"a fast process with a time constant of {number(fit.fast_tau_cycles)} cycles, and {slow}"
    if fit.shape == TWO_EXPONENTIALS and not np.isfinite(fit.tau_high):
        return f"{opening} has {two}."
    if fit.tau_cycles <= 1:
        return f"{opening} changes within the first cycle or two, which is too fast for a time constant."
    seconds = f", or {number(fit.tau_s)} s" if np.isfinite(fit.tau_s) else ""
    interval = _interval(changes, fit.tau_low, fit.tau_high)
    single = f"{opening} has a time constant of {number(fit.tau_cycles)} cycles {interval}{seconds}."
    return f"{single} It is fitted better still by {two}." if fit.shape == TWO_EXPONENTIALS else single


def _compared(changes: Changes) -> Iterator[str]:
    """The clearest difference between two time constants of the leading measure, of each kind."""
    tests, level = changes.tables["time_constant_tests"], changes.labels.level
    measure = changes.labels.measure(changes.leading[0])
    for kind in (BETWEEN_BLOCKS, BETWEEN_GROUPS):
        is_bounded = (tests.ci_low > 0) & (tests.ci_high < np.inf)
        own = tests[(tests.measure == changes.leading[0]) & (tests.kind == kind) & is_bounded]
        for row in own.sort_values("p").head(1).itertuples():
            in_block, of_group = (
                f"in the {level(row.against_condition)} block",
                f"of {level(row.against_group or '', 'group')}",
            )
            against = in_block if kind == BETWEEN_BLOCKS else of_group
            if row.significant:
                ratio = f"{number(row.ratio)} times that {against} {_interval(changes, row.ci_low, row.ci_high)}"
                yield f"{_place(changes, row)}, the time constant of {measure} is {ratio}."
            else:
                yield f"The time constant of {measure} was not found to differ {kind}."


def how_fast(changes: Changes) -> Answer:
    fits = [fit for row in changes.told for fit in changes.fits_of(row)]
    if not fits:
        why = [f"A time course needs {FEWEST_CYCLES} cycles or more."] if changes.told else []
        return Answer("That cannot be told." if why else _NOT_JUDGED, why, question=HOW_FAST)
    lines = [*(_speed(changes, fit) for fit in fits), *_compared(changes)]
    if not (taus := sorted(fit.tau_cycles for fit in fits if np.isfinite(fit.tau_high) and fit.tau_cycles > 1)):
        return Answer("No time constant could be found.", lines, _EVIDENCE, question=HOW_FAST)
    span = " to ".join(dict.fromkeys(map(number, (taus[0], taus[-1]))))
    lines.append("After one time constant, 63 % of a change is over, and after three, 95 %.")
    short = f"About two thirds of the change is over after {span} cycles"
    short += ", depending on the measure and the block." if taus[1:] else "."
    return Answer(short, lines, _EVIDENCE, question=HOW_FAST)


def _plateau(changes: Changes, fit: Any) -> str:
    opening, units = (
        f"{_place(changes, fit)}, {changes.labels.measure(fit.measure)}",
        changes.measures[fit.measure].units,
    )
    if fit.note == NO_PLATEAU:
        return f"{opening} has not levelled off after {fit.cycles:.0f} cycles: {NO_PLATEAU}."
    like = _digits_of(fit.plateau, fit.plateau_low, fit.plateau_high)
    scale = " from baseline" if changes.settings.baseline else ""
    interval = _interval(changes, fit.plateau_low, fit.plateau_high, like)
    return f"{opening} levels off at {amount(fit.plateau, units, like)}{scale} {interval}."


def _from_baseline(changes: Changes, row: Any) -> dict[str, Any]:
    """The tests against baseline of a measure's epochs in a block."""
    tests = changes.mean_tests
    own = tests[(tests.kind == FROM_BASELINE) & (tests.measure == row.measure) & (tests.condition == row.condition)]
    return {str(each.epoch): each for each in own.itertuples()}


def _left_over(changes: Changes, row: Any) -> Iterator[str]:
    """What the last epoch has kept of the first one's departure from baseline."""
    epochs = _from_baseline(changes, row)
    if FIRST not in epochs or LAST not in epochs:
        return
    first, last = epochs[FIRST], epochs[LAST]
    like = _digits_of(last.difference, last.ci_low, last.ci_high)
    size = amount(last.difference, changes.measures[row.measure].units, like)
    interval = _interval(changes, last.ci_low, last.ci_high, like)
    text = f"In the last {changes.settings.epochs.last} cycles it is {size} from baseline {interval}"
    if first.significant and (share := last.difference / first.difference) < 1:
        text += f", so {100 * (1 - max(share, 0)):.0f} % of the difference at the start has gone"
        text += " and it has changed sides" if share < 0 and last.significant else ""
    yield f"{text}."


def how_complete(changes: Changes) -> Answer:
    fits = {row: [fit for fit in changes.fits_of(row) if fit.shape != FLAT] for row in changes.told}
    if not any(fits.values()):
        return Answer("That cannot be told." if changes.told else _NOT_JUDGED, [], question=HOW_COMPLETE)
    lines = []
    for row, own in fits.items():
        lines += [*(_plateau(changes, fit) for fit in own), *_left_over(changes, row)] if own else []
    if not changes.settings.baseline:
        lines.append("To see how much of a change is left at the end, name a block as `baseline` in the study file.")
    still = [fit.note == NO_PLATEAU for own in fits.values() for fit in own]
    short = (
        "It has not levelled off" if all(still) else "Not every change levels off" if any(still) else "It levels off"
    )
    ends = [_from_baseline(changes, row).get(LAST) for row in fits]
    if all(
        each and abs(each.difference) < _NEARLY_BACK * abs(row.difference) for each, row in zip(ends, fits, strict=True)
    ):
        short += ", and gait ends close to its baseline"
    short += "."
    return Answer(short, lines, _EVIDENCE, question=HOW_COMPLETE)


def adaptation(changes: Changes) -> list[Answer]:
    return [how_large(changes), how_fast(changes), how_complete(changes)]
