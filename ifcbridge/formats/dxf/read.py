"""From a drawing of centre lines, faces and points to a Bridge."""

import math
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import ifcopenshell.guid
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ifcbridge.errors import InputError
from ifcbridge.formats.coordinates import origin_near
from ifcbridge.formats.dxf.curves import Fineness, flattened
from ifcbridge.formats.dxf.drawing import Item, counted, read_drawing
from ifcbridge.formats.dxf.length_unit import require_positive, size_of, unit_of
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.faces import area_vector
from ifcbridge.model.bridge import Bridge, Element
from ifcbridge.model.frame import Face, Frame, Line, Point
from ifcbridge.model.records import Notice
from ifcbridge.units import MM

# The sag matters on a wide curve, where 4° chords would lose much of a girder's torsion.
FINENESS = Fineness(step=math.radians(4), sag=5 * MM, reach=50 * MM)
DECIMALS = 6  # of a metre: points that agree to these are one node
MOST_WARP = 0.01  # a corner's distance from its face's mean plane, over the face's size
UPRIGHT, LEVEL = math.cos(math.radians(10)), math.sin(math.radians(10))
FLAT = (
    "The whole drawing lies flat in the XY plane, and Z is up, so it was read as a grillage or slab seen in "
    'plan. If it is an elevation, set model.up = "y" in the project file.'
)
Y_UP = np.array([[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]])  # a quarter turn about X
TURNED = (
    'The drawing was turned upright, as model.up = "y" asks: its point (x, y, z) is (x, -z, y) in the '
    "results and in the project file, and `holds` are in those axes too."
)

Ring = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class _Piece:
    """What becomes one element."""

    item: Item
    line: Ring = ()
    faces: tuple[Ring, ...] = ()
    point: int | None = None


def read_dxf(
    path: Path, length_unit: float | None = None, *, guess_unit: bool = False, up: str = "z"
) -> Bridge:
    """Model space as a frame. `length_unit`, in metres, replaces the declared unit.

    A drawing with no unit is refused unless `guess_unit`, which is for listing it and not for analysis.
    With `up` as "y", it is turned so that its Y becomes Z.
    """
    path = Path(path)
    require_positive(path, length_unit)
    drawing = read_drawing(path)
    size = size_of(drawing)
    if size is None:
        others = f" (left out: {counted(drawing.left_out)})" if drawing.left_out else ""
        raise InputError(
            f"{path}: model space shows no lines or faces{others}. Draw members as centre lines and slabs "
            "as faces, or export solids as IFC."
        )
    scale, assumptions = (
        (length_unit, ()) if length_unit else unit_of(path, drawing.unit_code, size, guess_unit)
    )
    turn = Y_UP if up == "y" else np.eye(3)
    origin = origin_near([scale * turn @ item.shape.sketch()[0] for item in drawing.items])
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([scale * turn, -origin])
    pieces, nodes = _pieces(
        [replace(item, shape=item.shape.moved(matrix), heading=turn @ item.heading) for item in drawing.items]
    )
    left_out = drawing.left_out + Counter({"of no length or area": len(drawing.items) - len(pieces)})
    elements, frame = _frame(_patched(pieces), nodes)
    notices = [Notice(f"Entities left out of the model: {counted(left_out)}.")] if left_out else []
    if up == "y":
        notices.append(Notice(TURNED))
    elif size.extents[2] * scale < MM < min(size.extents[:2]) * scale:
        notices.append(Notice(FLAT))
    return Bridge(
        path, path.stem, drawing.version, origin, scale, elements, assumptions, tuple(notices), frame
    )


def _pieces(items: Sequence[Item]) -> tuple[list[_Piece], Floats]:
    """One for each item that has a size, and the nodes that they share."""
    numbers: dict[tuple[float, ...], int] = {}

    def numbered(points: Floats) -> Ring:
        found = [numbers.setdefault(tuple(p), len(numbers)) for p in (points.round(DECIMALS) + 0.0).tolist()]
        return tuple(node for node, last in zip(found, [-1, *found], strict=False) if node != last)

    joints = np.unique(np.vstack([part for item in items for part in _corners(item)]), axis=0)
    pieces = []
    for item in items:
        shape = item.shape
        if shape.point is not None:
            pieces.append(_Piece(item, point=numbered(shape.point[None])[0]))
        elif shape.curves:
            points = np.vstack([flattened(curve, FINENESS, joints) for curve in shape.curves])
            if np.ptp(points.round(DECIMALS), axis=0).any():
                pieces.append(_Piece(item, line=numbered(points)))
        elif faces := [numbered(part) for face in shape.faces for part in _plane_parts(face)]:
            pieces.append(_Piece(item, faces=tuple(faces)))
    return pieces, np.array(list(numbers)).reshape(-1, 3)


