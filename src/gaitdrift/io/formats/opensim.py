"""The units of the coordinates in OpenSim's and OpenCap's .mot and .sto files."""

import re
from collections.abc import Sequence

_ROTATION = re.compile(r"angle|flex|tilt|list|obliq|rot|adduction|_add|bending|extension|pro_sup|_dev", re.IGNORECASE)
_JOINT = re.compile(
    r"((left|right|[lr])[ _])?(knee|hip|ankle)([ _](left|right|[lr]))?", re.IGNORECASE
)  # as in Sports2D
# Other quantities go by a coordinate's name too. A patella's `beta` stays in radians.
_OTHER = re.compile(r"moment|force|torque|reserve|speed|vel|accel|activation|beta|_u$|_t[xyz]\b", re.IGNORECASE)


def opensim_units(above: Sequence[Sequence[str]], names: Sequence[str]) -> list[str]:
    """`above` are the rows before `endheader`. Their `inDegrees` is about rotations alone."""
    lines = ["".join(row).replace(" ", "").casefold() for row in above]
    stated = {"indegrees=yes": "deg", "indegrees=no": "rad"}
    unit = next((stated[line] for line in lines if line in stated), "")
    if any(line in ("speeds", "accelerations") for line in lines):
        return []
    rotations = [(_ROTATION.search(name) and not _OTHER.search(name)) or _JOINT.fullmatch(name) for name in names]
    return [unit if each else "" for each in rotations]
