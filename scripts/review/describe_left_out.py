"""Count the cycles that were left out by hand, and say whether any verdict would differ with them."""

from gaitdrift.cycles.by_hand import Outcome, outcomes_in
from gaitdrift.engine.job import Job
from gaitdrift.io.left_out import Entry
from gaitdrift.review.left_out import entry_table, left_out_section, verdicts_side_by_side


def main(job: Job) -> None:
    outcomes = [each for artifact in job.load_each("matched", only=()) for each in outcomes_in(artifact)]
    outcomes += [Outcome(Entry(**entry), 0, cause) for entry, cause in job.params["strays"]]
    tables = job.load_tables()
    verdicts = verdicts_side_by_side(tables)
    job.save_tables(cycles_left_out=entry_table(outcomes), verdicts_with_all_cycles=verdicts)
    left_out_section(outcomes, tables["measures"], verdicts).save(job.outputs["section"])
