"""What carries a deck: its superstructure, the lines of its supports, and its depth."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints, axes_from
from ifcbridge.idealise.deck.centre import Course
from ifcbridge.idealise.deck.faces import Faces
from ifcbridge.idealise.deck.joints import Joints, labels_of
from ifcbridge.idealise.deck.tops import STEEP, centroids_of
from ifcbridge.model.analytical import AnalyticalModel

_LOWER = 0.3  # m by which a pier or a cap reaches below what it carries; a stiffener or a diagonal does not
_SLENDER = 3.0  # length over depth of what spans
_MOST_SKEW = np.tan(np.radians(72))
_ONE_PIER = 6.0  # m: the farthest apart that rows of bearings stand on one pier
_ROW_OF_BEAMS = 4
_OF_A_SPAN = 0.25  # and as a share of the longest span


@dataclass(frozen=True, eq=False)
class Reach:
    """How far each finite element extends: beams first, then shells."""

    member: Ints
    nodes: Ints  # (n, 4)
    low: Floats  # (n, 4): the underside at those nodes
    high: Floats

    @staticmethod
    def of(model: AnalyticalModel) -> "Reach":
        beams, shells, ends = model.beams, model.shells, centroids_of(model)
        upward = axes_from(ends[:, 1] - ends[:, 0], beams.z_hint)[:, None, 1:, 2]
        bounds = np.reshape([section.outline.bounds for section in model.sections], (-1, 2, 2))[
            beams.sections
        ]
        heights = bounds * upward[:, :, None]
        low, high = (ends[..., 2] + end(heights, axis=2).sum(axis=2) for end in (np.min, np.max))
        corners = model.nodes[shells.nodes]
        normals = axes_from(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])[:, 1]
        half = (shells.thickness * np.abs(normals[:, 2]) / 2)[:, None]
        return Reach(
            np.r_[beams.member, shells.member],
            np.r_[beams.nodes.repeat(2, axis=1), shells.nodes],
            np.r_[low.repeat(2, axis=1), corners[..., 2] - half],
            np.r_[high.repeat(2, axis=1), corners[..., 2] + half],
        )


def _least(count: int, members: Ints, values: Floats) -> Floats:
    least = np.full(count, np.inf)
    np.minimum.at(least, members, values)
    return least


def _extents(model: AnalyticalModel, values: Floats, groups: Ints) -> Floats:
    """(k, members): the range of (nodes, k) values over each member's group."""
    nodes = np.concatenate([member.nodes for member in model.members])
    group = np.repeat(groups, [len(member.nodes) for member in model.members])
    count = len(groups)
    return np.array([-_least(count, group, -of) - _least(count, group, of) for of in values[nodes].T])[
        :, groups
    ]


def _girders(model: AnalyticalModel, joints: Joints, reach: Reach, course: Course, allowed: Flags) -> Flags:
    """Bars, arches and webs that run along the deck, whole or in short pieces."""
    count = len(model.members)
    places = np.c_[np.column_stack(course.place(model.nodes)), model.nodes[:, 2]]
    length, breadth, height = _extents(model, places, np.arange(count))
    is_bar, is_plate = (
        np.array([member.form == form for member in model.members]) for form in ("bar", "plate")
    )
    lengthwise = (
        allowed & (length > breadth) & np.where(is_plate, height > breadth, is_bar & (length > height))
    )
    sort = np.unique(
        [f"{member.form} {member.material.family}" for member in model.members], return_inverse=True
    )[1]
    a, b = joints.pairs.T
    chains = labels_of(count, joints.pairs[lengthwise[a] & lengthwise[b] & (sort[a] == sort[b])])
    depths = np.where(is_plate, height, -_least(count, reach.member, (reach.low - reach.high).min(axis=1)))
    return lengthwise & (_extents(model, places[:, :1], chains)[0] > _SLENDER * depths)


def superstructure(
    model: AnalyticalModel, joints: Joints, reach: Reach, courses: list[Course], deck: Flags, foreign: Flags
) -> tuple[Flags, Flags]:
    """By member: the superstructure, and the part of it that runs along one of the courses.

    `foreign` members are known to be foundations or other decks.
    """
    count = len(model.members)
    is_block = np.array([member.form == "block" for member in model.members])
    bottoms = _least(count, reach.member, reach.low.min(axis=1))
    bottoms[is_block] = [model.nodes[m.nodes[0], 2] for m in model.members if m.form == "block"]
    allowed = ~foreign & ~joints.is_bedded
    spanning = np.any(
        [deck, *(_girders(model, joints, reach, course, allowed) for course in courses)], axis=0
    )
    both = np.r_[joints.pairs, joints.pairs[:, ::-1]]
    both = both[spanning[both[:, 1]]]
    stands = ~spanning & (bottoms < _least(count, both[:, 0], bottoms[both[:, 1]]) - _LOWER)
    # A beam that spans from bearing to bearing is deck, however deep it is, as those of a pergola are.
    lying = _extents(model, model.nodes, np.arange(count))
    is_span = np.bincount(joints.bearings[:, 0], minlength=count + 1)[:count] > 1
    stands &= ~(is_span & (np.hypot(*lying[:2]) > _SLENDER * lying[2]) & ~is_block)
    held = np.isin(np.arange(count), joints.held[:, 0])
    stands |= ~deck & (foreign | joints.is_bedded | (held & is_block))
    seated = np.isin(np.arange(count), joints.bearings[:, 0]) & ~is_block
    below = joints.reached(stands & (held | seated | foreign), stands)
    found = joints.reached(deck, ~below)
    is_plate = np.array([member.form == "plate" for member in model.members])
    flanges = is_plate & joints.touching(spanning & is_plate & ~deck)
    return found, found & (spanning | flanges)


