"""What the report says about recordings that are unlike the rest."""

import pandas as pd

from gaitdrift.report.section import Section
from gaitdrift.unlike.findings import DOUBTFUL


def unlike_section(findings: pd.DataFrame) -> Section:
    compared = "Each recording was compared with the others, to catch mistakes in exporting it."
    if findings.empty:
        compared += " None has a reversed sign, is on another scale, or is a copy of another."
    lines = [f"{row.recordings}: {row.message}" for row in findings.itertuples()]
    section = Section("Recordings unlike the rest", [compared, *lines])
    section.cautions += [line for line, status in zip(lines, findings.status, strict=True) if status == DOUBTFUL]
    if accepted := findings.recordings[findings.status != DOUBTFUL].tolist():
        section.analysed.append(
            f"These differ from the rest, and are kept as the study file asks: {'; '.join(accepted)}."
        )
    return section
