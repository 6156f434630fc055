"""Write the table of means and differences that goes into a paper, and the reliability of repeated trials."""

import codecs

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job
from gaitdrift.paper.counts import counts_of_cycles
from gaitdrift.paper.document import as_html, exhibits
from gaitdrift.paper.reliability import reliability_table, with_exponents
from gaitdrift.paper.section import paper_section
from gaitdrift.paper.table import PaperTable


def main(job: Job) -> None:
    cohort, tables = from_dataset(job.load("levels")), job.load_tables()
    paper = PaperTable.of(cohort, job.settings, tables)
    reliability = reliability_table(with_exponents(tables["measures"], tables.get("exponents")), cohort, paper.design)
    job.save_tables(descriptives=paper.tables["descriptives"], reliability=reliability, paper_table=paper.frame())
    # Without this mark, Excel takes the file for another encoding and garbles "−" and "°".
    job.outputs["paper_table"].write_bytes(codecs.BOM_UTF8 + job.outputs["paper_table"].read_bytes())

    shown = list(exhibits(paper, reliability))
    job.outputs["for_word"].write_text(as_html(shown, job.caveat), encoding="utf-8")
    section = paper_section(paper, shown)
    section.analysed += counts_of_cycles(tables["measures"], paper)
    section.save(job.outputs["section"])
