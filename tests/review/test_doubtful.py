"""The report's few seconds of the most doubtful recordings."""

import numpy as np
import pytest

from gaitdrift.cycles.model import as_table
from gaitdrift.engine.dataset import Dataset
from gaitdrift.engine.datasets import describe
from gaitdrift.options.loading import load_study
from gaitdrift.preview.stages import stages_of
from gaitdrift.review.doubtful import doubtful_section, excerpt_of
from gaitdrift.review.doubts import most_doubtful_first
from gaitdrift.review.plots import excerpts_figure
from gaitdrift.review.signals import signals_of
from gaitdrift.studies.sources import SOURCES
from lab import write_lab


def test_a_planted_gap_puts_its_recording_first_and_is_drawn_with_its_reason(tmp_path):
    study = write_lab(tmp_path, [("a", 4), ("b", 4)])
    force_n = np.loadtxt(path := tmp_path / "data/b_4.csv", delimiter=",", skiprows=1)
    gap = 2700 + force_n[2700:3100, 1].argmax()
    force_n[gap : gap + 30] = np.nan
    np.savetxt(path, force_n, fmt="%.2f", delimiter=",", header="Fx1,Fy1", comments="")
    dataset = describe(Dataset("lab", load_study("analyze", study).datasets["lab"], tmp_path, tmp_path), SOURCES)
    stages = {each: stages_of(dataset, each)[0] for each in dataset.recordings}
    cycles = {each: as_table(own["measures"]) for each, own in stages.items()}

    doubts = most_doubtful_first(cycles, None)
    assert [(each.recording.subject, each.rejected) for each in doubts] == [("b", 1), ("a", 0)]
    own = cycles[worst := doubts[0].recording]
    assert doubtful_section(doubts).blocks[-1]["rows"] == [["b / 4", f"1 of {len(own)} rejected"]]

    (ax,) = excerpts_figure([excerpt_of(doubts[0], signals_of("force", stages[worst], own), own)]).axes
    from_s, to_s = ax.get_xlim()
    assert from_s < gap / 300 < to_s < from_s + 10
    assert own.reason[~own.accepted].item() in ax.get_xlabel()
    times_s, drawn_n = ax.lines[0].get_data()
    np.testing.assert_allclose(drawn_n, force_n[np.rint(300 * times_s).astype(int), 1], atol=0.01)
    contacts_s = own.start_s[(own.end_s > from_s) & (own.start_s < to_s)]
    assert [line.get_xdata()[0] for line in ax.lines[2:]] == pytest.approx(contacts_s.tolist())
