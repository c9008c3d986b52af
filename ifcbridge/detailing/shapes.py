"""The BS 8666 shape of a centre line, with its dimensions as they are scheduled."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from math import ceil, cos, degrees, floor, pi, radians, sin, tan

import numpy as np

from ifcbridge.codes.en1992_anchorage import mandrel_diameter
from ifcbridge.detailing.shapes_table import shape_table
from ifcbridge.detailing.shapes_trace import Trace, trace_of
from ifcbridge.geometry.arrays import cross
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.schedule import Bending
from ifcbridge.units import MM

STRAIGHT, ARC, RING, HELIX, OTHER = "00", "67", "75", "77", "99"
LETTERS = "ABCDEFGHIJKLMNOPQ"  # of the legs of shape 99; R is a radius
LARGEST_MANDREL = 20  # diameters; a wider bend is rolled
SAME_MANDREL = 1.1  # the ratio up to which two bends are made on one
NUDGE = 0.021 * MM  # so that a length which is just half-way rounds up, whatever its last digits
SWING = 2 * MM  # that rounding a turn to a whole degree may move the nearer end
SHORT_TAIL = radians(16)  # of an arc or a ring: half of one of the chords that it may be drawn in


@dataclass(frozen=True)
class Shape:
    code: str
    dimensions: tuple[tuple[str, float], ...]
    bending: Bending
    mandrel: float = 0.0
    is_sprung: bool = False
    is_tight: bool = False  # drawn with a bend that is too tight to make

    @property
    def likeness(self) -> Hashable:
        """Equal for bars of one diameter that are scheduled alike."""
        return self.code, self.dimensions, self.mandrel, self.bending if self.code in (HELIX, OTHER) else None


def rounded(length: float, step: float) -> float:
    return round(floor((length + NUDGE) / step + 0.5) * step, 9)


def shape_of(line: Bent, diameter: float, step: float) -> Shape:
    trace = trace_of(line, diameter) if len(line.radii) else Trace((line.length,))
    if not trace.turns:
        length = max(rounded(line.length, step), step)
        return Shape(STRAIGHT, (("A", length),), Bending((length,)), is_sprung=trace.is_sprung)
    least = mandrel_diameter(diameter=diameter)
    shape = _curved(trace, diameter, step, least) or _bent(trace, diameter, step, least)
    is_tight = SAME_MANDREL * (2 * min(trace.radii) - diameter) < least
    return replace(shape, is_sprung=trace.is_sprung, is_tight=is_tight)


def as_bent(bending: Bending, diameter: float, mandrel: float) -> Bent:
    """The centre line that the shop makes: from the origin along x, and turning about z. Not of a helix."""
    radii = [(radius or mandrel / 2) + diameter / 2 for radius in bending.radii]
    reaches = [0.0, *map(_reach, map(radians, bending.turns), radii, bending.radii, [diameter] * len(radii))]
    straights = [leg - a - b for leg, a, b in zip(bending.legs, reaches, [*reaches[1:], 0.0], strict=True)]
    ahead, normal = np.array([1.0, 0.0, 0.0]), np.array([0.0, 0.0, 1.0])
    corners, corner_radii, to_go = [np.zeros(3)], [], straights[0]
    for bend, (turn, radius) in enumerate(zip(bending.turns, radii, strict=True)):
        if bending.twists:
            twist = radians(bending.twists[bend])
            normal = cos(twist) * normal + sin(twist) * cross(ahead, normal)
        pieces = ceil(abs(turn) / 150) or 1
        angle = radians(turn) / pieces
        setback = radius * tan(abs(angle) / 2)
        for _ in range(pieces):
            corners.append(corners[-1] + (to_go + setback) * ahead)
            corner_radii.append(radius)
            ahead, to_go = cos(angle) * ahead + sin(angle) * cross(normal, ahead), setback
        to_go += straights[bend + 1]
    return Bent(np.array([*corners, corners[-1] + to_go * ahead]), np.array(corner_radii))


def _reach(turn: float, radius: float, is_arc: float, diameter: float) -> float:
    """How far a leg's dimension goes beyond its straight part, at a bend of that centre-line radius."""
    return 0.0 if is_arc else (radius + diameter / 2) * tan(min(abs(turn), pi / 2) / 2)


def _curved(trace: Trace, diameter: float, step: float, least_mandrel: float) -> Shape | None:
    """A bar that is all one arc."""
    radius, tails = trace.radii[0], trace.straights[0] + trace.straights[-1]
    if len(trace.turns) > 1 or max(trace.straights) > radius * min(SHORT_TAIL, abs(trace.turns[0]) / 4):
        return None
    turn, outside = abs(trace.turns[0]) + tails / radius, radius + diameter / 2
    if trace.pitch:
        code, sizes = HELIX, {"A": 2 * outside, "B": abs(trace.pitch)}
    elif turn > 2 * pi - radians(0.5):
        code, sizes = RING, {"A": 2 * outside, "B": max(turn - 2 * pi, 0.0) * radius}
    else:
        code, chord, rise = ARC, 2 * outside * sin(turn / 2), outside * (1 - cos(turn / 2))
        sizes = {"A": turn * radius, "B": chord, "C": rise, "R": outside - diameter}
    sizes = {name: rounded(size, step) for name, size in sizes.items()}
    # The shop bends what the schedule says.
    inside = max(sizes["R"] if code == ARC else round(sizes["A"] / 2 - diameter, 9), least_mandrel / 2)
    if code != HELIX:
        arc = sizes["A"] if code == ARC else sizes["B"]
        turn = arc / (inside + diameter / 2) + 2 * pi * (code == RING)
    pitch = np.sign(trace.pitch).item() * sizes["B"]
    bending = Bending((0.0, 0.0), (round(degrees(turn), 2 - 2 * (code == HELIX)),), (inside,), pitch=pitch)
    return Shape(code, tuple(sizes.items()), bending, round(least_mandrel, 6))


