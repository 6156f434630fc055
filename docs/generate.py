"""Write the generated docs: options.md from the schemas, and images/rules.svg from the rules (needs Graphviz)."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from gaitdrift.engine.config.study import defaults
from gaitdrift.engine.config.yaml_text import read_yaml
from gaitdrift.layout import SNAKEFILE, WORKFLOW

DOCS = Path(__file__).parent
SCHEMAS = ("study", "files", "force", "drift", "cycles", "cohort", "checks", "strides", "accelerometer", "waveforms")
INTRODUCTION = """\
# Options

Any option can stand at the top of a study file, for all its datasets, or under one dataset, whose own value wins.
The defaults are in `config.yaml`. An unknown key is an error that names the nearest right one.
An option with a `method` takes it directly, as in `detrend: cubic`.

`demo` and `reproduce` take such a file with `--study FILE`, where their datasets stand under `demo:` and
`published:`. For one run, use Snakemake's form: `gaitdrift demo -- --config alpha=0.01 filter='{cutoff_hz: 15}'`.

`python docs/generate.py` writes this page from `workflow/schemas/`.
"""
# The demo's first rules stand for any source of their kind.
READERS = {
    "simulate_walking": "read_force",
    "simulate_running": "read_force",
    "simulate_trunk": "read_accelerometer",
    "simulate_strides": "read_strides",
    "simulate_knee": "read_waveforms",
    "simulate_shoes": "read_waveforms",
    "read_spm1d_speed": "read_waveforms",
}
SUMMING_UP = ("tabulate_", "summarise_", "plot_", "score_", "write_", "simulate_", "run_", "compare_with_", "demo")


def leaves(options: Mapping[str, Any], values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each option's dotted key, schema and default."""
    for key, schema in options.items():
        if "properties" in schema and values[key]:
            yield from leaves(schema["properties"], values[key], f"{prefix}{key}.")
        else:
            yield prefix + key, schema, values[key]


def options_page() -> str:
    lines = [INTRODUCTION]
    for file in sorted((WORKFLOW / "schemas").glob("*.yaml"), key=lambda file: SCHEMAS.index(file.stem)):
        content = read_yaml(file)
        lines += [f"## {content['title']}\n", "| Option | Default | Meaning |", "|---|---|---|"]
        for key, schema, default in leaves(content["options"], defaults()):
            choices = [f"`{choice}`" for choice in schema.get("items", schema).get("enum", []) if choice is not None]
            meaning = " ".join(schema["description"].split())
            if unnamed := [each for each in choices if each not in meaning and each != f"`{default}`"]:
                meaning += f" {'Choices:' if len(unnamed) == len(choices) else 'Also'} {', '.join(unnamed)}."
            shown = json.dumps(default, ensure_ascii=False).replace('"', "")
            lines.append(f"| `{key}` | `{shown}` | {meaning} |")
        lines.append("")
    return "\n".join(lines)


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
    reduced = subprocess.run(["tred"], input=rule_graph(), text=True, capture_output=True, check=True).stdout
    subprocess.run(["dot", "-Tsvg", "-o", DOCS / "images/rules.svg"], input=reduced, text=True, check=True)
