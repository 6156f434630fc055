"""Keep Snakemake quick with a job that has thousands of inputs, as the cohort's jobs have.

Before it starts a job, Snakemake 9.27 asks of each input whether it is a pipe, and searches through all the jobs that
make the inputs to answer. That takes a time that grows with the square of their number. Here it searches once.
"""

from functools import lru_cache
from typing import Any

from snakemake.jobs import Job


@lru_cache(maxsize=16)
def _piped_inputs(job: Any) -> frozenset[str]:
    makers = job.dag.dependencies[job].items()
    return frozenset(path for maker, paths in makers for path in maker.pipe_or_service_output if path in paths)


def search_inputs_once() -> None:
    """A version of Snakemake that asks in another way never calls this."""
    Job.is_pipe_or_service_input = lambda job, path: path in _piped_inputs(job)
