"""What to do next: where to cut, and how many cycles and subjects to record."""

import json
import math
from collections.abc import Iterator

import numpy as np

from gaitdrift.report.words import capitalised, duration
from gaitdrift.verdicts.drifting import leading_drifts, settled
from gaitdrift.verdicts.findings import Findings
from gaitdrift.verdicts.planning import (
    MOST_CYCLES,
    MOST_SUBJECTS,
    POWER,
    STABLE_SHARE,
    cycles_needed,
    subjects_to_repeat,
)
from gaitdrift.verdicts.settling import SETTLES, SHORTEST_S, TOO_SHORT, UNSETTLED

_WHY_A_RANGE = " The lower number takes the effect as it seems here, and the higher allows for its being smaller."
_OF_SESSIONS = (
    "Where gait changes within a block, the mean of the whole block depends on how long the block was. So report the "
    "epochs (`epochs.csv` and `epoch_tests.csv`) and the time constants (`time_courses.csv`)."
)


def _of_settling(findings: Findings) -> Iterator[str]:
    table = findings.settling
    if table.empty:
        return
    whole, each = table.iloc[-1], table[table.subject != ""]
    if whole.state == TOO_SHORT:
        yield f"Recordings of under {SHORTEST_S / 60:g} minutes, like these, cannot show whether gait had settled."
    elif whole.state == SETTLES:
        start_s, end_s = findings.settings.window_s or (0, None)
        start_s = start_s or 0
        cut_s = 10 * math.ceil(min(whole.ci_high, max(whole.settled_s, start_s + whole.length_s / 2)) / 10)
        window = json.dumps([cut_s, end_s])
        yield f"{settled(findings)} To leave that part out, add `window_s: {window}` to the dataset."
        if (start_s + each.length_s < cut_s).any() or len(each) < len(findings.cohort.units):
            yield "Recordings that end before then must go under `exclude`."
    elif whole.state == UNSETTLED:
        yield (
            f"{capitalised(findings.words.measure(whole.measure))} has not settled after "
            f"{duration(whole.length_s, 's')}, so cutting the start would not help."
        )
    elif (each.state == SETTLES).mean() > 3 * findings.settings.alpha:
        yield "Some recordings settle, but not the cohort as a whole. `settling.csv` says which, and when."
    else:
        yield "No warm-up phase was found at the start of the recordings, so nothing needs cutting."


def _of_cycles(findings: Findings) -> Iterator[str]:
    """The mean of a measure that drifts has no one value for more cycles to approach, so that gets no advice."""
    for name in list(findings.drifts)[:1] or list(findings.cohort.measures)[:1]:
        if name in leading_drifts(findings):
            return
        levels = findings.cohort.measures[name]
        needed, measure = cycles_needed(levels), findings.words.measure(name)
        stable = f"precise to {100 * STABLE_SHARE:g} % of its {'range' if levels.nodes > 1 else 'size'}"
        if np.isinf(needed):
            yield (
                f"{capitalised(measure)} rises and falls over long stretches. So even {MOST_CYCLES:,} cycles may not "
                f"give its long-run mean, {stable}."
            )
        elif np.isfinite(needed):
            recorded = (levels.cycles / levels.series.clip(1))[levels.series > 0]
            here = " to ".join(dict.fromkeys(f"{each:.0f}" for each in (recorded.min(), recorded.max())))
            has_feet = findings.cohort.cycle_name == "stance" and (levels.series > 1).any()
            of_a_foot = " of each foot" if has_feet else ""
            enough = f"it takes {needed:.0f} cycles to get a mean of {measure} that is {stable}"
            yield f"{capitalised(enough)}. These recordings have {here}{of_a_foot}."


def _of_subjects(findings: Findings) -> Iterator[str]:
    told = set()
    for each in findings.effects:
        if each.name in told or not (needed := subjects_to_repeat(each)):
            continue
        told.add(each.name)
        counts = dict.fromkeys(f"{count:.0f}" if np.isfinite(count) else f"over {MOST_SUBJECTS:,}" for count in needed)
        repeat = f"a repeat of the study needs {' to '.join(counts)} subjects in all"
        found = f"{findings.words.effect(each.name)} on {findings.words.measure(each.measure)}"
        yield f"For {100 * POWER:.0f} % power, {repeat} to find {found} again.{_WHY_A_RANGE * (len(counts) > 1)}"


def advice(findings: Findings) -> list[str]:
    if findings.changes:
        lines = [_OF_SESSIONS]
    else:
        lines = [*_of_settling(findings), *_of_cycles(findings), *_of_subjects(findings)]
    return [*lines, "`methods.md` has a methods paragraph for this analysis, with its references."]
