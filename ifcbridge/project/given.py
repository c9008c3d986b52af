"""How the source gives each element: as solids, or as a line, a face or a point of a frame."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ifcbridge.model.bridge import Bridge
from ifcbridge.model.frame import Profile

SHORT_LINE = 1.0  # m: no bearing is taller


@dataclass(frozen=True)
class Given:
    form: Literal["solid", "line", "face", "point"] = "solid"
    profile: Profile | None = None
    thickness: float | None = None
    is_short: bool = False


def given_forms(bridge: Bridge) -> dict[str, Given]:
    given = dict.fromkeys((element.guid for element in bridge.elements), Given())
    if frame := bridge.frame:
        given |= {point.element: Given("point") for point in frame.points}
        given |= {face.element: Given("face", thickness=face.thickness) for face in frame.faces}
        lengths: dict[str, float] = {}
        for line in frame.lines:
            steps = np.diff(frame.nodes[list(line.nodes)], axis=0)
            lengths[line.element] = lengths.get(line.element, 0) + float(np.linalg.norm(steps, axis=1).sum())
            given[line.element] = Given("line", line.profile, is_short=lengths[line.element] <= SHORT_LINE)
    return given
