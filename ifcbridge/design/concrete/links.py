"""What the placed steel gives a bar: the legs of its links, and the bars along it."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.placed import Crossings, Pieces, Placed
from ifcbridge.design.concrete.webs import Webs
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.units import MM

ALONG = 0.75  # the cosine to the axis beyond which a bar is no link; one bent up at 45° still is
FULL_LEG = 0.85  # the cosine to the shear from which a leg counts in full, as in a sloping web
CURVED_LEG = 0.5  # the same on a ring, whose loss is in `Webs.efficiencies`
LEVELS = np.array([0.2, 0.5, 0.8])  # shares of the cage's depth at which legs are counted
TO_CAGE = 0.05  # m: from the cover to where a link's corner has become a leg
SAME_LEG = 4.0  # diameters between the two ends of one link, where they lap
ONE_ROW = 0.045  # m: legs this close along the bar are of one set of links
INTO_SLAB = 0.2  # m: above the slab's mid-plane, for picking the bars that may matter
STRAIGHT = 1e-4  # radians within which the beams of a bar lie in one line
NUDGE = 0.013  # m: keeps cuts off the round stations at which bars end


@dataclass(frozen=True, eq=False)
class Legs:
    """Where links cross one plane along the bar, in the order of their stations."""

    stations: Floats
    at: Floats  # (k, 2): y and z
    places: Ints  # the nearest
    areas: Floats  # as if of the run's own steel, and square to the plane
    diameters: Floats
    is_link: Flags

    def where(self, kept: Flags | Ints) -> "Legs":
        return Legs(*(getattr(self, column.name)[kept] for column in fields(self)))

    @cached_property
    def rows(self) -> Ints:
        """By leg: which set of links it is in."""
        steps = np.diff(self.stations, prepend=self.stations[:1])
        # Links that stand closer than a row is wide must not all run together.
        runs = np.cumsum(steps > ONE_ROW)
        within = (self.stations - self.stations[np.searchsorted(runs, runs)]) // ONE_ROW
        return np.cumsum((np.diff(runs, prepend=0) != 0) | (np.diff(within, prepend=0) != 0))

    @cached_property
    def row_stations(self) -> Floats:
        """A row stands where its links do, though the leg of another bar passes close by."""
        counts = self.is_link | (np.bincount(self.rows, self.is_link) == 0)[self.rows]
        return np.bincount(self.rows, self.stations * counts) / np.bincount(self.rows, counts)

    def per_metre(self, stations: Floats, lengths: Floats) -> Floats:
        """A_sw / s over the best of the lengths that end at, start at, or are centred on each station."""
        if not len(self.stations):
            return np.zeros(len(stations))
        at, totals = self.row_stations, np.bincount(self.rows, self.areas).cumsum()
        gaps = np.diff(at) if len(at) > 1 else np.array([lengths.max()])
        # Each row is spread halfway to the next, but not over a gap that a crack could pass through.
        halves = (
            np.minimum(
                np.r_[gaps[0], np.diff(at), gaps[-1]], np.interp(np.r_[at[0], at], stations, lengths) * 1.5
            )
            / 2
        )
        edges = np.column_stack([at - halves[:-1], at + halves[1:]]).ravel()
        sums = np.column_stack([np.r_[0, totals[:-1]], totals]).ravel()
        spans = np.minimum(lengths, max(float(np.ptp(stations)), ONE_ROW))[:, None]
        starts = stations[:, None] - spans * [1, 0.5, 0]
        # At an end, the crack starts no further out than the first link.
        starts += (np.clip(starts, edges[0], np.maximum(edges[-1] - spans, edges[0])) - starts).clip(
            -spans / 2, spans / 2
        )
        found = np.interp(starts + spans, edges, sums) - np.interp(starts, edges, sums)
        return np.asarray((found / spans).max(axis=1))

    def near(self, station: float) -> str:
        """The set of links there, in words."""
        if not len(self.stations):
            return "no links"
        at = self.row_stations
        row = int(np.abs(at - station).argmin())
        sizes, counts = np.unique(self.diameters[self.rows == row], return_counts=True)
        legs = " + ".join(f"{count} Ø{size / MM:g}" for size, count in zip(sizes, counts, strict=True))
        gaps = np.diff(at[max(row - 1, 0) : row + 2])
        return f"legs: {legs}" + (f" at {gaps.mean() / MM:.0f} mm" if len(gaps) else "")


class Cage:
    """The steel within a bar, in its stations and the axes of its sections."""

    def __init__(self, design: ConcreteBasis, bar: ConcreteBar, webs: Webs, placed: Placed) -> None:
        self.design, self.bar, self.webs, self._sets = design, bar, webs, placed.sets
        rise = (bar.slab.level - webs.outer[:, 1, 1]).max() + INTO_SLAB if bar.slab else 0.0
        pieces = placed.near(bar, max(rise, 0.0))
        self._legs: dict[int, list[Legs]] = {}
        beams = self._beams((pieces.starts + pieces.ends) / 2)
        is_along = np.abs(np.einsum("ni,ni->n", pieces.directions, bar.axes[3 * beams + 1, 0])) > ALONG
        self._along, self._across = pieces.at(is_along & ~pieces.is_link), pieces.at(~is_along)
        self._starts, self._ends = (
            self._local(points, beams[~is_along]) for points in (self._across.starts, self._across.ends)
        )
        own = self._local(bar.solid.vertices, self._beams(bar.solid.vertices))[:, 0]
        low, high = max(own.min(), bar.stations[0]), min(own.max(), bar.stations[-1])
        self.extent = (float(low), float(high)) if low < high else (bar.stations[0], bar.stations[-1])
        self.stations = bar.stations.clip(*self.extent)  # the analysed line may run on into a joint

    @cached_property
    def cut_at(self) -> Ints:
        """The place whose bars stand for each. Ends are cut further in, where bars have some anchorage."""
        stations, (low, high) = self.bar.stations, self.extent
        inset = min(self.webs.sizes.max(), (high - low) / 3)
        first, last = np.searchsorted(stations, [low + inset, high - inset], side="right") - [0, 1]
        if first > last:
            first = last = np.abs(stations - (low + high) / 2).argmin()
        return np.asarray(np.arange(len(stations)).clip(first, last))

    @cached_property
    def bars(self) -> Crossings:
        """Those along it, by place."""
        bar, rows = self.bar, self.cut_at
        origins = bar.points[rows] + np.where(rows % 3 == 2, -NUDGE, NUDGE)[:, None] * bar.axes[rows, 0]
        return self._along.crossing(origins, bar.axes[rows], self.webs.outer[rows].reshape(-1, 4))

    @cached_property
    def visitors(self) -> Flags:
        """Of `bars`: those that the run placed for another member, and that run on into this one."""
        sets, which = np.unique(self.bars.pieces.sets, return_inverse=True)
        others = [not (self._sets[i].source or self._sets[i].host in self.bar.elements) for i in sets]
        return np.array(others, bool)[which]

    @cached_property
    def bar_areas(self) -> Floats:
        """Of `bars`, as if of the run's own steel."""
        return self.bars.pieces.areas * self.bars.pieces.strengths / self.design.steel.strength

    def by_place(self, values: Floats) -> Floats:
        """Sums over `bars`."""
        return np.bincount(self.bars.cuts, values, len(self.stations)).astype(float)

    def legs(self, way: int) -> list[Legs]:
        """At several levels of that way's web."""
        if way not in self._legs:
            self._legs[way] = self._through(way, self.webs.bounds[:, way])
        return self._legs[way]

    @cached_property
    def wall_legs(self) -> list[list[Legs]]:
        """By way: the legs at several levels in each outer wall of each tube."""
        tubes, found = self.webs.tubes, list[list[Legs]]([[], []])
        for number in range(max(len(tube.cores) for tube in tubes)):
            cores = {tube: tube.cores[min(number, len(tube.cores) - 1)] for tube in set(tubes)}
            rims = shapely.get_exterior_ring([cores[tube] for tube in tubes])
            boxes, middles = shapely.bounds(rims).reshape(-1, 2, 2), np.flatnonzero(self.bar.sections < 0)
            boxes[middles] = (boxes[middles - 1] + boxes[middles + 1]) / 2
            for way in (0, 1):
                depths = np.maximum(self.webs.walls[:, way], self.bar.durability.cover + TO_CAGE)
                for legs in self._through(way, boxes):
                    low, high = (
                        np.interp(legs.stations, self.bar.stations, side) for side in boxes[:, :, 1 - way].T
                    )
                    across, reach = legs.at[:, 1 - way], depths[legs.places]
                    is_outer, is_low = (
                        np.minimum(across - low, high - across) <= reach,
                        across < (low + high) / 2,
                    )
                    rest = np.flatnonzero(~is_outer)  # on a sloping or curved wall
                    is_outer[rest] = (
                        shapely.distance(rims[legs.places[rest]], shapely.points(legs.at[rest]))
                        <= reach[rest]
                    )
                    found[way] += [legs.where(is_outer & is_low), legs.where(is_outer & ~is_low)]
        return found

    def crossing(self, way: int, levels: Floats, bounds: Floats) -> Legs:
        """Of the planes at these levels, and between (n, 2) bounds across the way; both by place."""
        bar, starts, ends = self.bar, self._starts, self._ends
        is_level = np.ptp(levels) < 1e-6
        level = levels[0] if is_level else np.interp((starts[:, 0] + ends[:, 0]) / 2, bar.stations, levels)
        before, after = starts[:, 1 + way] - level, ends[:, 1 + way] - level
        rows = np.flatnonzero((before < 0) != (after < 0))
        shares = before[rows] / (before[rows] - after[rows])
        step, pieces = ends[rows] - starts[rows], self._across.at(rows)
        points = starts[rows] + shares[:, None] * step
        low, high = (np.interp(points[:, 0], bar.stations, side) for side in bounds.T)
        kept = (points[:, 2 - way] >= low) & (points[:, 2 - way] <= high) & _once(pieces, points)
        reach = self.webs.sizes.max()
        kept &= (points[:, 0] > self.extent[0] - reach) & (points[:, 0] < self.extent[1] + reach)
        places = np.rint(np.interp(points[:, 0], bar.stations, np.arange(len(levels)))).astype(int)
        aslant = np.linalg.norm(step[:, 1:], axis=1)
        full = np.where(self.webs.efficiencies[places, way] < 1, CURVED_LEG, FULL_LEG)
        counted = np.minimum(np.abs(step[:, 1 + way]) / aslant / full, 1)
        lengths = pieces.lengths
        counted *= np.minimum(aslant / lengths / FULL_LEG, 1) * pieces.developed(shares * lengths)
        areas = pieces.areas * counted * pieces.strengths / self.design.steel.strength
        order = np.flatnonzero(kept)[np.argsort(points[kept, 0], kind="stable")]
        return Legs(points[:, 0], points[:, 1:], places, areas, pieces.diameters, pieces.is_link).where(order)

    def per_metre(self, planes: list[Legs], lengths: Floats) -> Floats:
        """A_sw / s by place, at the weakest of the planes."""
        return np.min([legs.per_metre(self.stations, lengths) for legs in planes], axis=0)

    def _through(self, way: int, boxes: Floats) -> list[Legs]:
        low, high = boxes[:, :, way].T
        inner = (high - low - 2 * (self.bar.durability.cover + TO_CAGE)).clip(0)
        return [
            self.crossing(way, (low + high) / 2 + (at - 0.5) * inner, boxes[:, :, 1 - way]) for at in LEVELS
        ]

    def _beams(self, points: Floats) -> Ints:
        """The beam that each point is abreast of."""
        bar, middles = self.bar, self.bar.points[1::3]
        if np.ptp(bar.axes[:, 0], axis=0).max() < STRAIGHT:
            stations = bar.stations[1] + (points - middles[0]) @ bar.axes[1, 0]
        else:
            stations = self._local(points, KDTree(middles).query(points)[1])[:, 0]
        return np.searchsorted(bar.stations[2::3], stations).clip(0, len(middles) - 1)

    def _local(self, points: Floats, beams: Ints) -> Floats:
        bar, rows = self.bar, 3 * beams + 1
        local = np.einsum("nij,nj->ni", bar.axes[rows], points - bar.points[rows])
        local[:, 0] += bar.stations[rows]
        return np.asarray(local)


def _once(pieces: Pieces, points: Floats) -> Flags:
    """False for the second end of a link, where it laps the first."""
    is_first = np.ones(len(points), bool)
    directions = pieces.directions
    for step in (1, 2, 3):
        if not (is_same_bar := pieces.bars[step:] == pieces.bars[:-step]).any():
            break
        is_near = np.linalg.norm(points[step:] - points[:-step], axis=1) < SAME_LEG * pieces.diameters[step:]
        is_aligned = np.einsum("ni,ni->n", directions[step:], directions[:-step]) > 0
        is_turn_later = np.abs(points[step:, 0] - points[:-step, 0]) > ONE_ROW  # of a helix
        is_first[step:] &= ~(is_near & is_aligned & ~is_turn_later & is_same_bar)
    return is_first
