"""Test the Giessen report's premise that the knee's peak flexion rises with walking speed."""

import numpy as np
import pandas as pd

from gaitdrift.report.section import Claim, Section, Verdict
from gaitdrift.report.words import scope
from gaitdrift.stats.trends import fit_line
from gaitdrift.studies.giessen.source import CLAIM
from gaitdrift.waveforms.curves import RECORDING
from gaitdrift.waveforms.section import p_text
from gaitdrift.waveforms.statistics import bonferroni, paired_t

CITATION = "Fukuchi, Fukuchi & Duarte (2018). PeerJ 6:e4640 (data: figshare 5722711, CC BY 4.0)."


def speed_section(means: pd.DataFrame, trials: pd.DataFrame, caveat: str, alpha: float) -> Section:
    speeds = trials.drop_duplicates(RECORDING)[[*RECORDING, "speed_m_s"]]
    peaks = means[[*RECORDING, "max"]].merge(speeds, on=RECORDING, how="left")
    peaks["speed_m_s"] = pd.to_numeric(peaks.speed_m_s, errors="coerce")
    section = Section("Peak knee flexion and walking speed", citations=[CITATION])
    subjects = [rows for _, rows in peaks.dropna().groupby("subject") if rows.speed_m_s.nunique() > 1]
    deg_per_m_s = np.array([fit_line(rows.speed_m_s.to_numpy(), rows["max"].to_numpy()).slope for rows in subjects])
    test = paired_t(deg_per_m_s, np.zeros_like(deg_per_m_s))
    if np.isnan(test.t):
        reason = "Too few subjects have knee angles at two speeds."
        section.findings.append(reason)
        section.conclusion = reason
        section.claims.append(Claim(CLAIM, "rises", None, "partial data" if len(peaks) else "no data", reason))
        return section
    p, low, high = bonferroni(test.difference, test.standard_error, test.df, 1, alpha)
    found = (
        f"{test.difference:+.1f} deg per m/s ({100 * (1 - alpha):g} % CI {low:.1f} to {high:.1f}, {p_text(p)}); "
        f"it rises in {np.sum(deg_per_m_s > 0)} of {len(subjects)} subjects."
    )
    section.findings.append(f"Peak knee flexion{scope(caveat)} changes with speed by {found}")
    verdict: Verdict = "partial data" if caveat else "agrees" if low > 0 else "differs"
    obtained = "rises" if low > 0 else "falls" if high < 0 else "no clear change"
    note = f"{caveat.capitalize()}. " * bool(caveat) + f"The mean of the subjects' slopes is {found}"
    section.claims.append(Claim(CLAIM, "rises", obtained, verdict, note))
    holds = {"agrees": "holds", "differs": "does not hold"}.get(verdict, f"cannot be judged ({caveat})")
    section.conclusion = f"Its premise, that peak knee flexion rises with speed, {holds}. Its own data is not public."
    section.text(
        "A 2024 report from Justus Liebig University Giessen assumes this relation to tell which of its conditions was "
        "faster, but gives no number for it. Its data is not public, so the relation is tested here on that of "
        "Fukuchi et al., with the two legs averaged."
    )
    columns = {"subjects": ("max", "size"), "speed_m_s": ("speed_m_s", "mean"), "peak_deg": ("max", "mean")}
    table = peaks.groupby("condition").agg(**columns, sd_deg=("max", "std")).reset_index()
    section.table(table, "Peak knee flexion at each speed.")
    return section
