"""Time-normalise and synchronise one recording's curves, and hand them on as cycles."""

from gaitdrift.cycles.by_foot import by_foot
from gaitdrift.cycles.series import RecordedCycles
from gaitdrift.engine.job import Job
from gaitdrift.waveforms.by_hand import emptied, match_curves
from gaitdrift.waveforms.curves import from_datasets, to_dataset
from gaitdrift.waveforms.cycles import curve_cycles
from gaitdrift.waveforms.synchronizing import aligned_curves


def main(job: Job) -> None:
    cleaned, reference = job.load("curves"), next(job.load_each("reference"), None)
    by_hand = match_curves(job.left_out, cleaned)
    aligned = aligned_curves(emptied(from_datasets([cleaned]), by_hand.reasons), job.settings, reference)
    job.save(to_dataset(aligned, "aligned curves", along="node"), "curves")
    cycles = curve_cycles(aligned, cleaned.attrs.get("speed_m_s", float("nan")))
    job.save(cycles.assign_attrs(by_hand.attributes), "measures")
    job.save(by_foot(RecordedCycles(cycles, {})), "cycles")
