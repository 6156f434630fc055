"""Follow a tutorial as it is written, in a folder of its own."""

import re
import shlex

from running import gaitdrift


def missing(quoted, printed):
    """The passages of a quotation that were not printed. Three dots stand for what the page leaves out."""
    passages = (" ".join(each.split()) for each in quoted.split("..."))
    return [each for each in passages if each not in " ".join(printed.split())]


def follow(text, recordings, folder):
    """Run the page's commands on `folder`, and put its YAML into the study file. Gives what it misquotes."""
    folder.mkdir()
    for file in recordings.iterdir():
        (folder / file.name).symlink_to(file)
    printed, wrong = "", []
    for language, block in re.findall(r"```(\w*)\n(.*?)```", text, re.DOTALL):
        if language == "sh":
            printed = gaitdrift(*shlex.split(block)[1:], cwd=folder.parent).stdout
        elif language == "yaml":
            with (folder / "study.yaml").open("w" if block.startswith("datasets:") else "a") as study:
                study.write(block)
        elif not language:
            wrong += missing(block, printed)
    (methods,) = folder.parent.glob("results/*/methods.md")
    return wrong + missing(" ".join(re.findall(r"^> ?(.*)", text, re.MULTILINE)), methods.read_text())


def table_in(text):
    """The heading and the rows of the page's one table."""
    return [[cell.strip() for cell in row.split("|")] for row in re.findall(r"^\| (.*)\|$", text, re.MULTILINE)]
