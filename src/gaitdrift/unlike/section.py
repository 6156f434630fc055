"""What the report says about recordings that are unlike the rest."""

import pandas as pd

from gaitdrift.report.section import Section
from gaitdrift.unlike.findings import DOUBTFUL


def unlike_section(findings: pd.DataFrame) -> Section:
    compared = "Each recording was compared with any others of this dataset."
    if findings.empty:
        compared += " None was found to be a mirror image of the rest, on another scale, or a copy."
    lines = [f"{row.recordings}: {row.message}" for row in findings.itertuples()]
    section = Section("Recordings unlike the rest", [compared, *lines])
    section.cautions += [line for line, status in zip(lines, findings.status, strict=True) if status == DOUBTFUL]
    if accepted := findings.recordings[findings.status != DOUBTFUL].tolist():
        section.analysed.append(f"Unlike the rest, but accepted by the study file: {'; '.join(accepted)}.")
    return section
