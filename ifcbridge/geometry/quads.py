"""All-quadrilateral meshes of plate outlines."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.outline_details import without_details
from ifcbridge.geometry.quad_free import free_meshes, last_resort_mesh
from ifcbridge.geometry.quad_mapped import mapped_grids
from ifcbridge.geometry.quad_shape import QuadMesh, corner_sines, quad_areas

AREA_TOLERANCE = 0.009  # keeps the mesh within 1 % of the outline
LEAST_SINE = 1e-3  # a corner flatter or sharper than this is not safely convex


def mesh_outline(outline: Polygon, size: float, guides: Sequence[LineString] = ()) -> tuple[Floats, Ints]:
    """Points (n, 2) and conforming, anticlockwise, strictly convex quads (m, 4) with edges about `size`.

    An outline with four corners gets a mapped grid, and any other a mostly regular mesh. Grid lines
    are put on the guides that follow a grid direction; a very short guide stands for a point.
    """
    centre = np.array(outline.centroid.coords[0])
    local, *lines = shapely.transform([outline, *guides], lambda points: points - centre)
    plain = without_details(local, size)
    for points, quads in _candidates(plain, size, [line for line in lines if not line.is_empty]):
        error = abs(quad_areas(points, quads).sum() / local.area - 1)
        if error < AREA_TOLERANCE and corner_sines(points, quads).min() > LEAST_SINE:
            return points + centre, quads
    points, quads = last_resort_mesh(plain, size)
    return points + centre, quads


def _candidates(outline: Polygon, size: float, guides: Sequence[LineString]) -> Iterator[QuadMesh]:
    """Meshes from the most to the least wanted."""
    yield from mapped_grids(outline, size, guides)
    yield from free_meshes(outline, size, guides)
