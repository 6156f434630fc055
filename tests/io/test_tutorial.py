"""docs/own-data.md, followed as it is written: its commands are run, and its lines are added to the study file."""

import re
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from gaitdrift.cli import main
from gaitdrift.io.recording import Recording
from gaitdrift.layout import ROOT
from gaitdrift.studies.demo.wbds_files import trial_of

STEPS = (ROOT / "docs/own-data.md").read_text().partition("## Study files for each kind")[0]
BLOCKS = re.findall(r"```(\w*)\n(.*?)```", STEPS, re.DOTALL)
CONTACTS = re.compile(r"(\d+)/(T\d+): plate (\S+): (\d+) contacts of ([\d.]+) s .*floor")


def follow(folder, capsys, until):
    """Do each step, up to the command `until`. Gives what that printed."""
    printed = ""
    for language, text in BLOCKS:
        if language == "yaml":
            with (folder / "mylab/study.yaml").open("a") as study:
                study.write(text)
        elif not language:
            assert text in printed
        for program, *words in map(shlex.split, text.splitlines() if language == "sh" else ()):
            if program == "python3":
                subprocess.run([sys.executable, *words], check=True)
                continue
            assert (program, main(words)) == ("gaitdrift", 0)
            printed = capsys.readouterr().out
            if words[0] == until:
                return printed
    raise AssertionError(f"the page never runs {until}")


def planted_s(subject, condition, plate, margin_s=-0.03):
    """The start and end of each stance that lies within the trial's 30 s. One at the very edge may be seen whole."""
    stances_s = trial_of(0, Recording(subject, condition)).stances_s[int(plate) - 1]
    return stances_s[(stances_s[:, 0] > margin_s) & (stances_s[:, 1] < 30 - margin_s)]


def test_check_finds_the_planted_stances(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = follow(tmp_path, capsys, until="check")
    found = CONTACTS.findall(printed)
    assert [plate for _, _, plate, _, _ in found] == ["1", "2"] * 16
    for subject, condition, plate, count, contact_s in found:
        planted = planted_s(subject, condition, plate)
        assert len(planted_s(subject, condition, plate, margin_s=0.03)) <= int(count) <= len(planted)
        assert float(contact_s) == pytest.approx(np.diff(planted).mean(), abs=0.015)
    assert "sampling_rate_hz" not in printed
    assert "Ready for" in printed


@pytest.mark.slow
def test_the_run_analyses_the_planted_stances(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    follow(tmp_path, capsys, until="analyze")
    assert (tmp_path / "results/report.html").is_file()
    cycles = pd.read_csv(tmp_path / "results/force/tables/measures.csv", dtype={"subject": str})
    assert cycles.groupby(["subject", "condition"]).ngroups == 16
    for (subject, condition), own in cycles.groupby(["subject", "condition"]):
        middles_s = np.concatenate([planted_s(subject, condition, plate).mean(axis=1) for plate in "12"])
        assert len(own) == pytest.approx(middles_s.size, abs=2)
        assert np.abs(own.time_s.to_numpy()[:, None] - middles_s).min(axis=1).max() < 0.03
