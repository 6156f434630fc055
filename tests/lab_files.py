"""Small recordings with known content, and ways to save and read them as a lab would."""

import json

import numpy as np

from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.options.settings import ReadOptions, RecordingFacts, Settings

RATE_HZ = 200


def walking(seconds=6, rate_hz=RATE_HZ, shift=0.0):
    """Time, and one belt's fore-aft, vertical and sideways force, to two decimals."""
    time = np.arange(round(seconds * rate_hz)) / rate_hz
    phase = np.clip((time / 1.1 + 0.8 + shift) % 1 / 0.62, 0, 1) * np.pi
    noise = np.random.default_rng(0).normal(0, 1, (3, time.size))
    forces = [-150 * np.sin(2 * phase), 1100 * (np.sin(phase) + 0.25 * np.sin(3 * phase)) * 1.1, 40 * np.sin(phase)]
    return time, *np.round(forces + noise, 2)


def trunk(seconds=20, rate_hz=100):
    """Time, and vertical, sideways and fore-aft acceleration in g."""
    time = np.arange(seconds * rate_hz) / rate_hz
    step = 2 * np.pi * 1.85 * time
    noise = np.random.default_rng(1).normal(0, 0.02, (3, time.size))
    return time, *np.round(noise + np.array([1 + 0.3 * np.sin(step), 0.15 * np.sin(step / 2), 0.2 * np.cos(step)]), 4)


def strides(count=120):
    rng = np.random.default_rng(2)
    return np.round(rng.normal(1.1, 0.02, count), 3), np.round(rng.normal(1.3, 0.03, count), 3)


def curve(length, height=60):
    return np.round(5.5 + height * np.sin(np.linspace(0, np.pi, length)) ** 2, 3)


def cell(value):
    return value if isinstance(value, str) else "" if value is None or value != value else f"{value:.12g}"


def rows_of(columns, header=True):
    return [list(columns)] * header + [list(row) for row in zip(*columns.values(), strict=True)]


def text_of(rows, separator=",", mark="."):
    """`rows` may be a dict of columns."""
    rows = rows_of(rows) if isinstance(rows, dict) else rows
    lines = (separator.join(c if isinstance(c, str) else cell(c).replace(".", mark) for c in row) for row in rows)
    return "\n".join(lines) + "\n"


def save(path, content, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    content = content if isinstance(content, str | bytes) else text_of(content)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def read(kind, path, **options):
    """The recording, and its notes as one text."""
    facts = {"parts": [{"trial": "", "rows": {}}]} | {
        k: v for k, v in options.items() if k in RecordingFacts.model_fields
    }
    settings = Settings.model_validate({key: value for key, value in options.items() if key not in facts})
    recording, notes = read_recording(kind, [path], ReadOptions.of(settings, facts), "lab")
    return recording, " ".join(notes)


def study_file(folder, **settings):
    return save(folder / "study.yaml", json.dumps({"datasets": {"lab": settings}}, ensure_ascii=False))