def support_points(model: AnalyticalModel, joints: Joints, members: Flags, surface: Faces) -> Floats:
    """Where something else holds these members from below."""
    inside = np.r_[members, False]
    rigid = joints.rigid[inside[joints.rigid[:, 0]] != inside[joints.rigid[:, 1]]]
    seats = np.r_[joints.bearings, joints.held]
    seats = seats[inside[seats[:, 0]] & ~inside[seats[:, 1]]]
    points = model.nodes[np.unique(np.r_[rigid[:, 2], seats[:, 2]])]
    below = points[:, 2] < surface.top_at(points) + _LOWER
    return points[below] if below.any() else points


def support_lines(course: Course, points: Floats, edges: Floats, ring: Floats) -> Floats:
    """Stations at which rows of support points cross the centre line. Rows are square, or skew."""
    if not len(points):
        return np.zeros(0)
    stations, offsets = course.place(points)
    outline = course.place(ring)
    ends = [_end_skew(*outline, edges[0], 0.0, -1), _end_skew(*outline, edges[-1], course.length, 1)]
    skews = np.interp(stations, [0, course.length], ends)
    choices = (_rows(stations - offsets * skew) for skew in (skews, 0.0))
    rows = min(choices, key=lambda rows: sum(np.ptp(row) for row in rows) + len(rows))
    return np.clip([np.quantile(row, [0.25, 0.75]).mean() for row in rows], 0, course.length)


def cross_spans(
    model: AnalyticalModel, joints: Joints, members: Flags, course: Course
) -> tuple[tuple[int, Floats], ...]:
    """The beams that carry a deck across its length, if they lie closer together than half of their span."""
    seats, found = joints.bearings[np.r_[members, False][joints.bearings[:, 0]]], []
    for member in np.unique(seats[:, 0]).tolist():
        points = model.nodes[seats[seats[:, 0] == member, 2]]
        stations, offsets = course.place(points)
        if model.members[member].form == "bar" and np.ptp(offsets) > np.ptp(stations):
            found.append((stations.mean(), member, points[[offsets.argmin(), offsets.argmax()]]))
    if len(found) < _ROW_OF_BEAMS:
        return ()
    middles, beams, ends = zip(*found, strict=True)
    spans = np.linalg.norm(np.diff(ends, axis=1), axis=2)
    is_pergola = np.diff(np.sort(middles)).max() < np.median(spans) / 2
    return tuple(zip(beams, ends, strict=True)) if is_pergola else ()


def _end_skew(stations: Floats, offsets: Floats, edges: Floats, end: float, way: int) -> float:
    """Station gained per metre to the left. `way` is 1 at the far end, where the outline runs leftwards."""
    on_end = way * np.diff(offsets) > np.abs(np.diff(stations)) / _MOST_SKEW
    stations, offsets, width = stations[1:], offsets[1:], edges[1] - edges[0]
    on_end &= np.abs(offsets - edges.mean()) < 0.45 * width
    on_end &= np.abs(stations - end) < _MOST_SKEW * np.abs(offsets) + _ONE_PIER / 2
    return float(np.polyfit(offsets[on_end], stations[on_end], 1)[0]) if on_end.sum() > 2 else 0.0


def _rows(stations: Floats) -> list[Floats]:
    stations = np.sort(stations)
    gaps = np.diff(stations)
    apart = np.clip(_OF_A_SPAN * gaps.max(initial=0.0), _LOWER, _ONE_PIER)
    return np.split(stations, np.flatnonzero(gaps > apart) + 1)


def depths_along(
    model: AnalyticalModel, reach: Reach, course: Course, tops: Floats, deck: Flags, girders: Flags
) -> Floats:
    """Down to the lowest of the deck and its girders. Arches under it are not of its depth."""
    rise = np.ptp(model.nodes[reach.nodes, 2], axis=1)
    run = np.linalg.norm(np.ptp(model.nodes[reach.nodes, :2], axis=1), axis=1)
    is_beam = np.arange(len(rise)) < len(model.beams.nodes)
    arched = np.isin(reach.member, reach.member[is_beam & (rise > STEEP * run)])
    chosen = deck[reach.member] | (girders[reach.member] & ~arched)
    places = course.place(model.nodes)[0][reach.nodes[chosen]]
    below = np.interp(places, course.route.stations, tops) - reach.low[chosen]
    stations = course.route.stations
    start, end = places.argmin(axis=1)[:, None], places.argmax(axis=1)[:, None]
    (first, near), (last, far) = (
        [np.take_along_axis(of, i, 1) for of in (places, below)] for i in (start, end)
    )
    share = (stations - first) / np.maximum(last - first, 1e-9)
    deepest = below.max(axis=1, keepdims=True)
    there = np.where(is_beam[chosen, None], near + share * (far - near), deepest)
    depths = np.where((share > -1e-6) & (share < 1 + 1e-6), there, 0).max(axis=0, initial=0.0)
    return np.interp(stations, stations[depths > 0], depths[depths > 0]) if depths.any() else depths
