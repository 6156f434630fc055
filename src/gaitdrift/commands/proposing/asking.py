"""At a terminal, ask for what the files do not say."""

import re
import sys
from typing import Any

from gaitdrift.errors import InputError
from gaitdrift.options.checking import check_options
from gaitdrift.options.settings import nested
from gaitdrift.options.yaml_text import parse_yaml


def at_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def options_in(problem: str) -> list[str]:
    """The options that a message names as its cures."""
    cure = "".join(re.split(r"\b[Ss]et ", problem, maxsplit=1)[1:])
    found = re.findall(r"datasets\.[\w-]+\.((?:\w+\.)*\w+)|\b(decimal_mark|curves_in)\b", cure)
    return [full or bare for full, bare in found]


def ask(option: str, why: str) -> dict[str, Any]:
    """The user's value for an option, as settings; none if the answer is empty."""
    print(why)
    while True:
        try:
            answer = input(f"  {option} (or Enter to leave it): ").strip()
        except EOFError:
            return {}
        if not answer:
            return {}
        try:
            value = answer if answer in ",." else parse_yaml(answer, option)
        except InputError as error:
            print(f"  {error}")
            continue
        settings, problems = check_options(nested({option: value}), "")
        if not problems:
            return settings
        print(f"  {' '.join(problems)}")
