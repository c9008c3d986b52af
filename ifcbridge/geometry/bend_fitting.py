"""The corners and radii of a bent line, from its arcs or from the chords that stand for them."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ifcbridge.geometry.arrays import UP, Flags, Floats, axes_from, cross, interpolated, unit
from ifcbridge.geometry.bends import Bent

IN_LINE = 5e-5  # m: a point so near to the line through its neighbours is no corner
TANGENT = 5e-4  # m: the same for the end of an arc, whose direction suffers from rounded coordinates
WIDEST_BEND = math.radians(175)  # for one corner, whose legs would meet far away beyond that
WIDEST_FACET = math.radians(46)  # a right angle in two chords
WIDEST_LONG_FACET = math.radians(31)  # so that an octagonal link keeps its corners
SHORT_FACET = 4.0  # diameters: no real leg between two bends is shorter
LEAST_LONG_FACETS = 4
LIKE = 1.25  # the ratio within which the chords of one arc, and the turns between them, agree
ONE_PLANE = 0.9  # the cosine between the axes of turns that belong together
ON_CIRCLE, OFF_CIRCLE = 0.005, 0.1  # diameters
SAME_LENGTH = 0.03  # chords of 45° are 2.6 % short of their arc

Corner = tuple[Floats, float, float]  # its place, its radius, and how far out of line it may be for nothing


def from_arcs(points: Floats, is_on_arc: Flags) -> Bent:
    """A flagged point is the middle of an arc between its neighbours. Other points are joined by legs."""
    corners: list[Corner] = []
    for index, point in enumerate(points):
        if is_on_arc[index]:
            corners.append(_corner_of_arc(*points[index - 1 : index + 2]))
        else:
            ends_arc = is_on_arc[max(index - 1, 0) : index + 2].any()
            corners.append((point, 0.0, TANGENT if ends_arc else IN_LINE))
    return _tidied(corners)


def filleted(points: Floats, radius: float = 0.0) -> Bent:
    line = _tidied([(point, 0.0, IN_LINE) for point in points])
    return _fitted(Bent.through(line.corners, radius))


def unfaceted(points: Floats, diameter: float) -> Bent:
    """With each row of chords that follows a circle made into a true bend."""
    line = filleted(points)
    runs = [piece for run in _runs(line, diameter) for piece in _circular(line.corners, *run, diameter)]
    if not runs:
        return line
    is_chord = np.zeros(len(line.legs), bool)
    for first, last in runs:
        is_chord[first:last] = True
    corners: list[Corner] = []
    done = 0
    for first, last in runs:
        corners += [(point, 0.0, IN_LINE) for point in line.corners[done:first]]
        corners += _bend(line, first, last, is_chord)
        done = last + 1
    found = _tidied([*corners, *((point, 0.0, IN_LINE) for point in line.corners[done:])])
    return found if abs(found.length / line.length - 1) < SAME_LENGTH else line


def joined(lines: Sequence[Bent]) -> Bent:
    """Of lines that follow each other smoothly."""
    corners: list[Corner] = [(lines[0].corners[0], 0.0, TANGENT)]
    for line in lines:
        corners += [
            (point, radius, 0.0) for point, radius in zip(line.corners[1:-1], line.radii, strict=True)
        ]
        corners.append((line.corners[-1], 0.0, TANGENT))
    return _tidied(corners)


def own_axes(corners: Floats) -> tuple[Floats, Floats]:
    """For (n, k, 3) lines: axes as rows, and the corners in them. Congruent lines get the same corners.

    The origin is the line's start, x follows its first leg, and y is the side that it turns to.
    """
    arms = corners - corners[:, :1]
    x = unit(arms[:, 1])
    aside = arms - np.einsum("nki,ni->nk", arms, x)[..., None] * x[:, None]
    offsets = np.linalg.norm(aside, axis=2)
    widest = offsets.max(axis=1, keepdims=True)
    y = aside[np.arange(len(x)), (offsets > widest / math.pi).argmax(axis=1)]  # a share that no shape ties at
    upright = np.where(np.abs(x[:, 2:]) < math.sqrt(0.75), UP, UP[::-1])
    axes = axes_from(x, np.where(widest > IN_LINE, cross(x, y), upright))
    return axes, arms @ axes.transpose(0, 2, 1)


def spaced(line: Floats, count: int) -> Floats:
    """The middles of so many equal lengths of a polyline."""
    stations = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
    return interpolated((np.arange(count) + 0.5) / count * stations[-1], stations, line)


def _corner_of_arc(start: Floats, middle: Floats, end: Floats) -> Corner:
    chord, half = end - start, math.dist(start, end) / 2
    # The chords to any point of an arc differ in direction by half of its angle.
    half_turn = float(Bent.through(np.array([start, middle, end])).turns[0])
    outward = middle - start - ((middle - start) @ unit(chord)) * unit(chord)
    if half_turn < 1e-7:
        return middle, 0.0, IN_LINE
    return (start + end) / 2 + unit(outward) * half * math.tan(half_turn), half / math.sin(half_turn), 0.0


def _tidied(corners: list[Corner]) -> Bent:
    """Without the corners that turn nothing."""
    kept = corners[:1]
    for corner, (following, _, _) in pairwise(corners[1:]):
        arm, way = corner[0] - kept[-1][0], following - kept[-1][0]
        beside = arm - min(max(float(arm @ way) / max(float(way @ way), 1e-300), 0), 1) * way
        if math.sqrt(beside @ beside) >= corner[2]:
            kept.append(corner)
    points, radii, _ = zip(*kept, corners[-1], strict=True)
    return _fitted(Bent(np.array(points), np.array(radii[1:-1])))


def _fitted(line: Bent) -> Bent:
    """With radii no greater than the legs have room for."""
    if not line.radii.any() or line.straights.min() >= 0:
        return line
    room = np.minimum(line.legs / np.maximum(line.legs - line.straights, 1e-300), 1)
    return Bent(line.corners, line.radii * np.minimum(room[:-1], room[1:]))


def _runs(line: Bent, diameter: float) -> list[tuple[int, int]]:
    """The first and the last point of each row of like chords that turn alike."""
    legs, count = line.legs, len(line.legs)
    # By point, so with none at either end.
    turns = np.r_[0, line.turns, 0]
    pivots = np.pad(unit(cross(line.directions[:-1], line.directions[1:])), ((1, 1), (0, 0)))
    goes_on = (np.einsum("ij,ij->i", pivots[:-1], pivots[1:]) > ONE_PLANE) & (
        np.maximum(turns[:-1], turns[1:]) < WIDEST_FACET
    )  # by leg: both of its ends turn gently, and the same way
    is_long = legs >= SHORT_FACET * diameter
    runs: list[tuple[int, int]] = []
    first = 0
    while first < count:
        last = first + 1
        if end := _uneven_end(line, first, is_long, diameter):
            runs.append((first, end))
            first = end
            continue
        while (
            last < count
            and turns[last] < WIDEST_FACET
            and _are_like(legs[last], legs[first])
            and (last == first + 1 or (goes_on[last - 1] and _are_like(turns[last], turns[first + 1])))
        ):
            last += 1
        is_short = not is_long[first] and (last > first + 1 or goes_on[first])
        if is_short or (last - first >= LEAST_LONG_FACETS and turns[first + 1] < WIDEST_LONG_FACET):
            runs.append((first, last))
            first = last
        else:
            first += 1
    return _with_remainders(runs, legs)


def _uneven_end(line: Bent, first: int, is_long: Flags, diameter: float) -> int:
    """Where a row of short chords ends that lie right on a circle, however unequal; 0 if none starts here."""
    last, end = first + LEAST_LONG_FACETS, 0
    while (
        last <= len(is_long)
        and not is_long[first:last].any()
        and line.turns[first : last - 1].max() < WIDEST_FACET
        and _stray(line.corners[first : last + 1]) < ON_CIRCLE * diameter
    ):
        end, last = last, last + 1
    return end


def _with_remainders(runs: list[tuple[int, int]], legs: Floats) -> list[tuple[int, int]]:
    """A lone short leg is a straight between two arcs, or the odd chord at the end of one."""
    rows = [run for run in runs if run[1] > run[0] + 1]
    starts, ends = ({run[side]: index for index, run in enumerate(rows)} for side in (0, 1))
    lone = []
    for first, last in (run for run in runs if run[1] == run[0] + 1):
        before, after = ends.get(first), starts.get(last)
        if before is None and after is None:
            lone.append((first, last))
        elif before is not None and after is None and legs[first] < legs[first - 1]:
            rows[before] = rows[before][0], last
        elif after is not None and before is None and legs[first] < legs[last]:
            rows[after] = first, rows[after][1]
    return sorted(rows + lone)


def _are_like(a: float, b: float) -> bool:
    return a < LIKE * b and b < LIKE * a


def _circular(points: Floats, first: int, last: int, diameter: float) -> list[tuple[int, int]]:
    """A run in halves, until each lies on a circle: it may be a parabola or a helix."""
    if last - first < 4 or _stray(points[first : last + 1]) < OFF_CIRCLE * diameter:
        return [(first, last)]
    middle = (first + last) // 2
    return _circular(points, first, middle, diameter) + _circular(points, middle, last, diameter)


def _stray(points: Floats) -> float:
    """How far the farthest is from their circle."""
    centre, pivot, radius = _circle(points)
    arms = points - centre
    return float(np.hypot(arms @ pivot, np.linalg.norm(cross(arms, pivot), axis=1) - radius).max())


def _circle(points: Floats) -> tuple[Floats, Floats, float]:
    """Its centre, the axis that the points go round, and its radius, by least squares."""
    chords, middle = np.diff(points, axis=0), points.mean(axis=0)
    pivot = unit(cross(chords[:-1], chords[1:]).sum(axis=0))
    plane = axes_from(pivot, chords[0])[1:]
    flat = (points - middle) @ plane.T
    x, y, rest = np.linalg.lstsq(np.column_stack([2 * flat, np.ones(len(flat))]), (flat**2).sum(axis=1))[0]
    return middle + np.array([x, y]) @ plane, pivot, math.sqrt(rest + x * x + y * y)


def _bend(line: Bent, first: int, last: int, is_chord: Flags) -> list[Corner]:
    """The corners that take the place of a run's points."""
    points = line.corners[first : last + 1]
    if last == first + 1:
        before, after = line.directions[[first - 1, last]]
        ends = [(point, 0.0, IN_LINE) for point in points]
        return [ends[0], _between((points[0], before), (points[1], after), points[:0]), ends[1]]
    centre, pivot, radius = _circle(points)
    radials = unit(points - centre - np.outer((points - centre) @ pivot, pivot))
    angles = np.r_[0, 2 * np.arcsin(np.linalg.norm(np.diff(radials, axis=0), axis=1) / 2).cumsum()]
    step, sides = np.diff(angles).max(), []
    for end, leg in ((0, first - 1), (-1, last)):
        tangent = cross(pivot, radials[end])
        is_leg = 0 <= leg < len(is_chord) and not is_chord[leg]
        # The leg that leads to it tells its direction better than the chords do.
        follows = is_leg and line.directions[leg] @ tangent > math.cos(0.6 * step)
        sides.append((points[end], line.directions[leg] if follows else tangent))
    whole = angles[-1] + step / 2  # chords may start a little way into their arc
    count = 1 if whole < WIDEST_BEND else max(2, round(whole / (math.pi / 2)))
    cuts = np.linspace(0, angles[-1], count + 1)
    inner = (math.cos(at) * radials[0] + math.sin(at) * cross(pivot, radials[0]) for at in cuts[1:-1])
    tangents = [sides[0], *((centre + radius * out, cross(pivot, out)) for out in inner), sides[1]]
    corners = [
        _between(*pair, points[(angles > low + step / 4) & (angles < high - step / 4)])
        for pair, (low, high) in zip(pairwise(tangents), pairwise(cuts), strict=True)
    ]
    return [(points[0], 0.0, TANGENT), *corners, (points[-1], 0.0, TANGENT)]


def _between(entry: tuple[Floats, Floats], leaving: tuple[Floats, Floats], on_arc: Floats) -> Corner:
    """Where two tangents, each a point and a direction, meet; and the radius that passes through `on_arc`."""
    (start, before), (end, after) = entry, leaving
    ahead, behind = np.linalg.lstsq(np.column_stack([before, after]), end - start)[0]
    corner = (start + ahead * before + end - behind * after) / 2
    sine, cosine = (float(np.linalg.norm(after + sign * before)) / 2 for sign in (-1, 1))  # of half the turn
    if sine < 1e-7 or min(ahead, behind) <= 0:
        return (start + end) / 2, 0.0, IN_LINE
    if not len(on_arc):
        return corner, (ahead + behind) / 2 * cosine / sine, 0.0
    inward, squares = (on_arc - corner) @ unit(after - before), ((on_arc - corner) ** 2).sum(axis=1)
    to_centres = (inward + np.sqrt((inward**2 - squares * sine**2).clip(0))) / sine**2
    return corner, float(np.median(to_centres)) * cosine, 0.0
