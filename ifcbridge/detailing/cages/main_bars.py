"""From the levels that a cage needs along it to its bars, curtailed and lapped within the stock length."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.codes.en1992_anchorage import POOR_BOND
from ifcbridge.design.concrete.bond import bend_radius
from ifcbridge.detailing.cages.joints import End
from ifcbridge.detailing.cages.lines import (
    between,
    blended,
    lapped,
    rounded_down,
    rounded_up,
    straightened,
    stretches,
)
from ifcbridge.detailing.cages.slots import GROUPS
from ifcbridge.detailing.cages.tapers import face_paths
from ifcbridge.detailing.cages.tracks import STEP, STRAY, Bond, Tips, Tracks
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.geometry.bends import Bent
from ifcbridge.units import MM

LENGTH_STEP = 0.25  # m: of a curtailed bar
NEAR_END = 0.6  # m: a bar that would stop this near to an end runs on to it
KICKER = 0.1  # m: from a foundation to where the bars that lap its starters begin
Named = tuple[str, float, Bent]
Extent = tuple[float, float]


@dataclass(frozen=True, eq=False)
class MainBars:
    tracks: Tracks
    ends: tuple[End, End]
    tips: tuple[Tips, Tips]
    bond: Bond
    grid: Floats
    levels: Ints  # (grid, groups)
    demands: Floats  # (grid, groups): laps keep away from where these are high
    stock: float
    is_beam: bool
    face_size: float  # of the bars that only fill a face

    @cached_property
    def extents(self) -> list[tuple[int, Extent]]:
        """Of each bar, with its slot."""
        slots, found = self.tracks.slots, list[tuple[int, Extent]]()
        for group in GROUPS:
            own, levels = slots.groups == group, self.levels[:, group]
            for tier, before in zip(steps := np.unique(levels), np.r_[-1, steps], strict=False):
                if len(chosen := np.flatnonzero((slots.steps > before) & (slots.steps <= tier) & own)):
                    extents = self._extents(levels >= tier, float(self.bond.anchorages[chosen].max()))
                    found += [
                        (slot, each) for slot in chosen.tolist() for each in self._with_room(slot, extents)
                    ]
        return found

    def lines(self) -> Iterator[Named]:
        for slot, extent in self.extents:
            yield from self._pieces(slot, extent)
        if self.tracks.course.is_tapered:
            yield from self._face_bars()

    def _with_room(self, slot: int, extents: list[Extent]) -> list[Extent]:
        if (ranges := self.tracks.ranges.get(slot)) is None:
            return extents
        parts = [
            (max(low, first), min(high, last)) for low, high in extents for first, last in ranges.tolist()
        ]
        return [part for part in parts if np.diff(np.clip(part, *self.grid[[0, -1]])) > 2 * LENGTH_STEP]

    def _extents(self, is_needed: Flags, anchorage: float) -> list[Extent]:
        lows, highs = (self.grid[stretches(is_needed)] + np.array([-anchorage, anchorage])).T
        # Ends that come within an anchorage of each other would save nothing.
        is_apart = lows[1:] - highs[:-1] > anchorage
        first, last = self.tracks.stations[[0, -1]] + [NEAR_END, -NEAR_END]
        found = []
        for low, high in zip(lows[np.r_[True, is_apart]], highs[np.r_[is_apart, True]], strict=True):
            spare = (rounded_up(high - low, LENGTH_STEP) - (high - low)) / 2
            found.append(
                (
                    low - spare if low - spare > first else -np.inf,
                    high + spare if high + spare < last else np.inf,
                )
            )
        return found

    def _pieces(self, slot: int, extent: Extent) -> Iterator[Named]:
        tracks, size = self.tracks, float(self.tracks.slots.diameters[slot])
        lap = rounded_up(self.bond.laps[slot] + STEP / 2, STEP)
        lines = [tracks.line(slot, self.tips, extent)]
        start = self.tips[0].reached[slot] if np.isinf(extent[0]) else extent[0]
        cuts, starters = self._cuts(slot, extent, start, lines[0].length, lap)
        purpose = self._purpose(slot, extent)
        if len(cuts) == 1:
            yield purpose, size, lines[0] if slot in tracks.ranges else self._rounded(lines[0], extent)
            return
        lines.append(tracks.line(slot + len(tracks.slots), self.tips, extent))
        for index, (low, high) in enumerate(cuts):
            line = lines[(index + (0 in starters)) % 2]
            if index == len(cuts) - 1:
                low, high = line.length - min(rounded_up(line.length - low, STEP), self.stock), line.length
            yield (
                "Starter bars" if index in starters or index - len(cuts) in starters else purpose,
                size,
                between(line, low, high),
            )

    def _cuts(
        self, slot: int, extent: Extent, start: float, length: float, lap: float
    ) -> tuple[list[Extent], list[int]]:
        """Each piece by its distances along the whole bar; and whether the first or the last is a starter."""
        low, high, before, after = 0.0, length, [], []
        for side, end in enumerate(self.ends):
            face = self.tracks.course.ends[side] - start
            if end.has_starters and np.isinf(extent[side]) and (face if side else length - face) > 2 * lap:
                if side:
                    high = face - KICKER
                    after = [(high - lap, length)]
                else:
                    low = rounded_up(face + KICKER, STEP)
                    before = [(0.0, low + lap)]
        cuts, demands = [], self.demands[:, self.tracks.slots.groups[slot]]
        while high - low > self.stock - STEP and self.tracks.pattern.is_lapped:
            # The shortest that takes no more pieces than bars of the full stock length would.
            gain = self.stock - STEP - lap
            shortest = max(high - low - gain * (np.ceil((high - low - lap) / gain) - 1), 2.5 * lap)
            longest = rounded_down(min(self.stock, max(high - low - 1.5 * lap, 2 * lap)), 2 * LENGTH_STEP)
            tried = np.r_[np.arange(longest, shortest, -2 * LENGTH_STEP), longest]
            stresses = np.interp(start + low + tried - lap / 2, self.grid, demands) / max(demands.max(), 1e-9)
            piece = float(tried[(stresses - 0.02 * tried).round(3).argmin()])
            cuts.append((low, low + piece))
            low += piece - lap
        return [*before, *cuts, (low, high), *after], [0] * len(before) + [-1] * len(after)

    def _rounded(self, line: Bent, extent: Extent) -> Bent:
        """A curtailed end is lengthened, and one at the cover shortened, so that like bars come out equal."""
        if np.isinf(extent).all():
            spare = (line.length - rounded_down(line.length, 10 * MM)) / 2
            return between(line, spare, line.length - spare) if len(line.corners) == 2 else line
        spare = min(rounded_up(line.length - MM, STEP), self.stock) - line.length
        return (
            between(line, 0, line.length + spare)
            if np.isinf(extent[0])
            else between(line, -spare, line.length)
        )

    def _purpose(self, slot: int, extent: Extent) -> str:
        group = self.tracks.slots.groups[slot]
        name = (
            ("Bottom", "Top", "Side")[group] if self.is_beam and not self.tracks.pattern.all_round else "Main"
        )
        return f"{name} bars" if np.isinf(extent).all() else f"Extra {name.lower()} bars"

    def _face_bars(self) -> Iterator[Named]:
        tracks, course = self.tracks, self.tracks.course
        size = min(self.face_size, *tracks.pattern.diameters)
        grid = self.grid[(self.grid >= tracks.stations[0]) & (self.grid <= tracks.stations[-1])][::2]
        is_used = np.zeros((len(grid), len(tracks.slots)), bool)
        for slot, (low, high) in self.extents:
            is_used[:, slot] |= (grid > low - 2 * STEP) & (grid < high + 2 * STEP)
        at, apart = blended(grid, course.stations, tracks.paths), max(map(tracks.pattern.pitch, GROUPS))
        lap = float(self.bond.laps[tracks.slots.diameters.argmin()]) / POOR_BOND
        for path, ways, is_wanted in face_paths(course, tracks.slots, at, is_used, apart):
            for low, high in stretches(is_wanted):
                if grid[high] - grid[low] > 3 * LENGTH_STEP:
                    both = np.stack([path, path + size * ways], axis=1)[low : high + 1]
                    points, beside = course.in_space(grid[low : high + 1], both).transpose(1, 0, 2)
                    line = Bent.through(straightened(points, STRAY), bend_radius(size))
                    spare = (line.length - rounded_down(line.length, LENGTH_STEP)) / 2
                    line = between(line, spare, line.length - spare)
                    for piece in lapped(line, lap, self.stock, (beside - points).mean(axis=0)):
                        yield "Face bars", size, piece
