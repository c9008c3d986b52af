"""Constrained Delaunay triangles inside plane outlines, by pythoncdt."""

from collections.abc import Sequence

import numpy as np
import pythoncdt as cdt

from ifcbridge.geometry.arrays import Floats, Ints

MOST_ADDED_POINTS = 20_000  # bounds the time that a hair-thin outline can take
LEAST_ANGLE = np.radians(20)  # Delaunay refinement is sure to end up to this angle


def ring_edges(rings: Sequence[Floats]) -> Ints:
    """(n, 2): the edges of rings whose points are stacked in order, first points not repeated."""
    ends = np.cumsum([len(ring) for ring in rings])
    following = np.arange(1, ends[-1] + 1)
    following[ends - 1] = np.r_[0, ends[:-1]]
    return np.column_stack([np.arange(ends[-1]), following])


def edges_of(cells: Ints) -> tuple[Ints, Ints, Ints]:
    """Distinct edges, each cell's edge numbers (edge k leaves corner k), and each edge's count of cells."""
    pairs = np.sort(np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1), axis=-1)
    base = int(cells.max()) + 1
    keys, numbers, uses = np.unique(pairs @ [base, 1], return_inverse=True, return_counts=True)
    return np.column_stack(np.divmod(keys, base)), numbers.reshape(cells.shape), uses


def triangulate(points: Floats, boundary: Ints) -> Ints:
    """Anticlockwise triangles on the given points, within boundary edges that do not cross."""
    mesh = _constrained(points, boundary)
    mesh.erase_outer_triangles_and_holes()
    return _arrays(mesh)[1]


def triangulate_well(
    points: Floats, boundary: Ints, *, largest_area: float, shortest_edge: float
) -> tuple[Floats, Ints]:
    """The same, with points added until the triangles are small and well shaped."""
    mesh = _constrained(points, boundary)
    outside = mesh.collect_outer_triangles_and_holes()
    for criterion, limit in (
        (cdt.RefinementCriterion.LARGEST_AREA, largest_area),
        (cdt.RefinementCriterion.SMALLEST_ANGLE, LEAST_ANGLE),
    ):
        mesh.refine_triangles(MOST_ADDED_POINTS, criterion, limit, outside, shortest_edge)
    mesh.finalize_triangulation(outside)
    points, triangles = _arrays(mesh)
    used, numbers = np.unique(triangles, return_inverse=True)
    return points[used], numbers.reshape(-1, 3)


def _constrained(points: Floats, boundary: Ints) -> cdt.Triangulation:
    mesh = cdt.Triangulation(cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.TRY_RESOLVE, 0.0)
    mesh.insert_vertices(np.ascontiguousarray(points, dtype=np.float64))
    mesh.insert_edges(np.ascontiguousarray(boundary, dtype=np.uintc))
    return mesh


def _arrays(mesh: cdt.Triangulation) -> tuple[Floats, Ints]:
    vertices = mesh.vertices_array()
    return np.column_stack([vertices["x"], vertices["y"]]), mesh.triangles_array()["vertices"].astype(
        np.int64
    )
