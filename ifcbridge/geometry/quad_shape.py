"""Measures and improves the shape of plane quadrilaterals."""

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints, unit
from ifcbridge.geometry.outlines import cross
from ifcbridge.geometry.triangles import edges_of

QuadMesh = tuple[Floats, Ints]  # points (n, 2) and quads (m, 4)

SMOOTHING_PASSES = 8
SQUARE_SINE = 0.999  # corners within 2.5° of square count as regular
GOOD_SINE = 0.7  # smoothing may worsen a quad down to corners of 45° to help its neighbours


def corner_sines(points: Floats, quads: Ints) -> Floats:
    """(m, 4): 1 at a square corner, and positive at all corners of a convex anticlockwise quad."""
    sides = unit(points[np.roll(quads, -1, axis=1)] - points[quads])
    return cross(np.roll(sides, 1, axis=1), sides)


def quad_areas(points: Floats, quads: Ints) -> Floats:
    a, b, c, d = points[quads.T]
    return cross(c - a, d - b) / 2


def smoothed(points: Floats, quads: Ints) -> Floats:
    """Inner points drawn towards their neighbours, except in the regular part and where that would harm."""
    edges, _, uses = edges_of(quads)
    free = np.ones(len(points), bool)
    free[edges[uses == 1]] = False
    free[quads[corner_sines(points, quads).min(axis=1) > SQUARE_SINE]] = False
    quads = quads[free[quads].any(axis=1)]
    own, other = np.vstack([edges, edges[:, ::-1]]).T
    for _ in range(SMOOTHING_PASSES):
        sums = np.column_stack([np.bincount(own, values[other]) for values in points.T])
        target = (sums / np.bincount(own)[:, None] + points) / 2
        floor = np.minimum(corner_sines(points, quads).min(axis=1), GOOD_SINE) - 1e-4
        moving = free.copy()
        while True:
            trial = np.where(moving[:, None], target, points)
            harmed = quads[corner_sines(trial, quads).min(axis=1) < floor]
            if not len(harmed):
                break
            moving[harmed] = False
        points = trial
    return points
