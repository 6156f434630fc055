# What the rules are written with. docs/architecture.md explains each.
import re

from snakemake.utils import min_version

from gaitdrift.engine import workers
from gaitdrift.engine.cluster import MARKER, Cluster
from gaitdrift.engine.datasets import GRID, PUT_BACK, open_datasets
from gaitdrift.engine.many_inputs import search_inputs_once
from gaitdrift.engine.outdated import STAMP
from gaitdrift.engine.results import Results
from gaitdrift.engine.rules import Place, Rules
from gaitdrift.studies.sources import SOURCES

min_version("9.27")
search_inputs_once()

OUT = Path.cwd() if workflow.overwrite_workdir else Path("results").resolve()
DATASETS = open_datasets(config, SOURCES, OUT)
RULES = Rules(DATASETS, rules)
RESULTS = Results(
    RULES,
    lambda dataset: ends(dataset),
    lambda dataset: quick_ends(dataset),
    lambda dataset: headline_ends(dataset),
    is_main_process=workflow.is_main_process,
)
CLUSTER = Cluster(RULES, RESULTS, workflow)

options, reading, downloaded, left_out = RULES.options, RULES.reading, RULES.downloaded, RULES.left_out
shared, of_pair, of_series, when = RULES.shared, RULES.of_pair, RULES.of_series, RULES.when
each_recording = each_pair = RULES.each
submission, first_submission = CLUSTER.submission, CLUSTER.first_submission

# What several rules make, each for datasets of its own.
READ = "{dataset}/read/{recording}.nc"
CYCLES = "{dataset}/measures/{recording}.nc"
CYCLES_BY_FOOT = "{dataset}/cycles/{recording}.nc"
STRIDES = "{dataset}/strides/{recording}.nc"
PLANTED = "{dataset}/planted/{recording}.nc"

TABLE_OPTIONS = ("columns", "table", "encoding", "decimal_mark", "missing_values", "window_s", "marker_column")
POINT = "(?:/sensitivity/[0-9a-z_-]+)?"


workdir: DATASETS.out


wildcard_constraints:
    dataset=f"[A-Za-z0-9][A-Za-z0-9_-]*{POINT}",
    recording="[^/]+",
    pair="[^/]+",
    subject="[^/]+",
    kind="force|waveforms",


onstart:
    RESULTS.prepare_folder(workflow.dag.needrun_jobs())


def work(input, output, params, log):
    """Hand the rule's script, scripts/<topic>/<rule>.py, to a warm worker."""
    workers.work(input, output, params, log, cores=DATASETS.workers or workflow.cores)


def target(name):
    return [RESULTS.target(name), CLUSTER.markers]


def of_kind(*kinds):
    return lambda dataset: dataset.kind in kinds


def in_a_full_run(dataset):
    return not DATASETS.is_quick


def from_source(source):
    return lambda dataset: dataset.settings.source == source


def own_files(kind):
    return lambda dataset: dataset.settings.source == "files" and dataset.kind == kind


def where(condition):
    """A wildcard constraint that keeps a rule to the datasets of some source or kind."""
    names = [re.escape(each.name) for each in DATASETS.unlisted() if condition(each)]
    return f"(?:{'|'.join(names) or '(?!)'}){POINT}"


def of_dataset(describe):
    """A further value for `options`, which the job's dataset gives."""
    return lambda wildcards: describe(DATASETS[wildcards.dataset])


def some_recordings(pattern, choose):
    """The files of the recordings that a function chooses from the job's dataset."""
    return lambda wildcards: [
        pattern.format(dataset=wildcards.dataset, recording=each.name) for each in choose(DATASETS[wildcards.dataset])
    ]


def put_back(pattern):
    """A file as it is with every cycle put back. As in a sensitivity grid, only what then differs is computed again."""
    return lambda wildcards: RULES.path(pattern, Place(wildcards.dataset + GRID + PUT_BACK))


def tables(*stems):
    return {stem: f"{{dataset}}/tables/{stem}.csv" for stem in stems}


def shared_tables(*stems):
    return {stem: shared(path) for stem, path in tables(*stems).items()}


def figures(*stems, **named):
    """A PNG and a PDF of each, by the key that `save_figure` takes. Snakemake's own report shows the PNG."""
    outputs = {}
    for key, stem in (dict(zip(stems, stems)) | named).items():
        outputs[f"{key}_png"] = report(f"{{dataset}}/figures/{stem}.png", category="{dataset}")
        outputs[f"{key}_pdf"] = f"{{dataset}}/figures/{stem}.pdf"
    return outputs


def paper_figures(*stems):
    """Figures that may go into a paper, and so are written as SVG too."""
    return figures(*stems) | {f"{stem}_svg": f"{{dataset}}/figures/{stem}.svg" for stem in stems}
