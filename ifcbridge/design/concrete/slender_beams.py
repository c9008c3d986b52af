"""Which beams may buckle sideways: EN 1992-1-1 5.9."""

import numpy as np
import shapely

from ifcbridge.codes.en1992_slender import stays_upright
from ifcbridge.design.concrete.basis import ConcreteBasis, left_out
from ifcbridge.design.concrete.section_cuts import MY, Cuts
from ifcbridge.design.findings import Check, Finding
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.sections.section import Section

LATERAL = Check("Lateral buckling", "EN 1992-1-1 5.9")
FLANGE = 0.2  # of the depth, within which a compression flange is looked for
MINOR = 0.25  # of the greatest moment: a lesser one of the other sign buckles nothing


def lateral_findings(design: ConcreteBasis, bar: ConcreteBar, cuts: Cuts, lengths: Floats) -> list[Finding]:
    """None within the limits of 5.9(3). `lengths` are by cut, between what holds the beam sideways."""
    sets = [bar.forces[name].values[cuts.rows, :, MY] for name in design.situations() if name in bar.forces]
    if bar.kind != "beam" or not sets:
        return []
    moments = np.concatenate(sets, axis=1)
    for sense in (1, -1):
        sizes = (sense * moments).max(axis=1) * (lengths > 0)
        if sizes[cut := int(sizes.argmax())] <= MINOR * np.abs(moments).max():
            continue
        l_0t, h, b = float(lengths[cut]), float(cuts.sizes[cut, 0]), _flange_width(cuts.sections[cut], sense)
        if not stays_upright(l_0t=l_0t, h=h, b=b):
            reason = (
                f"With l_0t = {l_0t:.1f} m, h = {h:.2f} m and a compression flange {b:.2f} m wide, it is "
                "beyond the limits of 5.9(3). Check it to second order, or widen that flange."
            )
            return left_out(bar, LATERAL, reason)
    return []


def _flange_width(section: Section, sense: int) -> float:
    left, bottom, right, top = section.outline.bounds
    face = top if sense > 0 else bottom
    flange = section.outline & shapely.box(left, face - sense * FLANGE * (top - bottom), right, face)
    return float(flange.bounds[2] - flange.bounds[0])
