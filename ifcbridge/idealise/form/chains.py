"""Finding pieces that continue each other, such as a girder exported in short lengths."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.box import main_normals
from ifcbridge.idealise.form.bar import Bar
from ifcbridge.idealise.form.plate import Plate
from ifcbridge.idealise.form.recognise import STOREY, Shape

SHORT = 2.0  # m: a plate no longer than this is a slice of a larger one
KINK = np.cos(np.radians(12))


@dataclass(frozen=True, eq=False)
class _End:
    shape: int
    centre: Floats
    outward: Floats
    area: float
    radius: float


def continuations(shapes: list[Shape], crack: float) -> list[tuple[int, int]]:
    """Pairs of shapes with an end face in common."""
    ends = [end for index, shape in enumerate(shapes) for end in _ends_of(index, shape)]
    if not ends:
        return []
    centres = np.array([end.centre for end in ends])
    nearby = KDTree(centres).query_ball_point(centres, [0.25 * end.radius + crack for end in ends])
    return [
        (a.shape, ends[j].shape)
        for a, found in zip(ends, nearby, strict=True)
        for j in sorted(found)
        if a.shape < ends[j].shape and _meet(a, ends[j], crack)
    ]


def _meet(a: _End, b: _End, crack: float) -> bool:
    return bool(
        a.outward @ b.outward < -KINK
        and abs((a.centre - b.centre) @ a.outward) < crack
        and (0.5 < a.area / b.area < 2 or (0.2 < a.area / b.area < 5 and abs(a.radius / b.radius - 1) < 0.03))
        and 0.8 < a.radius / b.radius < 1.25
    )


def _ends_of(index: int, shape: Shape) -> list[_End]:
    solid, form = shape.solid, shape.form
    if isinstance(form, Bar):
        ways = [-form.axis.tangents[0], form.axis.tangents[-1]]
        if form.is_prism and form.length < 2 * STOREY and form.solidity > 0.95:  # perhaps a slice of a web
            ways += [
                side * way
                for way in shape.box.axes[1:2]
                for side in (1, -1)
                if shape.box.sides[1] > 3 * shape.box.sides[2]
            ]
    else:
        ways = [side * normal for normal in main_normals(solid, 6) for side in (1, -1)]
    if isinstance(form, Plate):
        ways = [
            way for way in ways if abs(way @ form.axes[2]) < 0.5 and np.ptp(solid.vertices @ way) <= SHORT
        ]
    ends = []
    for way in ways:
        along = solid.corners @ way
        faces = (solid.normals @ way > KINK) & (along.mean(axis=1) > along.max() - 0.25 * np.ptp(along))
        if faces.any() and (area := float(solid.areas[faces].sum())) > 0:
            centre = solid.areas[faces] @ solid.corners[faces].mean(axis=1) / area
            radius = float(np.linalg.norm(solid.corners[faces] - centre, axis=2).max())
            ends.append(_End(index, centre, way, area, radius))
    return ends
