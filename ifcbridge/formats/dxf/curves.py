"""Drawn curves in their exact form, and their division into chords."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.geometry.arrays import Floats

SAMPLES = 256  # by which a curve's bending is measured
MOST_CHORDS = 1000  # of one curve; only an absurd radius comes near
NEWTON_STEPS = 6


@dataclass(frozen=True, eq=False)
class Curve:
    """One smooth stretch: a straight, an arc, or a spline between corners."""

    ends: Floats  # (2, 3)
    at: Callable[[Floats], Floats] | None = None  # points for parameters from 0 to 1; None if straight

    @staticmethod
    def along(at: Callable[[Floats], Floats]) -> "Curve":
        return Curve(at(np.array([0.0, 1.0])), at)

    def moved(self, matrix: Floats) -> "Curve":
        """Exact under any mirroring or uneven scale, which makes an arc an ellipse."""
        at = self.at
        return Curve(placed(self.ends, matrix), (lambda t: placed(at(t), matrix)) if at else None)

    def sketch(self) -> Floats:
        """Enough points to tell its size."""
        return self.at(np.linspace(0, 1, 17)) if self.at else self.ends


@dataclass(frozen=True)
class Fineness:
    step: float  # the widest angle of a chord
    sag: float  # the farthest that a chord may lie from its curve
    reach: float  # a point this near to a curve gets a vertex at its foot


def placed(points: Floats, matrix: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def conic(centre: Floats, u: Floats, v: Floats, start: float, sweep: float) -> Curve:
    """centre + u cos + v sin."""

    def at(t: Floats) -> Floats:
        angles = (start + sweep * t)[:, None]
        return centre + u * np.cos(angles) + v * np.sin(angles)

    return Curve.along(at)


def bulged(start: Floats, end: Floats, bulge: float) -> Curve:
    """A polyline's segment in its own plane. The bulge is the tangent of a quarter of its angle."""
    if abs(bulge) < 1e-6:
        return Curve(np.array([start, end]))
    chord = end - start
    centre = (start + end) / 2 + np.array([-chord[1], chord[0], 0]) * (1 - bulge**2) / (4 * bulge)
    u = start - centre
    return conic(centre, u, np.array([-u[1], u[0], 0]), 0, 4 * math.atan(bulge))


def spline(points: Floats, weights: Floats, knots: Floats, degree: int) -> list[Curve]:
    """A NURBS, cut wherever its knots allow a corner."""
    from scipy.interpolate import BSpline  # slow to import, and few drawings need it

    homogeneous = BSpline(knots, np.column_stack([points * weights[:, None], weights]), degree)

    def stretch(first: float, last: float) -> Curve:
        def at(t: Floats) -> Floats:
            values = homogeneous(first + (last - first) * t)
            return values[:, :3] / values[:, 3:]

        return Curve.along(at)

    values, repeats = np.unique(knots, return_counts=True)
    low, high = knots[degree], knots[-degree - 1]
    cuts = [low, *values[(repeats >= degree) & (values > low) & (values < high)], high]
    return list(map(stretch, cuts, cuts[1:]))


def flattened(curve: Curve, fineness: Fineness, joints: Floats) -> Floats:
    """Points on the curve, among them the foot of every joint that lies on it."""
    if curve.at is None:
        return curve.ends
    t = np.linspace(0, 1, SAMPLES + 1)
    samples = curve.at(t)
    needed = np.r_[0, np.cumsum(_chords_needed(samples, fineness))]
    needed *= min(1, MOST_CHORDS / needed[-1])
    fixed = _feet(curve.at, samples, joints, fineness.reach)
    marks = np.interp(fixed, t, needed)
    parameters = [fixed]
    for first, last in pairwise(marks):
        count = max(1, math.ceil(last - first - 1e-3))
        parameters.append(np.interp(np.linspace(first, last, count + 1)[1:-1], needed, t))
    return curve.at(np.sort(np.concatenate(parameters)))


def _chords_needed(samples: Floats, fineness: Fineness) -> Floats:
    """For each interval between samples, as a fraction of a chord."""
    sides = np.diff(samples, axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    before, after = sides[:-1], sides[1:]
    bends = np.arctan2(np.linalg.norm(np.cross(before, after), axis=1), (before * after).sum(axis=1))
    turns = (np.r_[bends[0], bends] + np.r_[bends, bends[-1]]) / 2
    # A chord of length c that turns through an angle a lies c a / 8 from its curve.
    return np.maximum(turns / fineness.step, np.sqrt(lengths * turns / (8 * fineness.sag))) + 1e-9


def _feet(at: Callable[[Floats], Floats], samples: Floats, joints: Floats, reach: float) -> Floats:
    """Sorted parameters of the curve's ends and of the joints' feet, no two within reach of each other."""
    margin = reach + np.linalg.norm(np.diff(samples, axis=0), axis=1).max()
    joints = joints[
        ((joints > samples.min(axis=0) - margin) & (joints < samples.max(axis=0) + margin)).all(1)
    ]
    # The ends are left out of the search, since on a closed curve they are one point.
    distances, nearest = KDTree(samples[1:-1]).query(joints, distance_upper_bound=margin)
    joints, t = joints[np.isfinite(distances)], (nearest[np.isfinite(distances)] + 1) / SAMPLES
    for _ in range(NEWTON_STEPS):
        low, high = np.maximum(t - 1e-4, 0), np.minimum(t + 1e-4, 1)
        tangents = (at(high) - at(low)) / (high - low)[:, None]
        speeds = np.maximum((tangents**2).sum(axis=1), 1e-300)
        t = np.clip(t + ((joints - at(t)) * tangents).sum(axis=1) / speeds, 0, 1)
    feet = at(t)
    misses = np.linalg.norm(feet - joints, axis=1)
    kept, taken = [0.0, 1.0], samples[[0, -1]]
    for index in np.argsort(misses)[: np.count_nonzero(misses <= reach)]:
        if np.linalg.norm(taken - feet[index], axis=1).min() > reach:
            kept.append(t[index])
            taken = np.vstack([taken, feet[index]])
    return np.sort(kept)
