"""Lids for the holes of open shells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.geometry.faces import area_vector, face_triangles
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.soup import gathered, open_sides, sides_of

COPLANAR = 1e-3  # distance between the planes of two rims, over the larger's size


@dataclass(frozen=True, eq=False)
class Lidded:
    mesh: Mesh  # the shells' triangles, then the lids'
    doubt: Floats  # by triangle: the volume by which another lid on the same rim might differ
    is_lid: Flags  # by triangle


def lidded(shells: Sequence[Mesh]) -> Lidded:
    """A lid on every rim. A rim inside another in its plane is a hole in that lid, as at a tube's end."""
    mesh = gathered(shells)
    rims = sorted(_rims(mesh.triangles), key=lambda rim: -np.linalg.norm(area_vector(mesh.vertices[rim])))
    centres = np.array([mesh.vertices[rim].mean(axis=0) for rim in rims])
    free = np.ones(len(rims), dtype=bool)
    triangles, doubts = [mesh.triangles], [np.zeros(len(mesh.triangles))]
    for number, rim in enumerate(rims):
        if not free[number]:
            continue
        free[number] = False
        arms = mesh.vertices[rim] - centres[number]
        axes = np.linalg.eigh(arms.T @ arms)[1]  # the normal comes first
        warp, size = np.ptp(arms @ axes[:, 0]), np.ptp(arms @ axes[:, 2])
        reach = warp + COPLANAR * size
        offsets = np.abs((centres - centres[number]) @ axes)
        face, region = [rim], _region(arms @ axes)
        for other in np.flatnonzero(free & (offsets[:, 0] <= reach) & (offsets.max(axis=1) < size)):
            points = (mesh.vertices[rims[other]] - centres[number]) @ axes
            if np.abs(points[:, 0]).max() <= reach and region.contains_properly(hole := _region(points)):
                face.append(rims[other])
                region, free[other] = region - hole, False
        triangles.append(face_triangles(mesh.vertices, face))
        doubts.append(Mesh(mesh.vertices, triangles[-1]).areas * warp / 2)
    whole = Mesh(mesh.vertices, np.concatenate(triangles))
    is_lid = np.arange(len(whole.triangles)) >= len(mesh.triangles)
    return Lidded(whole, np.concatenate(doubts), is_lid)


def _region(points: Floats) -> shapely.Geometry:
    return shapely.Polygon(points[:, 1:]).buffer(0)


def _rims(triangles: Ints) -> list[list[int]]:
    """The loops of open sides, each running as its lid must."""
    sides = open_sides(triangles)
    starts, ends, _ = sides_of(triangles)
    onward = dict(zip(ends[sides].tolist(), starts[sides].tolist(), strict=True))
    rims = []
    while onward:
        first, vertex = onward.popitem()
        rim = [first]
        while vertex in onward:
            rim.append(vertex)
            vertex = onward.pop(vertex)
        if vertex == first and len(rim) >= 3:
            rims.append(rim)
    return rims
