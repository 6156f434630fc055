"""The explorer in headless Chromium, from the command to a study file and back to the same table."""

import re
import signal
import subprocess

import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitdrift.report.section import cell_text
from gaitdrift.studies.demo.knee import knee_trials
from running import COMMAND, environment, gaitdrift

pytestmark = pytest.mark.system
PATIENCE_MS = 60_000


@pytest.fixture
def address(tmp_path):
    """The explorer, started on a small study."""
    rows = [
        {"subject": subject, "condition": condition, "trial": trial} | dict(enumerate(curve))
        for subject in range(4)
        for condition in "AB"
        for trial, curve in enumerate(knee_trials(0, subject, condition, 5).angle_deg)
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "knee.csv", index=False)
    (tmp_path / "study.yaml").write_text("datasets: {knee: {kind: waveforms, files: knee.csv}}")
    command = [*COMMAND, "explore", "study.yaml", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment(), **pipes) as server:
        try:
            said = server.stdout.readline()
            found = re.search(r"http://127\.0\.0\.1:\d+/", said)
            assert found, said
            yield found.group()
            server.send_signal(signal.SIGINT)
            assert (server.communicate(timeout=30)[0], server.returncode) == ("", 0)
        finally:
            server.kill()


def test_a_changed_setting_changes_the_plot_and_the_saved_study_gives_the_same_table(page, address, tmp_path):
    expect.set_options(timeout=PATIENCE_MS)
    elsewhere = []
    page.route(
        lambda url: not url.startswith(address), lambda route: (elsewhere.append(route.request.url), route.abort())
    )
    page.goto(address)
    plot = page.locator(".plot img")
    expect(plot).to_be_visible()
    before = plot.get_attribute("src")
    page.get_by_label("Smoothing", exact=True).select_option("moving_average")
    expect(plot).not_to_have_attribute("src", before)

    page.get_by_role("button", name="Results").click()
    table = page.locator("table", has_text="Repeated-measures ANOVA")
    expect(table).to_be_visible()
    columns = table.locator("th").all_inner_texts()
    shown = [row.locator("td").all_inner_texts() for row in table.locator("tr").all()[1:]]
    for button, saved in (("Save tables", "explored_anova.csv"), ("Save study file", "explored.yaml")):
        page.get_by_role("button", name=button).click()
        expect(page.locator(".status p")).to_contain_text(saved)
    assert elsewhere == []
    page.close()

    folder = tmp_path / "explorer-saved"
    assert "method: moving_average" in (folder / "explored.yaml").read_text()
    gaitdrift("analyze", folder / "explored.yaml", "--out", tmp_path / "out", "--", "--until", "compare_waveforms")
    anova = pd.read_csv(tmp_path / "out/knee/tables/anova.csv")
    assert [[cell_text(cell) for cell in row] for row in anova[columns].itertuples(index=False)] == shown
    pd.testing.assert_frame_equal(anova, pd.read_csv(folder / "explored_anova.csv"), rtol=1e-8)
