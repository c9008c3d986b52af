"""Which points and segments meet, for many at once."""

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.geometry.arrays import Floats, Ints

PARALLEL = 0.02  # the sine of the angle below which two segments have no definite crossing


def within(points: Floats, centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """Pairs of a centre and a point that is within its radius."""
    if not len(points) or not len(centres):
        return np.zeros(0, int), np.zeros(0, int)
    found = KDTree(points).query_ball_point(centres, radii, return_sorted=True)
    return np.repeat(np.arange(len(centres)), [len(near) for near in found]), np.concatenate(found).astype(
        int
    )


def share_along(ends: Floats, points: Floats) -> Floats:
    """Where points lie along (..., 2, 3) segments: 0 at the start and 1 at the end, unbounded."""
    step = ends[..., 1, :] - ends[..., 0, :]
    return ((points - ends[..., 0, :]) * step).sum(axis=-1) / np.maximum((step * step).sum(axis=-1), 1e-300)


def point_along(ends: Floats, shares: Floats) -> Floats:
    return ends[..., 0, :] + shares[..., None] * (ends[..., 1, :] - ends[..., 0, :])


def lengths_of(ends: Floats) -> Floats:
    return np.linalg.norm(ends[..., 1, :] - ends[..., 0, :], axis=-1)


def on_segments(ends: Floats, points: Floats, tolerance: float) -> tuple[Ints, Ints, Floats]:
    """Each segment, a point on it but clear of its ends, and its share; in order along each segment."""
    lengths = lengths_of(ends)
    segment, point = within(points, ends.mean(axis=1), lengths / 2 + tolerance)
    shares = share_along(ends[segment], points[point])
    aside = np.linalg.norm(point_along(ends[segment], shares) - points[point], axis=1)
    clear = np.linalg.norm(ends[segment] - points[point, None], axis=2).min(axis=1) > tolerance
    on = np.flatnonzero((aside <= tolerance) & clear & (shares > 0) & (shares < 1))
    on = on[np.lexsort((shares[on], segment[on]))]
    return segment[on], point[on], shares[on]


def nearest_on_segments(ends: Floats, points: Floats) -> tuple[Ints, Floats, Floats]:
    """For each point: the nearest segment, the share of the nearest place on it, and the distance."""
    middles, reach = ends.mean(axis=1), lengths_of(ends).max() / 2
    point, segment = within(middles, points, KDTree(middles).query(points)[0] + reach + 1e-9)
    shares = np.clip(share_along(ends[segment], points[point]), 0, 1)
    gaps = np.linalg.norm(point_along(ends[segment], shares) - points[point], axis=1)
    best = least_of_each(point, gaps)
    return segment[best], shares[best], gaps[best]


def least_of_each(groups: Ints, values: Floats) -> Ints:
    """The index of the least value in each group. Round-off does not choose between equal ones."""
    order = np.lexsort((values.round(9), groups))
    return order[np.unique(groups[order], return_index=True)[1]]


def crossings(ends: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """The (n, 2) pairs of segments that cross clear of their ends, and where."""
    lengths, middles = lengths_of(ends), ends.mean(axis=1)
    # The longer of two segments finds the shorter within its own length.
    a, b = within(middles, middles, lengths)
    longer = (lengths[a] > lengths[b]) | ((lengths[a] == lengths[b]) & (a < b))
    a, b = a[longer], b[longer]
    u, v, between = ends[a, 1] - ends[a, 0], ends[b, 1] - ends[b, 0], ends[b, 0] - ends[a, 0]
    normal = np.cross(u, v)
    square = np.maximum((normal * normal).sum(axis=1), 1e-300)
    s, t = ((np.cross(between, other) * normal).sum(axis=1) / square for other in (v, u))
    meet = square > (PARALLEL * lengths[a] * lengths[b]) ** 2
    meet &= (between * normal).sum(axis=1) ** 2 <= tolerance**2 * square
    for share, length in ((s, lengths[a]), (t, lengths[b])):
        meet &= np.minimum(share, 1 - share) * length > tolerance
    return np.column_stack([a, b])[meet], point_along(ends[a[meet]], s[meet])


def welded(points: Floats, tolerance: float) -> Ints:
    """The point that each becomes: the first one near it. A row of close points does not all collapse."""
    if not len(points):
        return np.zeros(0, int)
    _, first, same = np.unique(points.round(7) + 0.0, axis=0, return_index=True, return_inverse=True)
    target, distinct = np.arange(len(points)), np.sort(first)
    pairs = distinct[KDTree(points[distinct]).query_pairs(tolerance, output_type="ndarray")]
    for early, late in sorted(pairs.tolist()):
        if target[early] == early and target[late] == late:
            target[late] = early
    return target[first[same.ravel()]]
