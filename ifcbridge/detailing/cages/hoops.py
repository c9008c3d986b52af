"""The shapes of links in the plane of a section: closed links, rings, cross-ties and flange bars."""

from dataclasses import replace

import numpy as np

from ifcbridge.design.concrete.bond import bend_radius
from ifcbridge.detailing.cages.cells import Cell
from ifcbridge.detailing.cages.lines import arc_starts, between, rounded_down, rounded_up
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.bends import Bent
from ifcbridge.units import MM

HOOK = np.radians(135)
TAIL, SHORTEST_TAIL = 10, 70 * MM  # diameters beyond a bend: EN 1992-1-1 Figure 8.5 b)
CURVE = 0.1  # m: an arc of a greater radius is no corner, and holds no bar
FILLS = 0.7  # the least share of a cell's length that a closed link must span
SHORTEST = 0.15  # m: of a flange bar


def loop_in(cell: Cell, cover: float, diameter: float) -> Cell | None:
    """The centre line of a closed link. It stops short in a wedge, and is None in too thin a cell."""
    loop = cell.inset(cover + diameter / 2, bend_radius(diameter))
    gains = 1 / np.tan(loop.turns) + 1 / np.tan(np.roll(loop.turns, 1))  # of a side's length, as it moves in
    for _ in range(2 * len(gains)):
        lacks = np.where(gains > 0.02, -loop.straights, 0.0)
        if lacks.max() < 1e-6:
            break
        side = np.arange(len(gains)) == lacks.argmax()
        loop = replace(loop, offsets=loop.offsets - side * lacks.max() / gains[side])
    is_sound = loop.straights.min() > -1e-5 and loop.size.max() > FILLS * (
        cell.size.max() - 2 * cover - diameter
    )
    return loop if is_sound else None


def closed_link(loop: Cell, diameter: float, lap: float, stock: float) -> list[Bent]:
    """One bar, or several that lap where it would be longer than the stock."""
    tail, sharp = _tail(diameter), np.flatnonzero(loop.radii < CURVE)
    if len(sharp):
        hooked = _hooked(loop, int(sharp[(loop.corners[sharp] @ [-0.01, 1]).argmax()]), tail)
        is_inside = (hooked.corners[[0, -1], :2] @ loop.normals.T < loop.offsets - diameter).all()
        found = hooked if is_inside and hooked.straights.min() > -1e-6 else _wrapped(loop, tail)
        if found.length <= stock:
            return [found]
    # The laps lie in the side that is nearest to level, so that no shear leg relies on one.
    side = int((loop.straights * np.abs(loop.normals[:, 1]) + 1e-3 * loop.normals[:, 1]).round(4).argmax())
    line, girth = _unrolled(loop, side), _girth(loop)
    count = 1 if girth + lap + 0.05 <= stock else 2 * int(np.ceil(girth / (stock - lap - 0.05) / 2))
    length = rounded_up(girth / count + lap, 0.05)
    starts = girth * (1 + np.arange(count) / count) - (0.0 if loop.is_round else lap / 2)
    return [between(line, start, start + length) for start in starts]


def cross_tie(loop: Cell, bar: Floats, along: Floats, diameter: float) -> Bent | None:
    """Through the cell, hooked round a bar and round what lies opposite."""
    radius, aside = bend_radius(diameter), np.array([-along[1], along[0]])
    low, high = _chord(loop.inset(radius), bar, along)
    if (bar - loop.corners.mean(axis=0)) @ aside < -1e-3:
        aside = -aside
    setback, reach = radius * np.tan(HOOK / 2), radius * np.tan(HOOK / 2) + _tail(diameter)
    corners = [bar - radius * aside + at * along for at in (low - setback, high + setback)]
    tips = [
        corner + reach * (way * np.cos(HOOK) * along + np.sin(HOOK) * aside)
        for corner, way in zip(corners, (-1, 1), strict=True)
    ]
    is_inside = (np.array(tips) @ loop.normals.T <= loop.offsets).all()
    return (
        _flat(np.array([tips[0], *corners, tips[1]]), np.full(2, radius))
        if high > low and is_inside
        else None
    )


def flange_bar(cell: Cell, cover: float, diameter: float) -> Bent | None:
    """A straight bar under the outer face of a cell that is too thin for a closed link."""
    inner = cell.inset(cover + diameter / 2)
    side = outer_side(cell)
    start, along = inner.normals[side] * (inner.offsets[side] - 1e-6), inner.tangents[side]
    low, high = _chord(inner, start, along)
    half = rounded_down(high - low, 0.01) / 2 if high - low > SHORTEST else 0.0
    return (
        _flat(start + ((low + high) / 2 + np.array([[-half], [half]])) * along, np.zeros(0)) if half else None
    )


def outer_side(cell: Cell) -> int:
    """Its longest side, and of two alike the further from the middle of the section."""
    return int((cell.lengths + 0.01 * cell.offsets).argmax())


def _tail(diameter: float) -> float:
    return max(TAIL * diameter, SHORTEST_TAIL)


def _girth(loop: Cell) -> float:
    return float(loop.straights.sum() + loop.radii @ loop.turns)


def _flat(corners: Floats, radii: Floats) -> Bent:
    return Bent(np.column_stack([corners, np.zeros(len(corners))]), radii)


def _chord(cell: Cell, start: Floats, along: Floats) -> tuple[float, float]:
    """Where a line enters and leaves it; they are out of order when it misses."""
    rates, room = cell.normals @ along, cell.offsets - cell.normals @ start
    if (room[np.abs(rates) <= 1e-6] < 0).any():
        return 0.0, -1.0
    entering, leaving = rates < -1e-6, rates > 1e-6
    return float((room[entering] / rates[entering]).max()), float((room[leaving] / rates[leaving]).min())


def _hooked(loop: Cell, corner: int, tail: float) -> Bent:
    """Both ends hook round the bar in one corner."""
    order = (corner + np.arange(1, len(loop.radii))) % len(loop.radii)
    radius, arc = loop.radii[corner], loop.arcs[corner]
    setback, ends = radius * np.tan(HOOK / 2), []
    for point, side, way in ((arc[-1], order[0], -1), (arc[0], corner, 1)):
        along = way * loop.tangents[side]
        bend = point + setback * along
        ends.append(
            [bend, bend + (setback + tail) * (np.cos(HOOK) * along - np.sin(HOOK) * loop.normals[side])]
        )
    return _flat(
        np.vstack([ends[0][::-1], loop.corners[order], ends[1]]), np.r_[radius, loop.radii[order], radius]
    )


def _wrapped(loop: Cell, tail: float) -> Bent:
    """Too narrow for hooks: both ends pass round its short side, and run on along the long ones."""
    straights = loop.straights
    beside = np.minimum(np.roll(straights, 1), np.roll(straights, -1))  # which the tails lie along
    side = int((beside.clip(0, tail) - 0.1 * straights + 1e-3 * loop.normals @ [0.01, 1]).argmax())
    line, tail = _unrolled(loop, side), float(np.clip(beside[side], tail / 2, tail))
    half = float(arc_starts(line)[0] + line.radii[0] * line.turns[0]) + tail
    return between(line, _girth(loop) - half, 2 * _girth(loop) + half)


def _unrolled(loop: Cell, side: int) -> Bent:
    """Several times round, from the middle of a side."""
    order = (side + np.arange(4 * len(loop.radii))) % len(loop.radii)
    start = (loop.arcs[side, 0] + loop.arcs[side - 1, -1]) / 2
    return _flat(np.vstack([start, loop.corners[order], start]), loop.radii[order])
