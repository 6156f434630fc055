"""The docs, config.yaml and the options tell one story."""

import re
import runpy

import pytest

from gaitdrift.layout import ROOT
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings, dotted_keys

PAGES = [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]
CODE = "\n".join(
    file.read_text()
    for folder in ("src", "scripts")
    for file in (ROOT / folder).rglob("*.py")
    if file.parent.name != "options"
)


def test_the_options_page_and_the_config_are_derived_from_the_options():
    generate = runpy.run_path(str(ROOT / "docs/generate.py"))
    assert (ROOT / "docs/options.md").read_text() == generate["options_page"](), "run: python docs/generate.py"
    assert (ROOT / "config.yaml").read_text() == generate["config_text"](), "run: python docs/generate.py"
    assert load_study("demo", names=["simulated_trunk"]).datasets["simulated_trunk"].filter == Settings().filter


def test_every_option_is_used():
    for key in dotted_keys(Settings):
        assert re.search(rf"[\".]{key.rpartition('.')[2]}\b|\b{key.rpartition('.')[2]}: ", CODE), key


def test_a_topic_has_one_name_and_a_rule_its_script():
    files = [file for file in ROOT.glob("workflow/rules/**/*.smk") if file.stem not in ("common", "targets")]
    for file in files:
        topic = file.relative_to(ROOT / "workflow/rules").with_suffix("")
        rules = re.findall(r'^rule (\w+):\n    """.+"""$', file.read_text(), re.MULTILINE)
        assert {script.stem for script in (ROOT / "scripts" / topic).glob("*.py")} == set(rules) - {"close_submission"}
        if topic.name not in ("download", "report"):
            assert (ROOT / "src/gaitdrift" / topic).is_dir()
            assert (ROOT / "tests" / topic).is_dir()
            assert topic.parent.name == "studies" or (ROOT / "docs" / f"{topic}.md").is_file()
    assert len(list(ROOT.glob("src/gaitdrift/*.py"))) <= 10


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert page == PAGES[0] or f"({page.relative_to(ROOT)})" in PAGES[0].read_text()
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