def _bent(trace: Trace, diameter: float, step: float, least_mandrel: float) -> Shape:
    mandrel, arcs = _mandrel(trace, diameter, step, least_mandrel)
    legs = list(_legs(trace, arcs, diameter, step))
    # How long the bar is up to each bend, and in all.
    pieces = [s + r * abs(t) for s, r, t in zip(trace.straights, trace.radii, trace.turns, strict=False)]
    stations, length = list(accumulate(pieces)), sum(pieces) + trace.straights[-1]
    arms = [
        min(at, length - at + r * abs(t)) for at, r, t in zip(stations, trace.radii, trace.turns, strict=True)
    ]
    twists = [
        180.0 if (angle := _angle(*each)) == -180 else angle for each in zip(trace.twists, arms, strict=False)
    ]
    drawn = Bending(tuple(legs), tuple(map(_angle, trace.turns, arms)), tuple(arcs), tuple(twists))
    ways = sorted(_ways(drawn), reverse=True)
    if not drawn.twists and (named := _named(ways, diameter, step, mandrel, least_mandrel)):
        return named
    bending = max(ways, key=lambda way: (way.turns[0] > 0, way))
    lengths = [leg for leg in bending.legs if leg]
    sizes = list(zip(LETTERS, lengths, strict=False)) if len(lengths) <= len(LETTERS) else []
    radii = {radius for radius in arcs if radius}
    return Shape(OTHER, (*sizes, *(("R", radius) for radius in radii if len(radii) == 1)), bending, mandrel)


def _mandrel(trace: Trace, diameter: float, step: float, least: float) -> tuple[float, list[float]]:
    """That of its tightest bend, and the inside radius of each bend that is wider; 0 for the others."""
    widths = [2 * radius - diameter for radius in trace.radii]
    is_bend = [
        width <= SAME_MANDREL * LARGEST_MANDREL * diameter and abs(turn) < radians(180.5)
        for width, turn in zip(widths, trace.turns, strict=True)
    ]
    tightest = min((width for width, own in zip(widths, is_bend, strict=True) if own), default=0.0)
    mandrel = round(least, 6) if tightest <= SAME_MANDREL * least else rounded(tightest, MM)
    arcs = []
    for width, own, turn in zip(widths, is_bend, trace.turns, strict=True):
        # What is scheduled of a hairpin is its outside width.
        is_hairpin = round(abs(degrees(turn))) == 180
        radius = (
            rounded(width + 2 * diameter, step) / 2 - diameter if is_hairpin else rounded(width / 2, step)
        )
        arcs.append(0.0 if own and width <= SAME_MANDREL * mandrel else round(max(radius, mandrel / 2), 9))
    return mandrel, arcs


def _legs(trace: Trace, arcs: list[float], diameter: float, step: float) -> Iterator[float]:
    """Next to an arc of a right angle or more, it is the length over that arc which is round."""
    reaches = [0.0, *map(_reach, trace.turns, trace.radii, arcs, [diameter] * len(arcs)), 0.0]
    is_wide = [arc > 0 and abs(turn) > radians(89.5) for arc, turn in zip(arcs, trace.turns, strict=True)]
    drawn = np.r_[0, (np.array(trace.radii) + diameter / 2) * is_wide, 0].tolist()
    made = np.r_[0, (np.array(arcs) + diameter) * is_wide, 0].tolist()
    for i, straight in enumerate(trace.straights):
        leg = reaches[i] + straight + reaches[i + 1]
        outside = rounded(leg + drawn[i] + drawn[i + 1], step)
        yield round(max(outside - made[i] - made[i + 1], 0.0), 9) if leg > MM else 0.0


def _angle(turn: float, arm: float) -> float:
    """In whole degrees, or in tenths where that would move the bar."""
    whole = round(degrees(turn) * (1 + 1e-5))
    return (
        float(whole) if whole and abs(radians(whole) - turn) * arm <= SWING else round(degrees(turn), 1) + 0
    )


def _ways(bar: Bending) -> Iterator[Bending]:
    """From either end and, if it is flat, from either side. A bar that is not flat has a hand."""
    twists = (0.0, *bar.twists[:0:-1]) if bar.twists else ()
    for way in (bar, Bending(bar.legs[::-1], bar.turns[::-1], bar.radii[::-1], twists)):
        yield way
        if not twists:
            yield Bending(way.legs, tuple(-turn for turn in way.turns), way.radii)


def _named(ways: list[Bending], diameter: float, step: float, mandrel: float, least: float) -> Shape | None:
    """The first row of the table that fits, laid so that its earlier letters are the longer."""
    last = ways[0].radii[-1]
    for row in shape_table().shapes:
        if len(row.legs) != len(ways[0].legs) or (row.radius and (2 * last or mandrel) <= 2 * least):
            continue
        found = []
        for way in filter(row.fits, ways):
            # Of the rows' bends, only one whose radius is a dimension may be an arc.
            if any(way.radii[:-1]) or (way.radii[-1] and not (row.width or row.radius)):
                continue
            over = (way.radii[-1] + diameter) * bool(way.radii[-1])
            outside = replace(way, legs=(*way.legs[:-2], *(leg + over for leg in way.legs[-2:])))
            sizes = row.dimensions(outside, diameter, way.radii[-1] or mandrel / 2)
            found.append((tuple((name, rounded(size, step)) for name, size in sizes.items()), way))
        if found:
            return Shape(row.code, *max(found), mandrel)
    return None
