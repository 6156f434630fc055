"""Rank the recordings by doubt, and draw a few seconds of the first few with their contacts."""

from gaitdrift.engine.job import Job
from gaitdrift.io.recording import Recording
from gaitdrift.report.style import empty_figure, save_figure
from gaitdrift.review.doubtful import MOST_SHOWN, doubtful_section, excerpt_of
from gaitdrift.review.doubts import most_doubtful_first, rows_of_each
from gaitdrift.review.plots import excerpts_figure
from gaitdrift.review.signals import STAGES, signals_of


def main(job: Job) -> None:
    tables, recordings = job.load_tables(), [Recording(**labels) for labels in job.params["recordings"]]
    cycles = rows_of_each(tables["measures"], recordings)
    doubts, excerpts = most_doubtful_first(cycles, tables.get("time_used")), []
    for doubt in doubts[:MOST_SHOWN]:
        own, name = cycles[doubt.recording], doubt.recording.name
        stages = {stage: job.read(path) for stage in STAGES for path in job.inputs[stage] if path.stem == name}
        if signals := signals_of(job.settings.kind or "", stages, own):
            excerpts.append(excerpt_of(doubt, signals, own))
    save_figure(job, excerpts_figure(excerpts) if excerpts else empty_figure("These recordings hold no events."))
    doubtful_section(doubts).save(job.outputs["section"])
