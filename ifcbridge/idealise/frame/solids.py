"""The solids that a frame's sections and thicknesses make."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.outlines import polygons_of, rings_of
from ifcbridge.geometry.sweep import loft, mitred, prism
from ifcbridge.idealise.frame.wires import PLUMB, Network, Sheet, Wire
from ifcbridge.model.bridge import Bridge
from ifcbridge.model.frame import Line

FLAT = 0.01  # of its thickness: a face that is warped less than this is a prism
WEIGHING = ("structure", "foundation", "load")  # the roles that need a section or a thickness
NO_SECTION, NO_THICKNESS = "has no section", "has no thickness"
CROSSED = "has an outline that crosses itself"
BODILESS = {
    "link": "is a rigid link, which has no material",
    "support": "marks a support, and has no material",
    "bearing": "marks a bearing, and has no material",
}


@dataclass(frozen=True, eq=False)
class Swept:
    bridge: Bridge  # with solids
    lengths: dict[str, float]  # developed, of the elements that are lines
    bodiless: dict[str, str]  # why an element rightly has no solid


def sweep(net: Network) -> Swept:
    solids: dict[str, list[Mesh]] = defaultdict(list)
    lengths: dict[str, float] = defaultdict(float)
    problems = {}
    for wire in net.wires:
        if wire.line.profile and wire.identity.role not in BODILESS:
            wire.solids = bar_solids(wire)
            solids[wire.element] += wire.solids
            lengths[wire.element] += wire.length
        elif wire.identity.role in WEIGHING:
            problems[wire.element] = NO_SECTION
    for sheet in net.sheets:
        if sheet.face.thickness:
            sheet.solids = plate_solids(sheet)
            solids[sheet.element] += sheet.solids
        elif sheet.identity.role in WEIGHING:
            problems[sheet.element] = NO_THICKNESS
    problems |= {guid: why for guid, why in net.left_out.items() if why == CROSSED}
    elements = tuple(
        replace(e, solids=tuple(solids.get(e.guid, ())), problem=e.problem or problems.get(e.guid, ""))
        for e in net.bridge.elements
    )
    bodiless = {
        e.guid: net.left_out.get(e.guid) or BODILESS.get(net.identities[e.guid].role, "has no material")
        for e in elements
        if not e.solids and not e.problem
    }
    frame = replace(net.bridge.frame or net.frame, cases=net.frame.cases, combinations=net.frame.combinations)
    return Swept(replace(net.bridge, elements=elements, frame=frame), dict(lengths), bodiless)


def outline_at(line: Line, share: float) -> Polygon | MultiPolygon:
    """The section part way along a line."""
    assert line.profile is not None
    if line.end_profile is None:
        return line.profile.outline
    parts = [Polygon(rings[0], rings[1:]) for rings in _rings_at(line, share, share < 0.5)]
    return parts[0] if len(parts) == 1 else MultiPolygon(parts)


def _rings_at(line: Line, share: float, like_start: bool) -> list[list[Floats]]:
    """The rings of each piece of a section. Unlike ends cannot be blended, so one of them is stretched."""
    assert line.profile is not None
    first = [rings_of(piece) for piece in polygons_of(line.profile.outline)]
    if line.end_profile is None:
        return first
    last = [rings_of(piece) for piece in polygons_of(line.end_profile.outline)]
    if [list(map(len, rings)) for rings in first] == [list(map(len, rings)) for rings in last]:
        return [
            [(1 - share) * a + share * _matched(a, b) for a, b in zip(*pair, strict=True)]
            for pair in zip(first, last, strict=True)
        ]
    boxes = np.reshape([line.profile.outline.bounds, line.end_profile.outline.bounds], (2, 2, 2))
    (low, high), (own_low, own_high) = (
        (1 - share) * boxes[0] + share * boxes[1],
        boxes[0 if like_start else 1],
    )
    scale = (high - low) / (own_high - own_low)
    return [[low + (ring - own_low) * scale for ring in rings] for rings in (first if like_start else last)]


def _matched(ring: Floats, other: Floats) -> Floats:
    """The other ring, starting from the point that corresponds to this one's first."""
    a, b = ((points - points.min(axis=0)) / np.ptp(points, axis=0) for points in (ring, other))
    misses = [np.square(np.roll(b, -shift, axis=0) - a).sum() for shift in range(len(b))]
    return np.roll(other, -int(np.argmin(misses)), axis=0)


def bar_solids(wire: Wire) -> tuple[Mesh, ...]:
    legs, axes = wire.legs, wire.axes()
    bends = np.flatnonzero(np.linalg.norm(np.diff(legs, axis=0), axis=1) > PLUMB / 100) + 1
    before, after = np.r_[0, bends - 1, len(legs) - 1], np.r_[0, bends, len(legs) - 1]
    places = np.r_[0, bends, len(legs)]
    pieces = [_rings_at(wire.line, share, like_start=True) for share in wire.shares[places]]
    solids = []
    for outlines in zip(*pieces, strict=True):
        points = np.array([np.concatenate(rings) for rings in outlines])
        # Each leg gives the mitre its own section; they differ only where a curve leaves its plane.
        arms = mitred(points @ axes[before, 1:], legs[before], legs[after])
        arms += mitred(points @ axes[after, 1:], legs[after], legs[before])
        solids.append(loft(wire.path[places, None] + arms / 2, outlines[0], outlines[-1]))
    return tuple(solids)


def plate_solids(sheet: Sheet) -> tuple[Mesh, ...]:
    assert sheet.face.thickness is not None
    heights = sheet.face.offset + np.array([-0.5, 0.5]) * sheet.face.thickness
    corners = np.concatenate(sheet.corners)
    local, solids = sheet.local(corners), []
    if len(sheet.corners) == 1 and np.abs(local[:, 2]).max() < FLAT * sheet.face.thickness:
        slab = prism([local[:, :2]], np.array([0.0, 0.0, sheet.face.thickness]))
        return (Mesh(sheet.centre + (slab.vertices + [0, 0, heights[0]]) @ sheet.axes, slab.triangles),)
    whole = sheet.outline if sheet.outline.is_valid else shapely.make_valid(sheet.outline)
    for piece in polygons_of(whole):
        rings = rings_of(piece)
        flat = np.concatenate(rings)
        warp = local[np.linalg.norm(flat[:, None] - local[:, :2], axis=2).argmin(axis=1), 2]
        points = sheet.centre + np.column_stack([flat, warp]) @ sheet.axes
        solids.append(loft(points + heights[:, None, None] * sheet.normal, rings))
    return tuple(solids)
