"""The geometry of each kind of entity, in the coordinates of the block or model space that holds it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from ezdxf.math import OCS

from ifcbridge.formats.dxf.curves import Curve, bulged, conic, placed, spline
from ifcbridge.geometry.arcs import TURN
from ifcbridge.geometry.arrays import Floats

Entity = Any  # ezdxf makes its attributes at run time
SPLINE_FRAME = 16  # flags a polyline's vertex that only steers a fitted spline


@dataclass(frozen=True, eq=False)
class Shape:
    curves: tuple[Curve, ...] = ()  # end to end
    faces: tuple[Floats, ...] = ()
    point: Floats | None = None

    def moved(self, matrix: Floats) -> "Shape":
        return Shape(
            tuple(curve.moved(matrix) for curve in self.curves),
            tuple(placed(face, matrix) for face in self.faces),
            None if self.point is None else placed(self.point, matrix),
        )

    def sketch(self) -> Floats:
        point = [] if self.point is None else [self.point]
        return np.vstack([np.empty((0, 3)), *(curve.sketch() for curve in self.curves), *self.faces, *point])


def _points(vectors: Iterable[Any]) -> Floats:
    return np.array([tuple(vector) for vector in vectors], dtype=float).reshape(-1, 3)


def _plane(entity: Entity, elevation: float = 0.0) -> Floats:
    """From a flat entity's object coordinates."""
    axes = OCS(entity.dxf.extrusion)
    matrix = np.eye(4)
    matrix[:3, :3] = _points([axes.ux, axes.uy, axes.uz]).T
    matrix[:3, 3] = elevation * matrix[:3, 2]
    return matrix


def _sweep(start: float, end: float) -> float:
    """Anticlockwise; ends that differ by whole turns make a full one, and equal ends nothing."""
    sweep = (end - start) % TURN
    return TURN if min(sweep, TURN - sweep) < 1e-9 and abs(end - start) > 1 else sweep


def _line(entity: Entity) -> Shape:
    return Shape((Curve(_points([entity.dxf.start, entity.dxf.end])),))


def _arc(entity: Entity) -> Shape:
    start, sweep = 0.0, TURN
    if entity.dxftype() == "ARC":
        start = math.radians(entity.dxf.start_angle)
        sweep = _sweep(start, math.radians(entity.dxf.end_angle))
    u, v, _ = abs(entity.dxf.radius) * np.eye(3)
    return Shape((conic(_points([entity.dxf.center])[0], u, v, start, sweep),)).moved(_plane(entity))


def _ellipse(entity: Entity) -> Shape:
    centre, u, v = _points([entity.dxf.center, entity.dxf.major_axis, entity.minor_axis])
    start = entity.dxf.start_param
    return Shape((conic(centre, u, v, start, _sweep(start, entity.dxf.end_param) or TURN),))


def _path(points: Floats, bulges: Iterable[float], closed: bool) -> Shape:
    ends = np.roll(points, -1, axis=0) if closed else points[1:]
    return Shape(tuple(map(bulged, points, ends, bulges)))


def _light_polyline(entity: Entity) -> Shape:
    rows = _points(entity.get_points("xyb"))
    return _path(rows * [1, 1, 0], rows[:, 2], entity.closed).moved(_plane(entity, entity.dxf.elevation))


def _polyline(entity: Entity) -> Shape:
    if entity.is_poly_face_mesh:
        return _polyface(entity)
    if entity.is_polygon_mesh:
        return _polygon_mesh(entity)
    vertices = [vertex for vertex in entity.vertices if not vertex.dxf.flags & SPLINE_FRAME]
    points = _points(vertex.dxf.location for vertex in vertices)
    if entity.is_3d_polyline:
        return _path(points, [0.0] * len(points), entity.is_closed)
    # Some writers give the elevation only on the vertices.
    elevation = entity.dxf.elevation.z or (points[0, 2] if len(points) else 0.0)
    flat = _path(points * [1, 1, 0], [vertex.dxf.bulge for vertex in vertices], entity.is_closed)
    return flat.moved(_plane(entity, elevation))


def _spline(entity: Entity) -> Shape:
    curve = entity.construction_tool()
    points = _points(curve.control_points)
    weights = np.array(curve.weights() or np.ones(len(points)))
    return Shape(tuple(spline(points, weights, np.array(curve.knots()), curve.degree)))


def _face(entity: Entity) -> Shape:
    return Shape(faces=(_points(entity.wcs_vertices()),))


def _polyface(entity: Entity) -> Shape:
    points = _points(vertex.dxf.location for vertex in entity.vertices if not vertex.is_face_record)
    # Corners count from one; a negative number only hides an edge.
    records = (
        [vertex.dxf.get(f"vtx{corner}", 0) for corner in range(4)]
        for vertex in entity.vertices
        if vertex.is_face_record
    )
    return Shape(faces=tuple(points[[abs(number) - 1 for number in record if number]] for record in records))


def _polygon_mesh(entity: Entity) -> Shape:
    vertices = [vertex for vertex in entity.vertices if not vertex.dxf.flags & SPLINE_FRAME]
    rows, columns = entity.dxf.m_count, entity.dxf.n_count
    if len(vertices) < len(entity.vertices):
        rows, columns = entity.dxf.m_smooth_density, entity.dxf.n_smooth_density
    grid = _points(vertex.dxf.location for vertex in vertices).reshape(rows, columns, 3)
    grid = np.pad(grid, [(0, int(entity.is_m_closed)), (0, int(entity.is_n_closed)), (0, 0)], mode="wrap")
    corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return Shape(faces=tuple(corners.reshape(-1, 4, 3)))


def _mesh(entity: Entity) -> Shape:
    points = _points(entity.vertices)
    return Shape(faces=tuple(points[list(face)] for face in entity.faces))


def _point(entity: Entity) -> Shape:
    return Shape(point=_points([entity.dxf.location])[0])


READERS: dict[str, Callable[[Entity], Shape]] = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
    "3DFACE": _face,
    "SOLID": _face,
    "MESH": _mesh,
    "POINT": _point,
}
