"""Hold the results against those that Kozłowska, Latka & West print."""

from gaitdrift.job import Job
from gaitdrift.strides.kozlowska import exponent_claims, trend_claims
from gaitdrift.strides.kozlowska.card import Card
from gaitdrift.strides.kozlowska.section import paper_section


def main(job: Job) -> None:
    card = Card({key: job.load_table(key) for key in job.inputs}, job.caveat, job.params["alpha"])
    for score in (
        trend_claims.distributions,
        trend_claims.surrogate_trends,
        exponent_claims.comparisons,
        exponent_claims.surrogates,
        exponent_claims.noise_windows,
        exponent_claims.windows,
        trend_claims.correlations,
        trend_claims.trend_speed,
        trend_claims.reflected_pair,
    ):
        score(card)
    table2, table1 = exponent_claims.table_2(card), exponent_claims.table_1(card)
    job.save_table(table1, "table1")
    job.save_table(table2, "table2")
    paper_section(card, table1, table2).save(job.outputs["section"])
