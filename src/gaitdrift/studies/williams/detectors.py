"""Hold the published and the running detector against force, and against what Williams et al. say of theirs."""

import numpy as np
import pandas as pd

from gaitdrift.accelerometer.scoring import accuracy, accuracy_table
from gaitdrift.report.section import Claim, Section, judge, judge_error
from gaitdrift.report.words import scope

CONTACT_OVER_STEP = 267.3 / 359.56  # Williams et al., Table 1
AT_THE_EVENT_MS = 20  # two samples at the paper's rate
ALCANTARA = "Alcantara et al. (2022), PeerJ 12752: the recordings."


def _claims(published: pd.DataFrame, caveat: str) -> list[Claim]:
    errors, ratios = accuracy(published), published.contact_time_s / published.step_time_s
    note = "Williams et al., Methods; they did not test it. Here against force, on another runner and at the sacrum."
    return [
        judge_error(
            f"Published detector: delay after {words} (ms)", bias_ms, AT_THE_EVENT_MS, partial=caveat, note=note
        )
        for words, bias_ms in (
            ("foot strike", errors.initial_contact_bias_ms),
            ("toe off", errors.final_contact_bias_ms),
        )
    ] + [
        judge(
            "Published detector: contact time over step time",
            round(CONTACT_OVER_STEP, 3),
            ratios.mean(),
            0.02,
            partial=caveat,
            note="The ratio of two means in Table 1. The detector gives this ratio whatever the runner does. "
            f"From the force it is {(published.true_contact_time_s / published.true_step_time_s).mean():.2f} here.",
        )
    ]


def _findings(published: pd.DataFrame, held_out: pd.DataFrame, caveat: str) -> list[str]:
    old, new = accuracy(published), accuracy(held_out)
    ratios = published.contact_time_s / published.step_time_s
    old_r, new_r = (rows.contact_time_s.corr(rows.true_contact_time_s) for rows in (published, held_out))
    sentences = [
        f"The detector of Williams et al. finds {old.found:.0f} of the {old.contacts:.0f} contacts that the force "
        f"shows{scope(caveat)}, and its step times have a mean error of {old.step_time_mae_ms:.0f} ms. But it puts "
        f"foot strike {old.initial_contact_bias_ms:.0f} ms late, and toe-off {old.final_contact_bias_ms:.0f} ms late.",
        f"Its contact time is always close to {ratios.mean():.2f} of the step time (SD {ratios.std():.2f}), and says "
        f"little about the true contact time (r = {old_r:.2f}).",
    ]
    if len(held_out):
        sentences.append(
            f"gaitdrift's own running detector has a mean absolute error of {new.initial_contact_mae_ms:.0f} ms for "
            f"foot strike and {new.final_contact_mae_ms:.0f} ms for toe-off (r = {new_r:.2f} for contact time), in "
            "trials that were not used to tune it. This is one runner, with a sensor on the sacrum."
        )
    return sentences


def detectors_section(errors: pd.DataFrame, caveat: str) -> tuple[Section, pd.DataFrame]:
    """From the table of contact errors. Also returns each detector's accuracy."""
    errors = errors.assign(trials=np.where(errors.condition.astype(int) % 2, "tuning", "held out"))
    published = errors.query("detector == 'published'")
    held_out = errors.query("detector == 'auto' and trials != 'tuning'")
    both = pd.concat([errors, errors.assign(trials="all")])
    summary = both.groupby(["detector", "trials"]).apply(accuracy, include_groups=False)

    section = Section("The detectors against force", _findings(published, held_out, caveat), citations=[ALCANTARA])
    section.claims = _claims(published, caveat)
    old = accuracy(published)
    section.conclusion = (
        f"Against force on another runner, its detector gives step times to {old.step_time_mae_ms:.0f} ms, and puts "
        f"foot strike {old.initial_contact_bias_ms:.0f} ms late and toe off {old.final_contact_bias_ms:.0f} ms."
    )
    section.headlines = {
        f"held-out {event} contact error (ms)": accuracy(held_out)[f"{event}_contact_mae_ms"]
        for event in ("initial", "final")
    }
    section.text(
        "True contacts are where the force is above 0.05 body weights. Here “auto” is the running detector; "
        "its settings were chosen on the odd-numbered trials. The source low-passed the acceleration at 20 Hz and set "
        "its negative vertical values to zero."
    )
    section.table(
        accuracy_table(summary),
        "Mean absolute error, with the mean error in brackets. The ends of each trial are left out.",
    )
    section.figure("contact_errors", "Both detectors against force, in all trials.")
    return section, summary.reset_index()
