"""Meshes and faceted B-reps, read straight from the file."""

import numpy as np

from ifcbridge.formats.ifc.curves import coordinates
from ifcbridge.formats.ifc.entities import Entity, ShapeError, UnsupportedError, named, optional
from ifcbridge.formats.ifc.shape import Shape, repaired
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.faces import Face, triangles_of
from ifcbridge.geometry.mesh import Mesh

COUNTED_FROM_ZERO = "Meshes number their points from 0, where IFC counts from 1. They were read that way."


def face_set(item: Entity, length_unit: float) -> Shape:
    """An IfcTriangulatedFaceSet or an IfcPolygonalFaceSet."""
    vertices = coordinates(item.Coordinates.CoordList, item.Coordinates) * length_unit
    if point_numbers := optional(item, "PnIndex"):
        vertices = _numbered(vertices, np.array(point_numbers), 1, item)[np.array(point_numbers)]
    triangles: Ints
    if item.is_a("IfcTriangulatedFaceSet"):
        used = triangles = np.array(item.CoordIndex, dtype=np.int64).reshape(-1, 3)
    else:
        faces = [(face[0], *face[1]) if len(face) > 1 else (face[0],) for face in item.Faces]
        used = np.array([number for face in faces for loop in face for number in loop])
    first = 0 if used.min() == 0 else 1
    vertices = _numbered(vertices, used, first, item)
    if item.is_a("IfcPolygonalFaceSet"):
        triangles = triangles_of(vertices, faces)
    return repaired(Mesh(vertices, triangles)).noting(*[COUNTED_FROM_ZERO] * (first == 0))


def _numbered(vertices: Floats, used: Ints, first: int, item: Entity) -> Floats:
    """The vertices at the indices by which the file calls them."""
    if used.min() < first or used.max() >= len(vertices) + first:
        raise ShapeError(f"{named(item)} names a point that its list does not hold")
    return np.concatenate([vertices[:first], vertices])


def shells(face_sets: list[Entity], length_unit: float) -> Shape:
    """IfcConnectedFaceSets whose faces are polygons."""
    numbers: dict[int, int] = {}
    points: list[tuple[float, ...]] = []

    def number_of(point: Entity) -> int:
        number = numbers.setdefault(point.id(), len(numbers))
        if number == len(points):
            points.append((*point.get_argument(0), 0.0)[:3])
        return number

    faces: list[Face] = []
    for face in (face for face_set in face_sets for face in face_set.CfsFaces):
        loops = []
        for bound in face.get_argument(0):
            loop, forwards = bound.get_argument(0), bound.get_argument(1)
            if not loop.is_a("IfcPolyLoop"):
                raise UnsupportedError(face)
            loops.append(
                [number_of(point) for point in loop.get_argument(0)][:: -1 if forwards is False else 1]
            )
        faces.append(loops)
    vertices = coordinates(points, face_sets[0]) * length_unit
    return repaired(Mesh(vertices, triangles_of(vertices, faces)))
