"""Turn a sentence into HTML, in which code is marked and the names of a dataset's files link to them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from urllib.parse import quote

from markupsafe import Markup, escape

from gaitdrift.report.words import with_code_as

_FILE = re.compile(r"(?<![\w/.-])(?:tables/)?([\w-]+\.(?:csv|md|html))(?![\w/])")


def by_name(paths: Iterable[str]) -> dict[str, str]:
    """The address of each file, from the folder of the report, by the file's name."""
    return {PurePosixPath(path).name: quote(path) for path in paths}


def marked_up(text: str, labels: Iterable[str], files: Mapping[str, str]) -> Markup:
    """`labels` are the user's own words with backticks, which are no code."""

    def link(found: re.Match[str]) -> str:
        return f'<a href="{files[found[1]]}">{found[0]}</a>' if found[1] in files else found[0]

    coded = with_code_as("<code>{}</code>", str(escape(text)), [str(escape(each)) for each in labels])
    return Markup(_FILE.sub(link, re.sub(r"\b\d+ %", r'<span class="whole">\g<0></span>', coded)))
