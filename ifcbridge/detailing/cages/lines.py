"""Cutting bent lines, and gathering like ones into sets."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints, axes_from, unit
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import Copies
from ifcbridge.units import MM

ALIKE = 0.5 * MM
_TINY = 1e-6


@dataclass(frozen=True, eq=False)
class Batch:
    """Like bars of a cage, before they have a host."""

    purpose: str
    diameter: float
    line: Bent
    copies: Copies
    is_link: bool = False


def rounded_up(length: float, step: float) -> float:
    return float(np.ceil(length / step - _TINY) * step)


def rounded_down(length: float, step: float) -> float:
    return float(np.floor(length / step + _TINY) * step)


def blended(at: Floats, known: Floats, values: Floats) -> Floats:
    """Linear interpolation along the first axis of values of any shape."""
    rows = np.interp(at, known, np.arange(len(known)))
    before = rows.astype(int)
    shares = (rows - before).reshape(-1, *[1] * (values.ndim - 1))
    return values[before] * (1 - shares) + values[np.minimum(before + 1, len(known) - 1)] * shares


def stretches(flags: Flags) -> Ints:
    """(k, 2): the first and the last index of each unbroken run."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2) - np.array([0, 1])


def arc_starts(line: Bent) -> Floats:
    """How far along it each bend begins."""
    arcs = line.radii * line.turns
    return (line.straights[:-1] + arcs).cumsum() - arcs


def between(line: Bent, start: float, end: float) -> Bent:
    """The part from one distance along it to another."""
    starts, arcs = arc_starts(line), line.radii * line.turns
    bends = np.flatnonzero((starts + arcs > start + _TINY) & (starts < end - _TINY))
    corners = line.corners[bends + 1]
    for row in {0, len(bends) - 1} if len(bends) else ():
        bend = bends[row]
        low, high = ((np.array([start, end]) - starts[bend]) / max(arcs[bend], _TINY)).clip(0, 1)
        if high - low < 1 and arcs[bend] > _TINY:
            first, middle, last = line.on_arc(bend, np.linspace(low, high, 3))
            rise = np.linalg.norm(last - first) / 2 * np.tan(line.turns[bend] * (high - low) / 2)
            corners[row] = (first + last) / 2 + rise * unit(2 * middle - first - last)
    return Bent(np.vstack([point_at(line, start), corners, point_at(line, end)]), line.radii[bends])


def lapped(line: Bent, lap: float, stock: float, aside: Floats) -> list[Bent]:
    """In equal pieces that are no longer than the stock. Every other one is moved aside."""
    if line.length <= stock:
        return [line]
    count = int(np.ceil((line.length - lap) / (stock - lap - 50 * MM)))
    piece = rounded_up((line.length + (count - 1) * lap) / count, 50 * MM)
    both, starts = (line, Bent(line.corners + aside, line.radii)), np.linspace(0, line.length - piece, count)
    return [between(both[index % 2], start, start + piece) for index, start in enumerate(starts)]


def point_at(line: Bent, distance: float) -> Floats:
    starts, arcs = arc_starts(line), line.radii * line.turns
    bend = int(np.searchsorted(starts, distance)) - 1
    if bend < 0:
        return line.corners[0] + distance * line.directions[0]
    if (beyond := distance - starts[bend] - arcs[bend]) < 0:
        return line.on_arc(bend, np.array([1 + beyond / arcs[bend]]))[0]
    return line.corners[bend + 1] + (line.setbacks[bend] + beyond) * line.directions[bend + 1]


def straightened(points: Floats, tolerance: float) -> Floats:
    """The points of a polyline that keep it within the tolerance (Douglas and Peucker)."""
    kept, waiting = [0, len(points) - 1], [(0, len(points) - 1)]
    while waiting:
        first, last = waiting.pop()
        arms, along = points[first + 1 : last] - points[first], unit(points[last] - points[first])
        aside = np.linalg.norm(arms - (arms @ along)[:, None] * along, axis=1)
        if aside.max(initial=0) > tolerance:
            kept.append(far := first + 1 + int(aside.argmax()))
            waiting += [(first, far), (far, last)]
    return points[sorted(kept)]


def gathered(bars: Iterable[tuple[str, float, Bent]], up: Floats) -> list[Batch]:
    """Each is a purpose, a diameter and a line in space. `up` is any direction across them."""
    found: dict[tuple[str, float, int], list[tuple[Bent, list[Floats], list[Floats]]]] = {}
    for purpose, diameter, line in bars:
        arms, along = line.corners - line.corners[0], line.directions[int(line.legs.round(3).argmax())]
        aside = arms - (arms @ along)[:, None] * along
        far = np.linalg.norm(aside, axis=1).round(3)
        axes = axes_from(along, aside[far.argmax()] if far.any() else up)
        corners, own = arms @ axes.T, found.setdefault((purpose, diameter, len(arms)), [])
        like = next((each for each in own if np.abs(each[0].corners - corners).max() < ALIKE), None)
        if like is None:
            own.append(like := (Bent(corners, line.radii), [], []))
        like[1].append(line.corners[0])
        like[2].append(axes)
    return [
        Batch(purpose, diameter, line, Copies(np.array(origins), np.array(axes)))
        for (purpose, diameter, _), own in found.items()
        for line, origins, axes in own
    ]
