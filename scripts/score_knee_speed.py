"""Test the Giessen report's premise that the knee's peak flexion rises with walking speed."""

import numpy as np
import pandas as pd

from gaitdrift.detrend import slopes
from gaitdrift.job import Job
from gaitdrift.report.section import Claim, Section, Verdict
from gaitdrift.waveforms.curves import RECORDING
from gaitdrift.waveforms.section import p_text
from gaitdrift.waveforms.statistics import bonferroni, paired_t

CITATION = "Fukuchi, Fukuchi & Duarte (2018). PeerJ 6:e4640 (data: figshare 5722711, CC BY 4.0)."


def describe(claim: str, peaks: pd.DataFrame, caveat: str, alpha: float) -> Section:
    section = Section("Peak knee flexion and walking speed", citations=[CITATION])
    subjects = [rows for _, rows in peaks.dropna().groupby("subject") if rows.speed_m_s.nunique() > 1]
    deg_per_m_s = np.array([slopes(rows.speed_m_s.to_numpy(), rows["max"].to_numpy()).slope for rows in subjects])
    test = paired_t(deg_per_m_s, np.zeros_like(deg_per_m_s))
    if np.isnan(test.t):
        reason = "Too few subjects have knee angles at two speeds."
        section.findings.append(reason)
        section.claims.append(Claim(claim, "rises", None, "partial data" if len(peaks) else "no data", reason))
        return section
    p, low, high = bonferroni(test.difference, test.standard_error, test.df, 1, alpha)
    found = (
        f"{test.difference:+.1f} deg per m/s ({100 * (1 - alpha):g} % CI {low:.1f} to {high:.1f}, {p_text(p)}); "
        f"it rises in {np.sum(deg_per_m_s > 0)} of {len(subjects)} subjects."
    )
    section.findings.append(f"Peak knee flexion{f' ({caveat})' * bool(caveat)} changes with speed by {found}")
    verdict: Verdict = "partial data" if caveat else "agrees" if low > 0 else "differs"
    obtained = "rises" if low > 0 else "falls" if high < 0 else "no clear change"
    note = f"{caveat.capitalize()}. " * bool(caveat) + f"The mean of the subjects' slopes is {found}"
    section.claims.append(Claim(claim, "rises", obtained, verdict, note))
    section.text(
        "The Giessen report infers its conditions' speeds from this relation, and gives no figure for it. Its own "
        "data is not public, so the relation is tested here on Fukuchi et al.'s, with the two legs averaged."
    )
    columns = {"subjects": ("max", "size"), "speed_m_s": ("speed_m_s", "mean"), "peak_deg": ("max", "mean")}
    table = peaks.groupby("condition").agg(**columns, sd_deg=("max", "std")).reset_index()
    section.table(table, "Peak knee flexion at each speed.")
    return section


def main(job: Job) -> None:
    speeds = job.load_table("trials").drop_duplicates(RECORDING)[[*RECORDING, "speed_m_s"]]
    peaks = job.load_table("means")[[*RECORDING, "max"]].merge(speeds, on=RECORDING, how="left")
    peaks["speed_m_s"] = pd.to_numeric(peaks.speed_m_s, errors="coerce")
    # A file that was published with NaN columns leaves the dataset whole; one that could not be read does not.
    unread = sum(not artifact.source_sha256 for artifact in job.load_each("read"))
    caveat = ", ".join(filter(None, [job.caveat, f"{unread} of the files unreadable" * bool(unread)]))
    describe(job.params["claim"], peaks, caveat, job.params["alpha"]).save(job.outputs["section"])
