"""Write report.html, one page that opens offline."""

from gaitdrift.engine.job import Job
from gaitdrift.engine.outdated import remove_set_aside
from gaitdrift.io.artifacts import software_versions
from gaitdrift.report.page import render
from gaitdrift.report.section import Section
from gaitdrift.report.style import font_notes


def main(job: Job) -> None:
    datasets = {entry["name"]: entry | {"sections": {}, "figures": {}, "files": []} for entry in job.params["datasets"]}
    for path in job.inputs["sections"]:
        datasets[path.parents[1].name]["sections"][path.stem] = Section.load(path)
    for path in job.inputs["figures"]:
        datasets[path.parents[1].name]["figures"][path.stem] = path
    for path in job.params["tables"]:
        datasets[path.partition("/")[0]]["files"].append(path)
    for name, dataset in datasets.items():
        dataset["files"].append(f"{name}/methods.md")
        dataset["sections"]["fonts"] = Section("Fonts", exclusions=font_notes(dataset["figures"].values()))
    with job.outputs["page"].open("w", encoding="utf-8") as page:
        page.writelines(render(list(datasets.values()), job.load_table("scorecard"), software_versions()))
    job.outputs["stamp"].touch()
    remove_set_aside(job.out)