def _corners(item: Item) -> Iterator[Floats]:
    yield from (curve.ends for curve in item.shape.curves)
    yield from item.shape.faces
    if item.shape.point is not None:
        yield item.shape.point[None]


def _plane_parts(face: Floats) -> list[Floats]:
    """The face without repeated corners; as triangles if it is warped, and not at all if it has no area."""
    face = face.round(DECIMALS)
    face = face[(face != np.roll(face, 1, axis=0)).any(axis=1)]
    if len(face) < 3:
        return []
    if len(face) == 4:
        face = _untwisted(face)
    normal = area_vector(face)
    size = math.sqrt(np.linalg.norm(normal))
    if size < MM:
        return []
    if np.abs((face - face.mean(axis=0)) @ unit(normal)).max() <= MOST_WARP * size:
        return [face]
    return [part for n in range(2, len(face)) for part in _plane_parts(face[[0, n - 1, n]])]


def _untwisted(quad: Floats) -> Floats:
    """Corners picked in a zigzag make a bow tie, two of whose corners turn each way."""
    sides = np.roll(quad, -1, axis=0) - quad
    turns = np.cross(np.roll(sides, 1, axis=0), sides)
    if np.count_nonzero(turns @ turns[0] < 0) != 2:
        return quad
    return max(quad[[0, 1, 3, 2]], quad[[0, 2, 1, 3]], key=lambda ring: np.linalg.norm(area_vector(ring)))


def _patched(pieces: Sequence[_Piece]) -> list[_Piece]:
    """With single faces that share sides on one layer gathered under the first of them."""
    firsts: dict[tuple[str, int, int], int] = {}
    pairs = [(number, number) for number in range(len(pieces))]
    for number, piece in enumerate(pieces):
        for ring in piece.faces if len(piece.item.shape.faces) == 1 else ():
            for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
                pairs.append((number, firsts.setdefault((piece.item.layer, min(a, b), max(a, b)), number)))
    if not firsts:
        return list(pieces)
    _, labels = connected_components(coo_array((np.ones(len(pairs)), np.array(pairs).T)), directed=False)
    patches: dict[int, list[_Piece]] = {}
    for label, piece in zip(labels, pieces, strict=True):
        patches.setdefault(label, []).append(piece)
    return [replace(patch[0], faces=tuple(f for p in patch for f in p.faces)) for patch in patches.values()]


def _frame(pieces: Sequence[_Piece], nodes: Floats) -> tuple[tuple[Element, ...], Frame]:
    elements, lines, points = [], [], []
    faces: list[Face] = []
    on_layer: Counter[str] = Counter()
    for piece in pieces:
        item = piece.item
        guid = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"dxf{item.key}").hex)
        on_layer[item.layer] += 1
        name = f"{item.layer} {on_layer[item.layer]}"
        parents = tuple(block for block in item.blocks if not block.startswith("*"))  # * is anonymous
        elements.append(Element(guid, _ifc_class(piece, nodes), name, (), parents=parents, layer=item.layer))
        if piece.line:
            lines.append(Line(guid, piece.line, z_hint=_z_hint(piece, nodes)))
        if piece.point is not None:
            points.append(Point(guid, piece.point))
        faces.extend(Face(guid, (ring,)) for ring in piece.faces)
    return tuple(elements), Frame(nodes, tuple(lines), tuple(faces), tuple(points), is_drawn=True)


def _z_hint(piece: _Piece, nodes: Floats) -> Floats | None:
    """A vertical line has no direction of its own in plan, so it turns with its block, as a pier would."""
    heading = unit(piece.item.heading)
    is_vertical = np.ptp(nodes[list(piece.line), :2], axis=0).max() < MM
    return heading if piece.item.blocks and is_vertical and abs(heading[2]) < LEVEL else None


def _ifc_class(piece: _Piece, nodes: Floats) -> str:
    """By how it lies, which is all that a drawing says."""
    if piece.line:
        rises = np.abs(unit(np.diff(nodes[list(piece.line)], axis=0))[:, 2])
        return "IfcColumn" if rises.min() > UPRIGHT else "IfcBeam" if rises.max() < LEVEL else "IfcMember"
    if piece.faces:
        normals = np.array([area_vector(nodes[list(ring)]) for ring in piece.faces])
        is_upright = np.abs(normals[:, 2]).sum() < LEVEL * np.linalg.norm(normals, axis=1).sum()
        return "IfcWall" if is_upright else "IfcSlab"
    return "IfcBuildingElementProxy"
