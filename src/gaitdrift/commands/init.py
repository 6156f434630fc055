"""`gaitdrift init`: look at a folder of recordings, and write a study file that marks what it guessed."""

import json
import os
import re
import shlex
import textwrap
from argparse import Namespace
from pathlib import Path
from typing import Any

from gaitdrift.commands.proposing.asking import at_terminal
from gaitdrift.commands.proposing.proposal import Proposal, propose
from gaitdrift.errors import InputError
from gaitdrift.phrases import listed

_INTRODUCTION = """\
# Proposed by `gaitdrift init`. Look over each line marked "guessed", then run `gaitdrift check` on this file.
# Paths start at this file's folder. docs/options.md lists every option.
datasets:
"""


def _yaml(value: Any) -> str:
    """A value on one line, quoted unless it is a plain word."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_yaml(key)}: {_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_yaml, value)) + "]"
    if isinstance(value, float):
        return f"{value:.10g}"
    plain = isinstance(value, str) and re.fullmatch(r"[A-Za-z]\w*", value, re.ASCII)
    is_keyword = str(value).lower() in ("null", "true", "false", "yes", "no", "on", "off")
    return value if plain and not is_keyword else json.dumps(value, ensure_ascii=not str(value).isprintable())


def _comment(text: str, indent: str) -> list[str]:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return textwrap.wrap(printable, 116, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def _dataset_lines(name: str, proposal: Proposal, active: bool) -> list[str]:
    lines = [f"{name}:"]
    for key, (value, remark) in proposal.options.items():
        in_lines = value if key in ("plates", "blocks") else {}
        nested = [f"    {_yaml(label)}: {_yaml(own)}" for label, own in in_lines.items()]
        setting = f"  {key}:" if nested else f"  {key}: {_yaml(value)}"
        lines += [f"{setting:<44} {_comment(remark, '')[0]}" if remark else setting, *nested]
    lines += [f"  # {line}" for line in proposal.suggestions]
    to_do = [line for problem in proposal.problems for line in _comment(f"TO DO: {problem}", "  ")]
    to_do += [line for remark in proposal.remarks for line in _comment(remark, "  ")]
    return to_do + [f"  {'' if active else '# '}{line}" for line in lines]


def main(args: Namespace) -> int:
    target: Path = args.out or args.folder / "study.yaml"
    if not args.folder.is_dir():
        raise InputError(f"{args.folder}: not a folder. Give the folder that holds your recordings.")
    if target.is_dir():
        target /= "study.yaml"
    if os.path.lexists(target):
        raise InputError(f"{target} exists, and init never overwrites. Delete it, or choose another name with --out.")
    proposals, skipped = propose(args.folder.resolve(), target.resolve().parent, args.kind, asks=at_terminal())
    # A dataset that needs an answer must not hold up those that run as they are.
    active = [name for name, each in proposals.items() if each.runs] or list(proposals)
    blocks = ["\n".join(_dataset_lines(name, each, name in active)) for name, each in proposals.items()]
    passed_over = _comment(f"Not taken for recordings: {listed(skipped, 12)}", "") if skipped else []
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.open("x", encoding="utf-8") as file:
        file.write(_INTRODUCTION + "\n\n".join([*blocks, *filter(None, ["\n".join(passed_over)])]) + "\n")
    for name, each in proposals.items():
        print(f"{name}: {each.summary}" + ("" if name in active else "; commented out until you settle this:"))
        if each.doubt:
            print(f"  {each.doubt}")
        for remark in each.remarks:
            print(f"  note: {remark}")
        for problem in each.problems:
            print(f"  to do: {problem}")
    if skipped:
        print(f"Not taken for recordings: {listed(skipped, 6)}")
    print(f'Wrote {target}. Look over the lines marked "guessed", then run: gaitdrift check {shlex.quote(str(target))}')
    return 0
