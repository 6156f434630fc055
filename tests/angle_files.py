"""Simulated joint angles with known foot contacts, in the layouts that motion capture exports."""

from dataclasses import dataclass

import numpy as np

from gaitdrift.studies.demo.knee import knee_angle

SWING_PERCENT, PEAK_DEG = 72, 58.0


@dataclass
class Walk:
    """Strides of uneven length. The left foot lands half a stride after the right."""

    times_s: np.ndarray
    right_s: np.ndarray

    def contacts_s(self, side):
        every_s = self.right_s if side == "right" else (self.right_s[:-1] + self.right_s[1:]) / 2
        return every_s[(every_s >= self.times_s[0]) & (every_s <= self.times_s[-1])]

    def phase(self, side, times_s=None):
        strides = np.interp(self.times_s if times_s is None else times_s, self.right_s, np.arange(self.right_s.size))
        return strides - 0.5 * (side == "left")

    def knee(self, side, swing_deg=54.0):
        return knee_angle(self.phase(side), np.array([4.0, 14.0, swing_deg, SWING_PERCENT / 100]))

    def hip(self, side):
        return 10 + 20 * np.cos(2 * np.pi * (self.phase(side) + 0.05))

    def force_n(self, side, times_s):
        stance = self.phase(side, times_s) % 1 / 0.6
        return np.where(stance < 1, 800 * np.sin(np.pi * stance) + 200 * np.sin(3 * np.pi * stance), 0)


def walk(duration_s=8.0, start_s=0.0, rate_hz=100, seed=0, stride_s=1.1):
    strides_s = np.random.default_rng(seed).normal(stride_s, 0.025, int((start_s + duration_s) / stride_s) + 4)
    return Walk(start_s + np.arange(round(duration_s * rate_hz)) / rate_hz, np.cumsum(strides_s) - 1.9)


def _rows(columns, separator):
    length = max(map(len, columns))
    cells = [[f"{v:.7g}" if np.isfinite(v) else "" for v in each] + [""] * (length - len(each)) for each in columns]
    return [separator.join(row) for row in zip(*cells, strict=True)]


def write_mot(path, times_s, degrees="yes", **columns):
    """With the header that OpenSim 4 and OpenCap write."""
    above = ["Coordinates", "version=1", f"nRows={len(times_s)}", f"inDegrees={degrees}", ""]
    above += ["Units are S.I. units (second, meters, Newtons, ...)", "", "endheader", "\t".join(["time", *columns])]
    rows = ["\t".join(f"{value:16.8f}" for value in row) for row in zip(times_s, *columns.values(), strict=True)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*above, *rows, ""]))
    return path


def write_vicon(path, made, events=True, belts=False):
    """A Nexus export at 100 Hz, whose model outputs stand between other sections."""
    lines, frames = [], np.rint(made.times_s * 100) + 1
    if events:
        lines += ["Events", "100", "Subject,Context,Name,Time (s),Description"]
        for side in ("left", "right"):
            for name, later_s in (("Foot Strike", 0), ("Foot Off", 0.65)):
                lines += [f"Ann,{side.title()},{name},{at + later_s:.4f},An instant" for at in made.contacts_s(side)]
        lines.append("")
    if belts:
        times_s = made.times_s[0] + np.arange(5 * frames.size) / 500
        lines += ["Devices", "500", ",,Left belt - Force,Right belt - Force", "Frame,Sub Frame,Fz,Fz", ",,N,N"]
        forces_n = [-made.force_n(side, times_s) for side in ("left", "right")]
        lines += [*_rows([np.repeat(frames, 5), np.tile(np.arange(5), frames.size), *forces_n], ","), ""]
    signals = {"LKneeAngles": made.knee("left"), "RHipAngles": made.hip("right"), "RKneeAngles": made.knee("right")}
    lines += ["Model Outputs", "100", ",," + "".join(f"Ann:{name},,," for name in signals)]
    lines += ["Frame,Sub Frame" + ",X,Y,Z" * 3, "," + ",deg" * 9]
    lines += _rows([frames, 0 * frames, *(each * k for each in signals.values() for k in (1, 0.1, -0.2))], ",")
    lines += ["", "Trajectories", "100", ",,Ann:LKNE,,", "Frame,Sub Frame,X,Y,Z", ",,mm,mm,mm", "1,0,5,6,7", ""]
    path.write_text("\n".join(lines), encoding="utf-8-sig")
    return path


def write_visual3d(path, columns):
    """`columns` holds each one's trial, signal, type and values."""
    above = [[f"C:\\lab\\{trial}.c3d", signal, kind, "ORIGINAL", "X"] for trial, signal, kind, _ in columns]
    lines = ["\t".join(row) for row in zip(["", "", "", "", "ITEM"], *above, strict=True)]
    values = [each[3] for each in columns]
    path.write_text("\n".join([*lines, *_rows([np.arange(max(map(len, values))) + 1, *values], "\t"), ""]))
    return path
