# `snakemake --cores all` is the demo, `snakemake reproduce --cores all` the published studies.
# What runs is planned in src/gaitdrift/paths and src/gaitdrift/sources; see docs/architecture.md.
from snakemake.utils import min_version

from gaitdrift.engine.session import open_plan

min_version("9.27")

PLAN = open_plan(workflow, config)


workdir: PLAN.out


rule demo:
    input:
        PLAN.targets,


rule reproduce:
    input:
        PLAN.targets,


rule sensitivity:
    input:
        PLAN.targets,


rule analyze:
    input:
        PLAN.targets,


rule download:
    input:
        PLAN.downloads,


include: "workflow/rules/stages.smk"
