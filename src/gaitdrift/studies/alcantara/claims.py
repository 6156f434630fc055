"""What Alcantara says of drift and its removal, held against what is found here."""

import numpy as np
import pandas as pd

from gaitdrift.report.section import Section, judge, judge_error
from gaitdrift.report.words import scope
from gaitdrift.studies.alcantara.example import PAPER_DRIFT_N, THRESHOLD_N, Example
from gaitdrift.studies.alcantara.recovery import HEADINGS

LONGER_S, LONGER_PERCENT = 0.04, 17.0  # Alcantara 2019, caption of Figure 1
TOLERANCE_N = 3.0
CITATION = "Fukuchi et al. (2017). Treadmill running dataset RBDS (figshare 4543435, CC BY 4.0)."
OWN_TOLERANCE = "Alcantara gives no number, so the tolerance is gaitdrift's."


def dryft_section(example: Example, errors: list[pd.Series]) -> Section:
    """`errors` holds the row of known_drift.csv, if the added drift is known."""
    steps = example.at_paper_drift & np.isfinite(example.contact_before_s)
    before_s, after_s = example.contact_before_s[steps].mean(), example.contact_after_s[steps].mean()
    longer_s, longer_percent = before_s - after_s, 100 * (before_s / after_s - 1)
    flights = example.mid_flights
    before_n, after_n = (flights.means(force).mean() for force in (example.raw_n, example.raw_n - example.drift_n))

    section = Section("Alcantara's Figure 1, remade")
    section.findings.append(
        f"With contacts found at a fixed threshold of {THRESHOLD_N:g} N, a drift of {PAPER_DRIFT_N:g} N lengthens "
        f"contact time by {longer_s:.3f} s ({longer_percent:.0f} %). Alcantara reports about {LONGER_S} s "
        f"({LONGER_PERCENT:g} %). In the middle of flight, where the force should be zero, it averages "
        f"{before_n:.1f} N before the drift is removed and {after_n:.2f} N after."
    )
    section.figure("figure1", "Figure 1, from the paper's caption and the package's sample. Force is unfiltered.")
    note = (
        f"The paper's value is approximate, and it names neither its threshold nor its trial. Here {THRESHOLD_N:g} N, "
        f"and the {steps.sum()} steps with about {PAPER_DRIFT_N:g} N of drift."
    )
    longer = f"Figure 1: {PAPER_DRIFT_N:g} N of drift lengthens contact time"
    section.claims = [
        judge(f"{longer} (s)", LONGER_S, longer_s, 0.005, note=note),
        # The same half of a last digit, as a share of the published value.
        judge(f"{longer} (%)", LONGER_PERCENT, longer_percent, LONGER_PERCENT * 0.005 / LONGER_S, note=note),
        judge_error("Mid-aerial force is zero after drift removal (mean, N)", after_n, 0.1, note=OWN_TOLERANCE),
    ]
    note = OWN_TOLERANCE if errors else "The added drift is unknown without the file of fukuchi2017."
    for method in ("spline", "stepwise"):
        error_n = errors[0][f"{method}_rms_n"] if errors else None
        section.claims.append(
            judge_error(f"Nonlinear drift is removed ({method}, RMS error, N)", error_n, 1.5, note=note)
        )
    holds = "does not hold" if any(each.verdict == "differs" for each in section.claims[2:]) else "holds"
    section.conclusion = f"Its main conclusion, that a plate's drift can be measured in flight and removed, {holds}."
    if section.claims[0].verdict == "differs":
        section.conclusion += (
            f" Drift lengthens contact time by {longer_percent:.0f} % here and by {LONGER_PERCENT:g} % in its figure, "
            "whose threshold and trial it does not name."
        )
    return section


def added_drifts_section(table: pd.DataFrame) -> Section:
    worst = table.max(numeric_only=True)
    section = Section("Simulated drifts added to a real trial", citations=[CITATION])
    section.findings.append(
        f"{len(table)} simulated drifts of up to {worst.size_n:.0f} N were added to this trial. A spline through the "
        f"flight phases recovers each with an RMS error of at most {worst.spline_rms_n:.2f} N. With one correction "
        f"for each step, the error is at most {worst.stepwise_rms_n:.1f} N."
    )
    caption = "The error of each method, after subtracting the drift that it finds in the trial as recorded."
    section.table(table.rename(columns=HEADINGS | {"size_n": "size (N)"}), caption)
    note = f"{OWN_TOLERANCE} Simulated drifts on a real trial."
    claim = "Alcantara: drifts of other shapes are removed (largest RMS error of the spline, N)"
    section.claims.append(judge_error(claim, worst.spline_rms_n, TOLERANCE_N, note=note))
    section.conclusion = f"Simulated drifts of other shapes are recovered to within {worst.spline_rms_n:.2f} N."
    return section


def known_drift_section(table: pd.DataFrame, caveat: str) -> Section:
    worst = table.max(numeric_only=True)
    section = Section("The drift that was put in, and the drift that was found")
    section.findings.append(
        f"A known drift of up to {worst.largest_drift_n:.0f} N was added to the force{scope(caveat)}. A spline through "
        f"the unloaded phases recovers it with an RMS error of at most {worst.spline_rms_n:.2f} N. With one correction "
        f"for each step the error is at most {worst.stepwise_rms_n:.2f} N, and with one straight line "
        f"{worst.line_rms_n:.1f} N."
    )
    section.figure("known_drift", "The known drift of the vertical force, each estimate of it, and their errors.")
    section.table(table.rename(columns=HEADINGS), "The error of each estimate, over the whole recording.")
    return section
