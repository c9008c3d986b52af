"""Where strands may lie in a beam: a grid inside its links, clear of their legs and corners."""

from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely
from shapely import Geometry, affinity

from ifcbridge.codes.en1992_prestress import clear_spacings
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.limits import strand_cover
from ifcbridge.design.concrete.prestress.beam import Beam
from ifcbridge.design.concrete.prestress.choice import middle_section
from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM

LINK = 14 * MM  # over the ribs of a 12 mm bar
PITCH = 50 * MM  # of the holes in a bed's anchor plates, unless the code asks for more
ROUNDED = 5 * MM
LEAN = 0.2  # the greatest slope of a face that is taken for the soffit
_SLACK = 0.5 * MM
_CORNERED = 5  # a row of so many gives its ends to the bars in the links' corners


@dataclass(frozen=True, eq=False)
class Room:
    """In axes along and square to the soffit, from its middle."""

    origin: Floats  # y and z in the beam's axes
    turn: Floats  # (2, 2): its axes as rows
    concrete: Geometry  # that all of the beam's sections share
    inside: Geometry  # where a strand's centre may be
    legs: Floats  # (k, 2): of the webs' links, the y at which each would meet the soffit, and its dy / dz
    diameter: float
    pitches: tuple[float, float]  # across and upward

    def in_beam(self, at: Floats) -> Floats:
        return self.origin + at @ self.turn

    def row(self, height: float, *, centred: bool, is_strict: bool = True) -> Floats:
        """Places across, from the middle outward. Unless it is strict they need only be in the concrete."""
        count = ceil(np.abs(self.concrete.bounds[::2]).max() / self.pitches[0])
        right = (np.arange(count + 1) + (0 if centred else 0.5)) * self.pitches[0]
        y = np.column_stack([-right, right]).ravel()[int(centred) :]
        if not is_strict:
            return np.asarray(y[shapely.contains_xy(self.concrete.buffer(-self.diameter), y, height)])
        starts, leans = self.legs.T
        gaps = np.abs(y[:, None] - starts - leans * height) / np.hypot(1, leans)
        in_lane = (gaps < (LINK + self.diameter) / 2 - _SLACK).any(axis=1)
        return np.asarray(y[shapely.contains_xy(self.inside, y, height) & ~in_lane])


@dataclass(frozen=True, eq=False)
class Grid:
    """Places in the order that they are filled, as groups that keep the pattern symmetrical."""

    room: Room
    bottom: tuple[Floats, ...]  # each (1 or 2, 2)
    top: tuple[Floats, ...]

    def is_like(self, other: "Grid") -> bool:
        own, others = (np.concatenate([np.zeros((0, 2)), *each.bottom, *each.top]) for each in (self, other))
        is_alike = (len(self.bottom), own.shape) == (len(other.bottom), others.shape)
        return is_alike and np.allclose(own, others, rtol=0, atol=ROUNDED + _SLACK)


def room_of(design: ConcreteBasis, beam: Beam, diameter: float) -> Room:
    bar, sections = beam.bar, design.basis.model.sections
    known = np.column_stack([bar.sections, (beam.cuts.centres / _SLACK).round()])[bar.sections >= 0]
    shared = shapely.intersection_all(
        [
            affinity.translate(sections[int(i)].outline, y * _SLACK, z * _SLACK)
            for i, y, z in np.unique(known, axis=0)
        ]
    )
    origin, turn = _soffit(middle_section(design, bar).outline if shared.is_empty else shared)
    concrete = shapely.transform(shared, lambda points: (points - origin) @ turn.T)
    cover, radius = bar.durability.cover, diameter / 2
    inside = concrete.buffer(-max(cover + LINK, strand_cover(design, bar, diameter)) - radius)
    gaps = clear_spacings(diameter=diameter, d_g=design.project.concrete.aggregate_mm * MM)
    across, up = (max(PITCH, ROUNDED * ceil((gap + diameter) / ROUNDED)) for gap in gaps)
    return Room(origin, turn, concrete, inside, _legs(concrete, cover + LINK / 2), diameter, (across, up))


def grid_of(room: Room) -> Grid:
    """The bottom rows reach the centroid, and are centred in the way that gives more low places."""
    if room.inside.is_empty:
        return Grid(room, (), ())
    low, high = room.inside.bounds[1::2]
    heights = np.arange(ROUNDED * ceil((low + _SLACK) / ROUNDED), room.concrete.centroid.y, room.pitches[1])
    ways = [
        [group for z in heights for group in _groups(room, z, centred, is_outer=z == heights[0])]
        for centred in (True, False)
    ]
    bottom = max(ways, key=lambda groups: sum((heights[-1] - each[:, 1] + PITCH).sum() for each in groups))
    highest = ROUNDED * ((high - _SLACK) // ROUNDED)
    rows = (
        [_groups(room, z, centred, is_outer=True) for centred in (False, True)]
        for z in highest - ROUNDED * np.arange(4)
    )
    top = next((groups for both in rows if (groups := max(both, key=len))), [])
    is_clear = len(heights) and highest - 3 * ROUNDED - heights[-1] >= room.pitches[1]
    return Grid(room, tuple(bottom), tuple(top) if is_clear else ())


def _groups(room: Room, height: float, centred: bool, *, is_outer: bool) -> list[Floats]:
    y = room.row(height, centred=centred)
    if is_outer and len(y) >= _CORNERED:
        y = y[(y > y.min()) & (y < y.max())]
    at = np.column_stack([y, np.full(len(y), height)])
    return [at[np.abs(y) == each] for each in np.unique(np.abs(y))]


def _soffit(outline: Geometry) -> tuple[Floats, Floats]:
    """Its middle and its axes; level ones under the lowest point where it has no flat face."""
    ring = shapely.get_coordinates(shapely.orient_polygons(outline.convex_hull.simplify(_SLACK)))
    sides = np.diff(ring, axis=0)
    widths = np.where(np.abs(sides[:, 1]) <= LEAN * sides[:, 0], sides[:, 0], 0)
    if not widths.any():
        return ring[ring[:, 1].argmin()], np.eye(2)
    side = int(widths.argmax())
    y, z = sides[side] / np.linalg.norm(sides[side])
    return ring[side] + sides[side] / 2, np.array([[y, z], [-z, y]])


def _legs(concrete: Geometry, depth: float) -> Floats:
    """At a depth under the faces of each web, where the lower part of the section is thinnest."""
    if concrete.is_empty:
        return np.zeros((0, 2))
    left, _, right, top = concrete.bounds
    levels = top * np.linspace(0.1, 0.65, 12)
    cuts = shapely.intersection(concrete, shapely.linestrings([[(left, z), (right, z)] for z in levels]))
    at = int((shapely.length(cuts[:-1]) / MM).round().argmin())
    webs, above = (
        np.sort(shapely.bounds(shapely.get_parts(cut))[:, ::2], axis=0) for cut in cuts[at : at + 2]
    )
    leans = (
        (above - webs).mean(axis=1) / (levels[1] - levels[0]) if len(above) == len(webs) else 0 * webs[:, 0]
    )
    starts = webs + np.outer(np.hypot(1, leans), [depth, -depth]) - levels[at] * leans[:, None]
    return np.column_stack([starts.ravel(), leans.repeat(2)])
