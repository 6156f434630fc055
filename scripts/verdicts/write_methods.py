"""Write a methods paragraph from the options, counts and versions of this run, and list those options."""

import json

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.engine.job import Job
from gaitdrift.options.cohort import DesignOptions
from gaitdrift.options.settings import nested
from gaitdrift.report.section import Section
from gaitdrift.verdicts.methods import methods_text
from gaitdrift.waveforms.curves import count_empty


def main(job: Job) -> None:
    cohort, dataset = from_dataset(job.load("levels")), job.params["dataset"] | {"caveat": job.caveat}
    dataset["cut_at"] = [] if job.params["cut_by"] == "none" else [job.params["cut_by"]]
    dataset["by_hand"] = [line for path in job.inputs["left_out"] for line in Section.load(path).analysed]
    about = [each.attrs for each in job.load_each("recordings", ())]
    dataset["rates_hz"] = sorted({round(each["sampling_rate_hz"], 1) for each in about if "sampling_rate_hz" in each})
    dataset["empty_curves"] = count_empty(job.load_each("aligned", ()))
    design = cohort.design(DesignOptions(**dataset["parameters"]["design"]))
    text = methods_text(dataset, cohort, design, job.load_tables())
    job.outputs["methods"].write_text(text, encoding="utf-8")
    job.outputs["options"].write_text(json.dumps(nested(dataset["parameters"]), indent=1), encoding="utf-8")
