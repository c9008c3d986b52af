"""Surface members as faces, with their openings and the hinges along their edges."""

from collections.abc import Sequence

import numpy as np
import shapely

from ifcbridge.formats.ifc.entities import Entity, ShapeError, optional, text
from ifcbridge.formats.ifc.structural.conditions import is_rigid, release_axes, stiffness_of, turned
from ifcbridge.formats.ifc.structural.joints import Joint, node_for
from ifcbridge.formats.ifc.structural.reading import Place, Reading
from ifcbridge.formats.ifc.structural.topology import NEAR, Sheet, path_through, station_on
from ifcbridge.geometry.arrays import Floats, axes_from
from ifcbridge.geometry.axis import Axis
from ifcbridge.model.frame import RIGID, Face

_PARTIAL = {
    "MEMBRANE_ELEMENT": "Membranes were taken as shells, which also bend.",
    "BENDING_ELEMENT": "Plates that only bend were taken as shells, which also carry forces in their plane.",
}


def place_plate(reading: Reading, member: Entity) -> None:
    sheets = reading.topology.sheets(member)
    if not sheets:
        raise ShapeError("it has no face")
    reading.places[member.id()] = Place(sheets=tuple(sheets))


def nearest_on(sheet: Sheet, point: Floats) -> Floats:
    corner, plane = sheet.rings[0][0], sheet.axes[:2]
    flat = [(ring - corner) @ plane.T for ring in sheet.rings]
    link = shapely.shortest_line(
        shapely.Polygon(flat[0], flat[1:]), shapely.Point((point - corner) @ plane.T)
    )
    return corner + np.array(link.coords[0]) @ plane


def gap_to(sheet: Sheet, point: Floats) -> float:
    return float(np.linalg.norm(nearest_on(sheet, point) - point))


def faces_of(
    reading: Reading, member: Entity, relations: Sequence[Entity], materials: Sequence[Entity]
) -> list[Face]:
    if (kind := text(member.PredefinedType)) in _PARTIAL:
        reading.remarks.add(_PARTIAL[kind], member)
    thickness, offset = _thickness(reading, member, materials)
    sheets = reading.places[member.id()].sheets
    shares: list[list[Entity]] = [[] for _ in sheets]
    for relation in relations:
        other = reading.places[relation.RelatedStructuralConnection.id()]
        point = other.point if other.path is None else other.path.at(other.path.length / 2)
        assert point is not None
        nearest = int(np.argmin([gap_to(sheet, point) for sheet in sheets])) if len(sheets) > 1 else 0
        shares[nearest].append(relation)
    return [_face(reading, member, *share, thickness, offset) for share in zip(sheets, shares, strict=True)]


def _thickness(reading: Reading, member: Entity, materials: Sequence[Entity]) -> tuple[float | None, float]:
    """And the offset of its mid-surface."""
    thickness, offset = member.Thickness, 0.0
    for usage in materials:
        layers = optional(optional(usage, "ForLayerSet") or usage, "MaterialLayers")
        if layers:
            total = sum(layer.LayerThickness for layer in layers)
            thickness = thickness or total
            if usage.is_a("IfcMaterialLayerSetUsage"):
                half = -total / 2 if usage.DirectionSense == "NEGATIVE" else total / 2
                offset = usage.OffsetFromReferenceLine + half
            break
    if varying := optional(member, "SubsequentThickness"):
        thickness = float(np.mean([thickness, *varying]))
        reading.remarks.add(
            "Thickness that varies over a member was taken as the mean of its values.", member
        )
    if not thickness or not 0 < thickness < np.inf:
        reading.remarks.add("Some surface members have no thickness. Give members.thickness_mm.", member)
        return None, 0.0
    return thickness * reading.units.length, offset * reading.units.length


def _face(
    reading: Reading,
    member: Entity,
    sheet: Sheet,
    relations: Sequence[Entity],
    thickness: float | None,
    offset: float,
) -> Face:
    rings, hinges = list(sheet.rings), []
    points: list[tuple[Entity, Place, Floats | None]] = []
    for relation in relations:
        other = reading.places[relation.RelatedStructuralConnection.id()]
        stiffness = stiffness_of(reading, relation, unset=RIGID)
        if other.path is None:
            points.append((relation, other, stiffness))
        elif gap_to(sheet, other.path.at(other.path.length / 2)) > 2 * NEAR:
            if min(gap_to(sheet, end) for end in other.path.points) > 2 * NEAR:
                reading.remarks.add("Members that lie off a curve connection were not joined to it.", member)
        elif stiffness is not None and not is_rigid(stiffness):
            rings[0] = _with_corners(rings[0], other.path.points[[0, -1]])
            hinges.append((relation, other.path, stiffness))
    corners = np.concatenate(rings)
    joined: dict[int, int] = {}
    inner = []
    placement = reading.topology.turn(member.ObjectPlacement)
    for relation, other, stiffness in points:
        assert other.point is not None and other.node is not None
        gaps = np.linalg.norm(corners - other.point, axis=1)
        at = other.point if gaps.min() <= NEAR else nearest_on(sheet, other.point)
        axes = (
            sheet.axes if stiffness is None else release_axes(relation, sheet.axes, placement, sheet.axes[0])
        )
        node = node_for(reading, member, Joint(relation, other.node, at, stiffness, axes))
        gaps = np.linalg.norm(corners - at, axis=1)
        if gaps.min() > NEAR or joined.setdefault(int(gaps.argmin()), node) != node:
            inner.append(node)
    nodes = [joined[k] if k in joined else reading.nodes.at(corner) for k, corner in enumerate(corners)]
    loops = np.split(np.array(nodes), np.cumsum([len(ring) for ring in rings])[:-1])
    edges: dict[int, Floats] = {}
    for hinge in hinges:
        edges |= _hinged_edges(reading, member, sheet, rings[0], *hinge)
    guid = reading.guids[member.id()]
    return Face(guid, tuple(tuple(loop.tolist()) for loop in loops), thickness, offset, tuple(inner), edges)


def _with_corners(ring: Floats, points: Floats) -> Floats:
    """The ring with a corner at each of the points that lies on one of its sides."""
    for point in points:
        outline = path_through(np.concatenate([ring, ring[:1]]))
        station, gap = station_on(outline, point)
        if gap <= 2 * NEAR < np.abs(outline.stations - station).min():
            ring = np.insert(ring, np.searchsorted(outline.stations, station), point, axis=0)
    return ring


def _hinged_edges(
    reading: Reading,
    member: Entity,
    sheet: Sheet,
    ring: Floats,
    relation: Entity,
    path: Axis,
    stiffness: Floats,
) -> dict[int, Floats]:
    edges = {}
    placement = reading.topology.turn(member.ObjectPlacement)
    for edge, (start, end) in enumerate(zip(ring, np.roll(ring, -1, axis=0), strict=True)):
        if max(station_on(path, point)[1] for point in (start, (start + end) / 2, end)) <= 2 * NEAR:
            axes = axes_from(end - start, sheet.axes[2])
            edges[edge] = turned(stiffness, release_axes(relation, sheet.axes, placement, axes[0]), axes)
    held = {edge: own for edge, own in edges.items() if own is not None}
    if not held or len(held) < len(edges):
        reading.remarks.add(
            "Releases off a member's outline, or with axes askew to it, were taken as rigid.",
            member,
        )
    return held
