"""The line in space of a bar in each slot, and how it is anchored at the member's ends."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bond import anchorage_length, bend_radius, has_good_bond, lap_length
from ifcbridge.design.concrete.limits import bar_cover
from ifcbridge.detailing.cages.course import Course
from ifcbridge.detailing.cages.joints import End, Room
from ifcbridge.detailing.cages.lines import blended, straightened, stretches
from ifcbridge.detailing.cages.slots import BOTTOM, SIDE, TOP, Pattern, Slots
from ifcbridge.detailing.cages.tapers import room_along
from ifcbridge.geometry.arrays import Flags, Floats, Ints, unit
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.units import MM

INSIDE = 0.2  # m: from the last whole section to where a bar's end is set out from
STRAY = 2 * MM  # of a bar's chords from its curve
CLEAR = 5 * MM  # of a bend from the cover
MATS = 0.08  # m: the bars under the far face of a joint, which a bend rests on
LEAST_LEG = 5  # diameters beyond the bend
STEP = 0.05  # m: of legs and of lengths that are free
MOST_PROBES = 12_000


@dataclass(frozen=True, eq=False)
class Tips:
    """Of each bar at one end."""

    corners: Floats  # (n, 3): where it stops or bends
    legs: Floats  # (n, 3): nothing for a straight end
    stations: Floats  # of the corners
    reached: Floats  # the station that it would reach if it were straightened out
    anchorages: Floats  # which are longer where a leg lies in poor bond


@dataclass(frozen=True, eq=False)
class Bond:
    anchorages: Floats  # by slot
    laps: Floats

    @staticmethod
    def of(design: ConcreteBasis, bar: ConcreteBar, diameters: Floats, points: Floats) -> "Bond":
        """From (stations, n, 3) points: a bar in poor bond at any of them is so all along."""
        along = np.broadcast_to(unit(points[-1] - points[0]), points.shape)
        is_good = has_good_bond(bar, points.reshape(-1, 3), along.reshape(-1, 3)).reshape(len(points), -1)
        kinds, kind = np.unique(
            np.column_stack([diameters, is_good.all(axis=0)]), axis=0, return_inverse=True
        )
        lengths = [
            [length(design, bar.f_ck, size, good_bond=good) for length in (anchorage_length, lap_length)]
            for size, good in kinds
        ]
        return Bond(*np.array(lengths)[kind].T)


class Tracks:
    """Rows 0 to n - 1 are the slots. If bars lap, the next n are the places beside them."""

    def __init__(
        self, design: ConcreteBasis, bar: ConcreteBar, course: Course, pattern: Pattern, slots: Slots
    ) -> None:
        self._design = design
        self._bar, self.course, self.pattern, self.slots = bar, course, pattern, slots
        known, paths = course.stations, slots.paths(course, pattern)
        self.paths = paths  # of the slots, in the sections of the course
        inside = min(INSIDE, np.ptp(known) / 4)
        low, high = known[0] + inside, known[-1] - inside
        self.stations = np.r_[low, known[(known > low) & (known < high)], high]
        paths = np.concatenate([paths, paths + slots.beside], axis=1) if pattern.is_lapped else paths
        self._paths = paths
        self.slot_of = np.arange(paths.shape[1]) % len(slots)
        self.points = self.at(self.stations)
        depths = [bar_cover(design, bar, size) + size / 2 for size in pattern.diameters]
        self.depths = np.array(depths)[slots.groups[self.slot_of]]  # the least, of each centre line

    def at(self, stations: Floats) -> Floats:
        """(stations, rows, 3)"""
        return self.course.in_space(stations, blended(stations, self.course.stations, self._paths))

    def middles(self, stations: Floats) -> Floats:
        """(stations, slots, 3): between a slot and the place beside it, or at that place if it is deeper."""
        both = self.at(stations).reshape(len(stations), -1, len(self.slots), 3)
        is_behind = np.vecdot(self.slots.beside, self.slots.normals) < -self.slots.diameters / 2
        return np.where(is_behind[:, None], both[:, -1], both.mean(axis=1))

    @cached_property
    def bond(self) -> Bond:
        points = self.middles(np.linspace(self.stations[0], self.stations[-1], 5))
        return Bond.of(self._design, self._bar, self.slots.diameters, points)

    @cached_property
    def ranges(self) -> dict[int, Floats]:
        """Of slots with room in only part of a tapered member: (k, 2) stations, infinite at its ends."""
        if not self.course.is_tapered:
            return {}
        stations, fits = room_along(self.course, self.pattern, self.slots, self.paths)
        stations[[0, -1]] = -np.inf, np.inf
        found = {}
        for slot in np.flatnonzero(~fits.all(axis=0)).tolist():
            edges = stretches(fits[:, slot])
            found[slot] = stations[edges[edges[:, 1] > edges[:, 0]]]
        return found

    def within(self, stations: Floats) -> Floats:
        """(stations, slots): how far each lies inside the range in which a slot has room."""
        found = np.full((len(stations), len(self.slots)), np.inf)
        for slot, (low, high) in ((slot, own.T) for slot, own in self.ranges.items()):
            found[:, slot] = np.minimum(stations[:, None] - low, high - stations[:, None]).max(
                axis=1, initial=0
            )
        return found

    def covered(self) -> Flags:
        """The slots that keep their cover all along; an opening or a recess takes it from some."""
        every = self.points.size // (3 * MOST_PROBES) + 1
        points, has_room = self.points[::every], self.within(self.stations[::every])[:, self.slot_of] > 0
        depths = Interior(self._bar.solid).depths(points.reshape(-1, 3), self.depths.max())
        is_covered = (depths.reshape(len(points), -1) > self.depths - MM / 2) | ~has_room
        return np.asarray(is_covered.reshape(-1, len(self.slots)).all(axis=0))

    def tips(self, side: int, end: End, room: Room, wanted: Floats, bends: Flags) -> Tips:
        """`wanted` is by slot, beyond the end's face; `bends` are the slots that may bend to have it."""
        way, station = (1 if side else -1), self.stations[side]
        starts, sizes = self.points[side], self.slots.diameters[self.slot_of]
        inner = station - way * min(2 * INSIDE, np.ptp(self.stations))
        along = unit(starts - self.at(np.array([inner]))[0])
        limit = abs(self.course.ends[side] - station) + 2 * INSIDE
        free = _reaches(Room((Interior(self._bar.solid),)), starts, along, self.depths, 2 * limit) - CLEAR
        goal, straight = free + self.depths + CLEAR + wanted[self.slot_of], free
        if end.depth:
            far = _reaches(room, starts, along, self.depths, float(goal.max()) + 2 * MATS + STEP)
            far = far - CLEAR - (end.cover - self._bar.durability.cover) - MATS * end.has_starters
            straight = np.maximum(free, np.minimum(np.ceil(goal / STEP) * STEP, far))
        straight, legs, anchorages = (
            straight.clip(0),
            np.zeros(starts.shape),
            self.bond.anchorages[self.slot_of],
        )
        if len(rows := np.flatnonzero(bends[self.slot_of] & (straight < goal))):
            back = (straight[rows] - self._setbacks(self.slot_of[rows], end)).clip(-np.ptp(self.stations) / 8)
            corners = starts[rows] + back[:, None] * along[rows]
            outward: Floats = (
                self.slots.normals[self.slot_of[rows]]
                @ self.course.spine.frames(self.stations[[side]])[1][0, 1:]
            )
            outward = unit(outward - np.vecdot(outward, along[rows])[:, None] * along[rows])
            bent = Bond.of(
                self._design, self._bar, sizes[rows], corners + np.array([0.0, MM])[:, None, None] * outward
            )
            longer = (bent.anchorages - anchorages[rows]).clip(0)
            legs[rows] = self._legs(rows, side, end, room, corners, outward, goal[rows] + longer - back)
            is_bent = legs[rows].any(axis=1)
            straight[rows[is_bent]] = back[is_bent]
            anchorages[rows] += longer * is_bent
        lengths = np.linalg.norm(legs, axis=1)
        gains = np.where(lengths > 0, lengths - (2 - np.pi / 2) * _radii(sizes), 0.0)
        stations = station + way * straight
        return Tips(starts + straight[:, None] * along, legs, stations, stations + way * gains, anchorages)

    def line(self, row: int, tips: tuple[Tips, Tips], extent: tuple[float, float]) -> Bent:
        """From one station to another; an infinite one is that end's tip."""
        radius = bend_radius(self.slots.diameters[self.slot_of[row]])
        limits, ends, legs = self.stations[[0, -1]], list[list[Floats]](), list[list[Floats]]()
        for side, (own, way) in enumerate(zip(tips, (1, -1), strict=True)):
            ends.append([own.corners[row]] if np.isinf(extent[side]) else [])
            legs.append([corner + own.legs[row] for corner in ends[side] if own.legs[row].any()])
            if legs[side]:  # No kink may lie within the bend.
                limits[side] = way * max(way * limits[side], way * own.stations[row] + radius + STEP)
        low, high = np.clip(extent, *limits)
        inner = self.points[(self.stations > low) & (self.stations < high), row]
        first, last = blended(np.array([low, high]), self.stations, self.points[:, row])
        corners = straightened(np.array([*ends[0], first, *inner, last, *ends[1]]), STRAY)
        return Bent.through(np.array([*legs[0], *corners, *legs[1]]), radius)

    def _setbacks(self, slots: Ints, end: End) -> Floats:
        """So that the legs of different layers and faces pass each other."""
        own = self.slots.only(slots)
        up = own.normals @ self.pattern.up
        turns = np.where(own.groups == SIDE, 2 + (own.normals.sum(axis=1) > 0), up > 0)
        return own.inset + turns * max(self.pattern.diameters) * (not end.has_starters)

    def _across(self, own: Slots, side: int) -> Floats:
        """How far legs may go inwards, without meeting those from the other side."""
        course, found = self.course, np.full(len(own), np.inf)
        for index, cell in enumerate(course.cells):
            rows = np.flatnonzero(own.cells == index)
            widths = np.ptp(cell.moved_to(course.offsets[index][side]).path @ own.normals[rows].T, axis=0)
            is_opposed = (own.normals[rows] @ own.normals[rows].T < -0.7).any(axis=1)
            sizes = self.pattern.diameters  # the thicker of two opposite bars has the longer leg
            shares = np.minimum(
                own.diameters[rows] / (sizes[BOTTOM] + sizes[TOP]), 1 / 3 if cell.is_round else 1
            )
            halves = widths * shares - own.inset[rows] - self.pattern.depth(BOTTOM)
            found[rows] = np.where(is_opposed, halves - CLEAR, np.inf)
        return found

    def _legs(
        self, rows: Ints, side: int, end: End, room: Room, corners: Floats, outward: Floats, lacks: Floats
    ) -> Floats:
        """Outwards where a joint has room, or else across the section."""
        own = self.slots.only(self.slot_of[rows])
        radii = _radii(own.diameters)
        least = radii + LEAST_LEG * own.diameters
        wanted = np.ceil(np.maximum(lacks + (2 - np.pi / 2) * radii, least) / STEP) * STEP
        best, legs = np.zeros(len(rows)), np.zeros((len(rows), 3))
        for way in (1, -1) if end.depth else (-1,):
            left = np.flatnonzero(best < wanted)
            if not len(left):
                break
            limit = float(wanted[left].max()) + MATS + STEP
            found = _reaches(room, corners[left], way * outward[left], self.depths[rows[left]], limit) - MATS
            if way < 0:
                found = np.minimum(found, self._across(own, side)[left])
            found = np.minimum(np.floor(found / STEP) * STEP, wanted[left])
            is_better = (found > best[left]) & (found >= least[left])
            left, found = left[is_better], found[is_better]
            best[left], legs[left] = found, way * found[:, None] * outward[left]
        return legs


def _radii(sizes: Floats) -> Floats:
    return np.array([bend_radius(size) for size in sizes])


def _reaches(room: Room, starts: Floats, ways: Floats, depths: Floats, limit: float) -> Floats:
    found = np.zeros(len(starts))
    for depth in np.unique(depths):
        own = depths == depth
        found[own] = room.reaches(starts[own], ways[own], depth, limit)
    return found
