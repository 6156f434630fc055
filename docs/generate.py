"""Write options.md and config.yaml from the options, and images/rules.svg from the rules (needs Graphviz)."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from gaitdrift.layout import SNAKEFILE
from gaitdrift.options.documenting import markdown_tables, yaml_defaults

DOCS = Path(__file__).parent
CONFIG = DOCS.parent / "config.yaml"
CONFIG_INTRODUCTION = """\
# Every option, with its default. A study file overrides any of them, at its top for all datasets or under one dataset.
# `python docs/generate.py` writes the options from src/gaitdrift/options/, and keeps the datasets that follow them.
"""
INTRODUCTION = """\
# Options

Any option can stand at the top of a study file, for all its datasets, or under one dataset, whose own value wins.
The defaults are in `config.yaml`. An unknown key is an error that names the nearest right one.
An option with a `method` takes it directly, as in `detrend: cubic`.

`demo` and `reproduce` take such a file with `--study FILE`, where their datasets stand under `demo:` and
`published:`. For one run, use Snakemake's form: `gaitdrift demo -- --config alpha=0.01 filter='{cutoff_hz: 15}'`.

`python docs/generate.py` writes this page from `src/gaitdrift/options/`.
"""
# The demo's first rules stand for any source of their kind.
READERS = {
    "simulate_walking": "read_force",
    "simulate_running": "read_force",
    "simulate_trunk": "read_accelerometer",
    "simulate_strides": "read_strides",
    "simulate_adaptation": "read_events",
    "simulate_knee": "read_waveforms",
    "simulate_shoes": "read_waveforms",
    "read_spm1d_speed": "read_waveforms",
}
SUMMING_UP = (
    "describe_",
    "tabulate_",
    "summarise_",
    "plot_",
    "score_",
    "write_",
    "simulate_",
    "run_",
    "compare_with_",
    "demo",
)


def options_page() -> str:
    return "\n".join([INTRODUCTION, *markdown_tables()])


def config_text() -> str:
    """The defaults, followed by the built-in datasets, which are written by hand."""
    _, heading, datasets = CONFIG.read_text(encoding="utf-8").partition("# ---- What `gaitdrift demo` runs")
    return "\n".join([CONFIG_INTRODUCTION, *yaml_defaults(), heading + datasets])


def rule_graph() -> str:
    """The rules that compute, in Graphviz's language. Tables, figures and the report are drawn as one."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "snakemake", "--snakefile", SNAKEFILE, "--rulegraph"]
        drawn = subprocess.run(command, cwd=folder, text=True, capture_output=True, check=True).stdout
    summary = "tables, simulated checks,\\nfigures and the report"
    rules = re.findall(r'(\d+)\[label = "(\w+)"', drawn)
    shown = {node: READERS.get(rule, summary if rule.startswith(SUMMING_UP) else rule) for node, rule in rules}
    edges = {(shown[a], shown[b]) for a, b in re.findall(r"(\d+) -> (\d+)", drawn)}
    lines = [f'"{a}" -> "{b}"' for a, b in sorted(edges) if a not in (b, summary)]
    readers = "; ".join(f'{rule} [fillcolor="#ffe9d6"]' for rule in dict.fromkeys(READERS.values()))
    style = 'node [shape=box, style="rounded,filled", fillcolor="#e6f1f8", fontname=Helvetica, fontsize=11, height=0.3]'
    return f"digraph {{ ranksep=0.3; nodesep=0.15; {style}; {{rank=same; {readers}}}; {'; '.join(lines)} }}"


if __name__ == "__main__":
    (DOCS / "options.md").write_text(options_page(), encoding="utf-8")
    CONFIG.write_text(config_text(), encoding="utf-8")
    reduced = subprocess.run(["tred"], input=rule_graph(), text=True, capture_output=True, check=True).stdout
    subprocess.run(["dot", "-Tsvg", "-o", DOCS / "images/rules.svg"], input=reduced, text=True, check=True)
