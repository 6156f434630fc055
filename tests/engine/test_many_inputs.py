"""Snakemake's check of a job's inputs gives the same answers, and goes through the inputs' makers only once."""

from types import SimpleNamespace

from snakemake.jobs import Job

from gaitdrift.engine.many_inputs import search_inputs_once


class Maker:
    asked = 0

    def __init__(self, pipes=()):
        self._pipes = pipes

    @property
    def pipe_or_service_output(self):
        Maker.asked += 1
        return self._pipes


def test_each_maker_is_asked_once():
    assert "is_pipe_or_service_input" in Job.prepare.__code__.co_names + sum(
        (each.co_names for each in Job.prepare.__code__.co_consts if hasattr(each, "co_names")), ()
    ), "Snakemake no longer makes this check, so engine/many_inputs.py can go"
    search_inputs_once()
    job, makers = Maker(), {Maker(): {f"file{number}"} for number in range(50)} | {Maker(["pipe", "unused"]): {"pipe"}}
    job.dag = SimpleNamespace(dependencies={job: makers})
    piped = [
        path for path in (*(f"file{n}" for n in range(50)), "pipe", "unused") if Job.is_pipe_or_service_input(job, path)
    ]
    assert (piped, Maker.asked) == (["pipe"], 51)
