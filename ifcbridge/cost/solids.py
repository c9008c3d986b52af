"""Volume and areas of solids that may touch or overlap."""

from collections.abc import Hashable, Sequence

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from ifcbridge.geometry.boolean import body_of, united
from ifcbridge.geometry.bulk import near_pairs, swollen
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.soup import groups

SEAM = 5e-5  # m; faces this close touch, since exporters round their coordinates
SAME_AREA = 1e-3  # closing the seams changes an area by less than this when there are none
SAME_DIGITS = 8  # decimals of a metre to which copies of a shape agree


def shape_key(solids: Sequence[Mesh]) -> Hashable:
    """Equal for copies that were only moved, or turned in plan, which changes none of their quantities."""
    if not solids:
        return ()
    points = np.concatenate([solid.vertices for solid in solids]) - solids[0].vertices[0]
    plan = points[:, 0] + 1j * points[:, 1]
    reach = np.abs(plan)
    # Not the farthest point, which round-off would choose among equals.
    heading = plan[(reach >= 0.9 * reach.max()).argmax()]
    plan *= np.exp(-1j * np.angle(heading))
    figures = np.concatenate([plan.real, plan.imag, points[:, 2]]).round(SAME_DIGITS) + 0.0  # no minus zero
    return figures.tobytes(), *((len(solid.vertices), solid.triangles.tobytes()) for solid in solids)


def volume_and_area(solids: Sequence[Mesh], *, unite: bool) -> tuple[float, float]:
    """With `unite`, overlaps count once and buried faces not at all."""
    clusters = _clusters(solids) if unite and len(solids) > 1 else [[solid] for solid in solids]
    # Each bolt of a group is the same few solids.
    keys = [shape_key(cluster) if len(cluster) > 1 else index for index, cluster in enumerate(clusters)]
    measured = {key: _of_union(cluster) for key, cluster in dict(zip(keys, clusters, strict=True)).items()}
    volume, area = np.sum([measured[key] for key in keys], axis=0)
    return float(volume), float(area)


def plan_area(bodies: Sequence[Manifold]) -> float:
    """The area of their shadow on a level plane."""
    return float(CrossSection.batch_boolean([body.project() for body in bodies], OpType.Add).area())


def _clusters(solids: Sequence[Mesh]) -> list[list[Mesh]]:
    """Groups whose boxes meet; only these need a union."""
    bounds = np.array([solid.bounds for solid in solids])
    pairs = near_pairs(bounds, bounds, SEAM)
    labels = groups(len(solids), pairs[:, 0], pairs[:, 1])
    return [
        [solids[i] for i in np.flatnonzero(labels == label).tolist()] for label in range(labels.max() + 1)
    ]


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
