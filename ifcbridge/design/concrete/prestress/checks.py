"""The checks of pretensioned beams, but for ultimate bending and shear, which are those of any bar."""

from collections.abc import Iterator

import numpy as np
import shapely

from ifcbridge.codes.en1992_prestress import LATE, clear_spacings
from ifcbridge.design.concrete.basis import ConcreteBasis, left_out, worst
from ifcbridge.design.concrete.limits import strand_cover
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.choice import stated, why_left_out
from ifcbridge.design.concrete.prestress.end_zones import GAMMA_P, LEVER, LINK_STRESS, end_zone
from ifcbridge.design.concrete.prestress.forces import prestressed
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.design.concrete.prestress.stress_checks import stress_findings
from ifcbridge.design.concrete.prestress.workings import label
from ifcbridge.design.findings import Check, Finding
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.units import MM

PRESTRESS = Check("Prestress", "EN 1992-1-1 5.10", "service")
ARRANGEMENT = Check("Strand spacing and cover", "EN 1992-1-1 8.10.1.2, 4.4.1", "detailing")
END_ZONE = Check("End zone", "EN 1992-1-1 8.10.2, 6.5.3", "construction")

TOLERANCE = 1 * MM  # of a section that was sliced from a mesh
_SAMPLES = 9  # cuts at which the cover is measured, besides those where the section changes
_NO_LINKS = "The beam has no bars, so its links are not known."


def prestress_findings(
    design: ConcreteBasis, reinforcement: Reinforcement, placed: Placed
) -> Iterator[Finding]:
    stated(design)  # refuses an entry that chooses no beam, even in a bridge that has none
    for member in design.members:
        if reason := why_left_out(design, member, reinforcement):
            yield from left_out(member, PRESTRESS, reason)
        elif found := prestressed(design, member, reinforcement):
            yield from stress_findings(design, found, placed)
            yield from _spacing(design, found)
            yield from _cover(design, found)
            if placed.of(member):
                yield from (each for end in (0, -1) for each in _end_zone(design, found, placed, end))
            else:
                yield from left_out(member, END_ZONE, _NO_LINKS)


def _finding(found: Prestressed, check: Check, x: float, working: Working) -> list[Finding]:
    size = working.demand / working.resistance if working.resistance > 0 else np.inf
    row = np.abs(found.beam.cuts.x - x).argmin(keepdims=True)
    return worst(found.beam.bar, check, np.array([[size]]), lambda *_: working, rows=row)


def _spacing(design: ConcreteBasis, found: Prestressed) -> list[Finding]:
    """Where they pass on their force. Further in they may be bundled: EN 1992-1-1 8.10.1.1."""
    strands, length, entered = found.strands, found.beam.length, LATE * found.l_pt.min()
    first, second = np.triu_indices(len(strands.areas), 1)
    if not len(first):
        return []
    x, diameter = np.array([0, entered, length - entered, length]), float(strands.diameters.max())
    apart = np.abs((at := strands.at(x))[:, first] - at[:, second])
    across, up = clear_spacings(diameter=diameter, d_g=design.project.concrete.aggregate_mm * MM)
    needed = np.where(apart[..., 0] > apart[..., 1], across, up)
    clear = (np.linalg.norm(apart, axis=2) - (strands.diameters[first] + strands.diameters[second]) / 2).clip(
        0
    )
    cut, pair = np.unravel_index((clear / needed).argmin(), clear.shape)
    least = float(needed[cut, pair])
    steps = (
        Step("s_min", least, "mm", note=f"Figure 8.14, for {label(found)}"),
        Step("s", clear[cut, pair], "mm", note="the least clear distance"),
    )
    working = Working("s_min ≤ s", steps, least, round(clear[cut, pair], 5), "mm")
    return _finding(found, ARRANGEMENT, x[cut], working)


def _cover(design: ConcreteBasis, found: Prestressed) -> list[Finding]:
    beam, strands, sections = found.beam, found.strands, found.beam.bar.sections
    known = np.flatnonzero(sections >= 0)
    picked = np.r_[
        np.linspace(0, len(known) - 1, _SAMPLES).astype(int), np.unique(sections[known], return_index=True)[1]
    ]
    rows, depths = known[np.unique(picked)], []
    for row in rows:
        outline, points = (
            design.basis.model.sections[sections[row]].outline,
            shapely.points(found.late.released.at[row]),
        )
        depths.append(shapely.distance(outline.boundary, points) * shapely.contains(outline, points))
    covers = (np.array(depths) - strands.diameters / 2).clip(0).min(axis=1)
    needed = strand_cover(design, beam.bar, float(strands.diameters.max()))
    steps = (
        Step("c_nom", needed, "mm", note=f"for {label(found)} in {beam.bar.durability.exposure}"),
        Step("c", covers.min(), "mm", note="the least that they have"),
    )
    cover = needed if 0 < needed - covers.min() <= TOLERANCE else covers.min()
    return _finding(
        found,
        ARRANGEMENT,
        beam.cuts.x[rows[covers.argmin()]],
        Working("c_nom ≤ c", steps, needed, cover, "mm"),
    )


def _end_zone(design: ConcreteBasis, found: Prestressed, placed: Placed, end: int) -> list[Finding]:
    beam, zone = found.beam, end_zone(design, found, end)
    x, half = (0, beam.length)[end], np.abs(beam.cuts.corners[end, :, 0]).max()
    origin = beam.origin + np.array([x, beam.cuts.centres[end, 0], zone.level]) @ beam.axes
    # A skew end reaches beyond the beam's axis, but the next beam's links must not count.
    along = (
        (-beam.bar.durability.cover, zone.length) if end == 0 else (-zone.length, beam.bar.durability.cover)
    )
    pieces = placed.near(beam.bar)
    legs = pieces.crossing(
        origin[None], beam.axes[None, [2, 0, 1]], np.array([[along[0], -half, along[1], half]])
    )
    area = float(legs.pieces.areas @ (legs.cosines * legs.developed))
    steps = (
        Step("P", zone.force, "kN", note="of the strands that are bonded at the end, after transfer"),
        Step("l_disp", zone.l_disp, "m", note="(8.19)"),
        Step("z", zone.level - beam.cuts.centres[end, 1], "mm", note="the level cut that is bent most"),
        Step("M", zone.moment, "kNm", note="about it, of the strands and the linear stresses below it"),
        Step("T", zone.tie, "kN", f"{GAMMA_P:g} M / ({LEVER:g} l_disp)"),
        Step("σ_s", LINK_STRESS, "MPa"),
        Step("A_s,req", zone.area, "mm²", "T / σ_s"),
        Step("A_s", area, "mm²", note=f"{len(legs.cuts)} legs within {zone.length:.2f} m of the end"),
    )
    return _finding(found, END_ZONE, x, Working("A_s,req ≤ A_s", steps, zone.area, area, "mm²"))
