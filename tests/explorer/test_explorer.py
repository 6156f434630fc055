"""The explorer without a browser: what it opens, shows and saves."""

import io
import shutil
import socket
from argparse import Namespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.io import loadmat

from gaitdrift.commands import explore
from gaitdrift.engine import outdated
from gaitdrift.errors import InputError
from gaitdrift.explorer import saving
from gaitdrift.explorer.app import TABS
from gaitdrift.explorer.datasets import open_catalogue
from gaitdrift.explorer.views import Selection, Views
from gaitdrift.studies.demo.knee import knee_trials
from pages import Page
from running import run_jobs

CHANGES = [
    {"outliers": {"method": "mad", "fill": "pchip"}, "synchronize": {"method": "cross_correlation", "within": "all"}},
    {"smoothing": {"method": "robust_loess"}, "curve_nodes": 80, "synchronize": {"within": "condition"}},
]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A user's table with awkward labels, and its results."""
    folder = tmp_path_factory.mktemp("study")
    rows = [
        [subject, condition, trial + 1, *curve]
        for number, subject in enumerate(["007", "<b>NA", "10"])
        for condition, own in (("slow", "B"), ("1e3", "A"))
        for trial, curve in enumerate(knee_trials(0, number, own, 3 + number).angle_deg)
    ]
    table = pd.DataFrame(dict(enumerate(row)) for row in rows)
    table.columns = ["subject", "condition", "trial", *(f"t{i} (deg)" for i in range(table.shape[1] - 3))]
    table.to_csv(folder / "knee.csv", index=False)
    text = 'datasets: {knee: {kind: waveforms, files: knee.csv, conditions: [slow, "1e3"], exclude: [10/slow/2]}}'
    (folder / "study.yaml").write_text(text)
    run_jobs("analyze", folder / "out", study=folder / "study.yaml")
    return folder


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    options = {
        "datasets": ["simulated_knee", "simulated_walking"],
        "overrides": {
            "seed": 4,
            "knee_cohort": {"subjects": 3, "trials": 3},
            "walking_cohort": {"subjects": 1, "conditions": ["T04", "T05"]},
        },
    }
    out = run_jobs("demo", tmp_path_factory.mktemp("demo"), **options)
    return out


def first_set(place):
    return next(iter(open_catalogue(place).curve_sets.values()))()


@pytest.mark.slow
@pytest.mark.parametrize(("opened", "change"), [("out", CHANGES[0]), ("study.yaml", CHANGES[1]), ("demo", CHANGES[1])])
def test_a_saved_study_file_gives_the_explorers_tables(study, demo, tmp_path, opened, change):
    source = first_set(demo if opened == "demo" else study / opened)
    settings = source.settings.changed(change)
    saving.write_new(tmp_path, "saved", saving.study_files(source, settings, "saved"))
    out = run_jobs("analyze", tmp_path / "out", study=tmp_path / "saved.yaml") / source.name
    shown = saving.table_files(Views(source).tables(settings), source.caveat)
    assert len(shown) == 7
    for ending, content in shown.items():
        found = pd.read_csv(out / "tables" / ending[1:])
        pd.testing.assert_frame_equal(found, pd.read_csv(io.BytesIO(content)), rtol=1e-8)
    assert ("data" in found) == (opened == "demo")
    assert xr.load_dataset(out / "cohort.nc").curves.units == "deg"


def test_saved_data_reads_back_in_each_format(study, tmp_path):
    source = first_set(study / "out")
    curves = Views(source).processed(source.settings, Selection(subject="007")).stages["aligned"]
    for ending in saving.DATA_FORMATS:
        saving.write_new(tmp_path, "x", saving.data_files(curves, "aligned", ending, source.settings, ""))
    expected = np.vstack([xr.load_dataset(study / f"out/knee/align/007_{c}.nc").curves for c in ("slow", "1e3")])
    mat, netcdf = loadmat(tmp_path / "x_aligned.mat", squeeze_me=True), xr.load_dataset(tmp_path / "x_aligned.nc")
    for values in (mat["curves"], netcdf.curves, pd.read_csv(tmp_path / "x_aligned.csv").iloc[:, 3:]):
        np.testing.assert_allclose(values, expected, rtol=1e-9)
    assert list(mat["subject"]) == list(netcdf.subject.values) == ["007"] * 6


def test_nothing_is_overwritten_or_half_saved(tmp_path):
    (tmp_path / "x.b").write_text("mine")
    with pytest.raises(InputError, match="Choose another name"):
        saving.write_new(tmp_path, "x", {".a": b"new", ".b": b"new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"x.b": "mine"}


@pytest.mark.parametrize("name", ["", "../x", "a/b", "x.csv"])
def test_a_name_must_be_a_plain_one(tmp_path, name):
    with pytest.raises(InputError, match="cannot name a file"):
        saving.write_new(tmp_path / "saved", name, {".a": b""})


@pytest.mark.slow
def test_every_tab_draws_its_own_plot_and_force_results_are_browsed(demo):
    page, plots = Page(demo), set()
    for tab in TABS[1:-1]:
        page.open(tab)
        plots.add(page.plot)
    assert all(words in page.text for words in ("Does it drift?", "Verdicts", "p_permutation"))
    page.open("Force")
    assert "cycle-level detrending" in page.text
    page.widget("Component").value = "vertical"
    assert len((plots | {page.plot}) - {None}) == len(TABS) - 1
    page.click("Save picture")
    assert (page.catalogue.folder / "explored.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("typed", ["1.5", "nan", "low"])
def test_a_bad_setting_is_named_and_the_last_valid_one_stays(study, typed):
    page = Page(study / "out")
    page.widget("Cutoff (of Nyquist)").value = "0,2"
    plot = page.plot
    page.widget("Cutoff (of Nyquist)").value = typed
    assert (page.widget("Cutoff (of Nyquist)").value, page.plot) == ("0.2", plot)
    assert all(words in page.text for words in ("Cutoff (of Nyquist)", "It stays 0.2."))


def test_files_are_opened_and_their_labels_shown_as_text(study, tmp_path):
    page = Page(study / "out")
    page.open("Open files")
    page.widget("Files").value = str(tmp_path / "none.csv")
    page.click("Open")
    assert "matches no file" in page.text
    page.widget("Files").value = str(study / "knee.csv")
    page.click("Open")
    assert "24 curves, " in page.text
    page.open("Parameters")
    assert "&lt;b&gt;NA" in page.text


def test_without_results_it_opens_the_simulated_cohort(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = first_set(None)
    assert (len(source.curves.values), source.caveat) == (1800, "simulated data")
    with pytest.raises(InputError, match="not a study file or the --out folder"):
        open_catalogue(tmp_path / "misspelt")


def test_a_taken_port_and_a_missing_panel_are_explained(study, monkeypatch):
    monkeypatch.setattr(explore.os, "environ", {})
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="Choose another"):
        explore.main(Namespace(folder=study / "out", port=taken.getsockname()[1], no_browser=True))
    monkeypatch.setattr(explore, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="needs Panel"):
        explore.main(Namespace(folder=None, port=0, no_browser=True))


def test_outdated_results_say_so_on_the_page_and_in_what_is_saved(study, tmp_path):
    out = shutil.copytree(study / "out", tmp_path / "out")
    (out / "report.html").write_text("<title></title><body></body>")
    page = Page(out)
    assert "outdated" not in page.text
    outdated.mark(out)
    page.open("Cohort")
    assert "These results are outdated. Do not cite them." in page.text
    page.click("Save tables")
    assert set(pd.read_csv(out / "explorer-saved/explored_verdicts.csv").data) == {"outdated results"}
