"""Volume and areas of solids that may touch or overlap."""

from collections.abc import Sequence

import numpy as np
from manifold3d import CrossSection, Manifold, OpType
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ifcbridge.geometry.boolean import body_of, united
from ifcbridge.geometry.bulk import near_pairs, swollen
from ifcbridge.geometry.mesh import Mesh

SEAM = 5e-5  # m; faces this close touch, since exporters round their coordinates
SAME_AREA = 1e-3  # closing the seams changes an area by less than this when there are none


def joined(solids: Sequence[Mesh]) -> Mesh:
    """One mesh that holds them all, overlaps and all."""
    if len(solids) == 1:
        return solids[0]
    starts = np.cumsum([0, *(len(solid.vertices) for solid in solids[:-1])])
    triangles = [solid.triangles + start for solid, start in zip(solids, starts, strict=True)]
    return Mesh(np.concatenate([solid.vertices for solid in solids]), np.concatenate(triangles))


def volume_and_area(solids: Sequence[Mesh], *, unite: bool) -> tuple[float, float]:
    """With `unite`, overlaps count once and buried faces not at all."""
    groups = _clusters(solids) if unite and len(solids) > 1 else [[solid] for solid in solids]
    volume, area = np.sum([_of_union(group) for group in groups], axis=0)
    return float(volume), float(area)


def plan_area(bodies: Sequence[Manifold]) -> float:
    """The area of their shadow on a level plane."""
    return float(CrossSection.batch_boolean([body.project() for body in bodies], OpType.Add).area())


def _clusters(solids: Sequence[Mesh]) -> list[list[Mesh]]:
    """Groups whose boxes meet; only these need a union."""
    bounds = np.array([solid.bounds for solid in solids])
    pairs = near_pairs(bounds, bounds, SEAM)
    meet = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(solids), len(solids)))
    count, labels = connected_components(meet, directed=False)
    return [[solids[index] for index in np.flatnonzero(labels == label).tolist()] for label in range(count)]


def _of_union(solids: Sequence[Mesh]) -> tuple[float, float]:
    if len(solids) == 1:
        return solids[0].volume, _area(solids)
    body = united([body_of(solid) for solid in solids])
    # A union leaves both faces of a hairline gap; swollen solids overlap there and bury them.
    grown = [swollen(solid, SEAM) for solid in solids]
    buried = _area(grown) - united([body_of(solid) for solid in grown]).surface_area()
    area, closed = body.surface_area(), _area(solids) - buried
    return body.volume(), closed if closed < area * (1 - SAME_AREA) else area


def _area(solids: Sequence[Mesh]) -> float:
    return sum(float(solid.areas.sum()) for solid in solids)
