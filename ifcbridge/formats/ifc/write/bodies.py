"""Solids as representation items: an extrusion where one is a prism, and otherwise its triangles."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.write.materials import outline_profile
from ifcbridge.formats.ifc.write.topology import COINCIDENT, Topology
from ifcbridge.geometry.arrays import UP, Floats, axes_from
from ifcbridge.geometry.mesh import Mesh

SQUARE = 1e-7  # cosine: the sides of a prism lean no more than round-off


@dataclass(frozen=True, eq=False)
class Prism:
    outline: shapely.Polygon  # in y and z of the axes, about its centroid
    start: Floats
    axes: Floats  # rows; it runs along x
    depth: float


def as_prism(solid: Mesh, along: Floats, z_hint: Floats) -> Prism | None:
    """The solid as a right prism that runs roughly `along`, if it is one."""
    faces = solid.areas > COINCIDENT**2
    normals, corners = solid.normals[faces], solid.corners[faces]
    x = normals[np.argmax(normals @ along)]
    leans, levels = normals @ x, corners @ x
    first, last = leans < SQUARE - 1, leans > 1 - SQUARE
    if not (first | last | (np.abs(leans) < SQUARE)).all() or not first.any():
        return None
    axes = axes_from(x, z_hint)
    if max(np.ptp(levels[first]), np.ptp(levels[last])) > COINCIDENT or not axes[1].any():
        return None
    corner = corners[first][0, 0]
    outline = shapely.union_all(shapely.polygons((corners[first] - corner) @ axes[1:].T)).simplify(SQUARE)
    if not isinstance(outline, shapely.Polygon):
        return None
    centre = np.array(outline.centroid.coords[0])
    centred = shapely.transform(outline, lambda points: (points - centre).round(7) + 0.0).normalize()
    return Prism(centred, corner + centre @ axes[1:], axes, float(np.ptp(levels)))


class Bodies:
    """Takes metres from the bridge's origin, and writes items in the placement of `topology`."""

    def __init__(self, topology: Topology) -> None:
        self._topology, self._new, self._measures = topology, topology.new, topology.measures
        self._profiles: dict[tuple[bytes, str], Entity] = {}

    def extrusion(self, prism: Prism, name: str) -> Entity:
        key = (prism.outline.wkb, name)
        if key not in self._profiles:
            self._profiles[key] = outline_profile(
                self._topology.additions, self._measures, prism.outline, name
            )
        position = self._topology.axes(prism.axes[[1, 2, 0]], prism.start)
        depth = self._measures.lengths(np.array(prism.depth))
        return self._new(
            "IfcExtrudedAreaSolid", self._profiles[key], position, self._topology.direction(UP), depth
        )

    def facets(self, solid: Mesh) -> Entity:
        new = self._new
        if not self._topology.additions.is_2x3:
            points = new("IfcCartesianPointList3D", self._measures.lengths(solid.vertices))
            return new(
                "IfcTriangulatedFaceSet", points, Closed=True, CoordIndex=(solid.triangles + 1).tolist()
            )
        corners = [self._topology.point(vertex) for vertex in solid.vertices]
        loops = (new("IfcPolyLoop", [corners[k] for k in triangle]) for triangle in solid.triangles.tolist())
        faces = [new("IfcFace", [new("IfcFaceOuterBound", loop, True)]) for loop in loops]
        return new("IfcFacetedBrep", new("IfcClosedShell", faces))
