"""`init` and `check` on a BIDS folder of simulated gait events."""

import numpy as np
import pandas as pd

from gaitdrift.cli import main
from gaitdrift.options.loading import load_study
from lab_files import save, study_file

PHASES = {"RHS": 0.1, "LTO": 0.2, "LHS": 0.6, "RTO": 0.7}
MARKERS = {"Start session": 0, "wash": 2, "End wash": 12, "Start adapt": 14, "adapt_end": 29, "End session": 30}


def test_init_proposes_a_bids_folders_blocks_in_time_order_and_check_counts_their_strides(tmp_path, capsys):
    save(tmp_path / "dataset_description.json", "{}")
    save(tmp_path / "participants.tsv", "participant_id\tage\tgroup\nsub-01\t24\tn/a\nsub-02\t31\tn/a\n")
    for subject in (1, 2):
        rows = [(n + at + 0.01 * (n * subject % 7), 0, label) for n in range(30) for label, at in PHASES.items()]
        rows += [(time_s, 0, label) for label, time_s in MARKERS.items()]
        table = pd.DataFrame(rows, columns=["onset", "duration", "trial_type"]).drop([21] * (subject == 2))
        stem = f"sub-0{subject}/eeg/sub-0{subject}_task-walk"
        save(tmp_path / f"{stem}_events.tsv", table.to_csv(sep="\t", index=False))
        save(tmp_path / f"{stem}_electrodes.tsv", "name\tx\ty\tz\n" + "A1\t1\t2\t3\n" * 30)
    assert main(["init", str(tmp_path)]) == 0
    [settings] = load_study("analyze", tmp_path / "study.yaml").datasets.values()
    assert (settings.kind, settings.subjects, settings.events.right_off) == ("events", "participants.tsv", "RTO")
    assert list(settings.blocks.items()) == [("wash", ["wash", "End wash"]), ("adapt", ["Start adapt", "adapt_end"])]

    assert main(["check", str(tmp_path / "study.yaml")]) == 0
    printed = capsys.readouterr().out
    assert "block adapt, in 2 recordings: starts at 14 s and lasts 15 s" in printed
    assert f"{2 * 2 * (9 + 14) - 1} of {2 * 2 * (9 + 14)} strides can be analysed" in printed
    assert "1 stride left out: this foot's toe-off is missing" in printed


def test_blocks_may_differ_in_sign_and_size_but_a_copied_file_is_still_found(tmp_path, capsys):
    for subject in range(8):
        lean = np.repeat([5.0, 5.0, -5.0, 500.0], 30) * np.random.default_rng(subject % 7).normal(1, 0.02, 120)
        save(tmp_path / f"s{subject}.csv", {"time": np.arange(120) * 1.1, "lean": lean})
    blocks = {name: [32.5 + 33 * (place - 1) if place else 0, 32.5 + 33 * place] for place, name in enumerate("abcd")}
    study = study_file(tmp_path, kind="measures", files="{subject}.csv", blocks=blocks)
    assert main(["check", str(study)]) == 1
    errors = [line for line in capsys.readouterr().out.splitlines() if "error:" in line]
    assert [line.partition(": the")[0] for line in errors] == [
        f"  error: s7/{name} (s7.csv): A copy of s0/{name} (s0.csv)" for name in "abcd"
    ]
