"""Links in space: set out along a cage, shaped to its faces, and reaching up into a slab."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.ndimage import minimum_filter1d

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bond import lap_length
from ifcbridge.design.concrete.interface import OVER_JOINT
from ifcbridge.detailing.cages.cells import Cell, eased
from ifcbridge.detailing.cages.course import outline_of, split_change
from ifcbridge.detailing.cages.hoops import closed_link, cross_tie, flange_bar, loop_in
from ifcbridge.detailing.cages.lines import Batch, blended, lapped
from ifcbridge.detailing.cages.link_plan import LinkPlan
from ifcbridge.detailing.cages.sites import Site, nearest
from ifcbridge.geometry.arrays import UP, Flags, Floats, Ints, interpolated
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.interior import Interior
from ifcbridge.geometry.outlines import polygons_of
from ifcbridge.geometry.slicing import slice_of
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.reinforcement import Copies
from ifcbridge.units import MM

SIZE_STEP = 5 * MM  # of each side of a link that varies along a member
RISE_STEP = 25 * MM
UNDER_MAT = 30 * MM  # from a slab's cover to the top of the links in it
ROUND_OFF = 1.5 * MM
ASLANT = 0.98
SMALLEST_END = 0.2  # of a cell's area: less of it, in the corner of a skew end, gets no link


@dataclass(frozen=True, eq=False)
class _Shape:
    """Bars in the plane of a section."""

    purpose: str
    lines: list[Bent]


_Part = tuple[_Shape, tuple[float, ...]]  # with its station, and its shift in the section


class LinkBars:
    """Members of a type share these, but for the height to which they reach into a slab."""

    def __init__(
        self, design: ConcreteBasis, bar: ConcreteBar, plan: LinkPlan, grid: Floats, paths: Floats
    ) -> None:
        self._design, self._bar, self._plan = design, bar, plan
        self._course, self._interior = plan.course, Interior(bar.solid)
        self._shapes: dict[object, _Shape] = {}
        self._links: dict[object, tuple[_Shape, Floats]] = {}
        self._loops: dict[object, Cell | None] = {}
        self._ties: dict[object, tuple[_Shape, Floats] | None] = {}
        self._lap = lap_length(design, bar.f_ck, plan.diameter, good_bond=bar.kind != "beam")
        self.stations = _set_out(plan, grid)
        is_flanged = _thinned(self.stations, plan.flange_spacings[nearest(grid, self.stations)])
        self._rows = [np.flatnonzero(is_flanged | is_web) for is_web in plan.is_web]
        self._changes = [self._change(index) for index in range(len(plan.loops))]
        self._tie_paths = blended(self.stations, self._course.stations, paths)
        self._plain = [self._fitted(index) for index in range(len(plan.loops))]

    def rises(self, site: Site) -> Floats:
        """By station: how much higher than its own cover lets them a member's links go, in its slab."""
        bar, found = site.bar, np.zeros(len(self.stations))
        slabs = [each for each in self._design.joined(bar) if each.kind == "slab"]
        if not (bar.slab and slabs and self._rising):
            return found
        order, course, size = np.argsort(site.places, kind="stable"), self._course, self._plan.diameter
        slab = interpolated(
            self.stations,
            site.places[order],
            np.column_stack(
                [bar.slab.acts, bar.slab.acts * bar.slab.level, bar.slab.acts * bar.slab.thickness]
            )[order],
        )
        acts, (level, thickness) = slab[:, 0] > 0.999, slab[:, 1:].T / slab[:, 0].clip(1e-9)
        # The last place under a slab is shared with the first beyond it.
        is_inner = minimum_filter1d(bar.slab.acts[order], 3).astype(float)
        acts &= np.interp(self.stations, site.places[order], is_inner) > 0.5
        origins, axes = course.spine.frames(self.stations)
        centres = interpolated(self.stations, site.places[order], site.posed.back(bar.points)[order])
        level = level + np.vecdot(centres - origins, axes[:, 2])
        corners = np.concatenate([self._top_corners(index) for index in self._rising], axis=1)
        cover = max(each.durability.cover for each in (bar, *slabs))
        own, lowest = corners[..., 1].max(axis=1), level - thickness / 2 + OVER_JOINT + 3 * size
        wanted = np.floor((level + thickness / 2 - cover - UNDER_MAT - size / 2 - own) / RISE_STEP)
        wanted = RISE_STEP * np.maximum(wanted, np.ceil((lowest - own) / RISE_STEP))
        for less in (0, RISE_STEP, 2 * RISE_STEP):
            rows = np.flatnonzero(
                acts & (found == 0) & (wanted - less > 0) & (own + wanted - less >= lowest - 1e-6)
            )
            if len(rows):
                tops = corners[rows] + (wanted[rows, None, None] - less) * [0, 1]
                points = site.posed.there(course.in_space(self.stations[rows], tops)).reshape(-1, 3)
                depths = np.max(
                    [Interior(each.solid).depths(points, cover + 2 * size) for each in slabs], axis=0
                )
                fits = (depths > bar.durability.cover + size).reshape(len(rows), -1).all(axis=1)
                found[rows[fits]] = wanted[rows[fits]] - less
        return _evened(found)

    def batches(self, rises: Floats) -> list[Batch]:
        found: dict[_Shape, list[tuple[float, ...]]] = defaultdict(list)
        for index, placed in enumerate(self._plain):
            for row, (parts, is_whole) in placed.items():
                if is_whole and rises[row] and index in self._rising:
                    parts = self._parts(index, row, float(rises[row]))
                for shape, at in parts:
                    found[shape].append(at)
        return [
            Batch(shape.purpose, self._plan.diameter, line, copies, is_link=True)
            for shape, places in found.items()
            for copies in [self._copies(np.array(places))]
            for line in shape.lines
        ]

    @property
    def _rising(self) -> list[int]:
        plan = self._plan
        return [
            i
            for i, loop in enumerate(plan.loops)
            if loop and plan.is_web[i] and loop.normals[:, 1].max() > 0.95
        ]

    def _top_corners(self, index: int) -> Floats:
        cell, plan = self._course.cells[index], self._plan
        side = int(cell.normals[:, 1].argmax())
        moved = cell.moved_to(self._course.offsets_at(index, self.stations))
        return moved.inset(plan.cover + plan.diameter / 2).corners[:, [side - 1, side]]

    def _copies(self, places: Floats) -> Copies:
        """From (n, 3) stations and shifts in their sections."""
        origins, axes = self._course.spine.frames(places[:, 0])
        return Copies(origins + (places[:, None, 1:] @ axes[:, 1:])[:, 0], axes[:, [1, 2, 0]])

    def _change(self, index: int) -> tuple[Floats, Floats]:
        """A cell's shift at each station, and how far its sides move, in steps that keep the shapes few."""
        shifts, rest = split_change(self._course.cells[index], self._course.offsets_at(index, self.stations))
        steps = np.floor((rest - rest.min(axis=0)) / SIZE_STEP + 0.02)
        return shifts, rest.min(axis=0) + SIZE_STEP * steps

    def _fitted(self, index: int) -> dict[int, tuple[list[_Part], bool]]:
        """By station: a cell's bars that keep their cover, and whether its link is the whole one."""
        offsets = self._course.offsets_at(index, self.stations)
        parts = {int(row): self._parts(index, int(row), 0.0) for row in self._rows[index]}
        fits = iter(self._fit([part for own in parts.values() for part in own]))
        found = {}
        for row, own in parts.items():
            kept = [next(fits) for _ in own]
            is_whole = bool(kept) and bool(kept[0])
            clipped = [] if is_whole or not own else self._clipped(index, offsets[row], own[0][1][0])
            found[row] = [*clipped, *(part for part, fit in zip(own, kept, strict=True) if fit)], is_whole
        return found

    def _parts(self, index: int, row: int, rise: float) -> list[_Part]:
        """A cell's link and then its ties, each in a plane of its own, with its station and its shift."""
        plan, cell, station = self._plan, self._course.cells[index], float(self.stations[row])
        shift, rest = (each[row] for each in self._changes[index])
        side = np.arange(len(rest)) == cell.normals[:, 1].argmax()
        offsets = cell.offsets + rest + rise * side * cell.normals[:, 1]
        if (key := (index, offsets.round(4).tobytes())) not in self._links:
            moved = replace(cell.moved_to(cell.offsets + rest), offsets=offsets)
            self._links[key] = self._shared(
                self._link(moved, plan.is_web[index], plan.loops[index] is not None)
            )
            self._loops[key] = loop_in(moved, plan.cover, plan.diameter)
        shape, corner = self._links[key]
        found: list[_Part] = [
            (shape, (station + plan.diameter * (not plan.is_web[index]), *(shift + corner)))
        ]
        for tie in plan.ties:
            if tie.cell == index and (loop := self._loops[key]):
                at = (self._tie_paths[row, tie.slot] - shift).round(3)
                if (own := (key, tie.slot, at.tobytes())) not in self._ties:
                    self._ties[own] = self._tie(loop, at, np.array(tie.along))
                if made := self._ties[own]:
                    plane = -1 if abs(tie.along[1]) > 0.7 else 1 + (not plan.is_web[index])
                    found.append((made[0], (station + plane * plan.diameter, *(shift + made[1]))))
        return [part for part in found if part[0].lines]

    def _tie(self, loop: Cell, at: Floats, along: Floats) -> tuple[_Shape, Floats] | None:
        line = cross_tie(loop, at, along, self._plan.diameter)
        if line is None or line.length > self._design.project.reinforcement.stock_length_m:
            return None
        return self._shared(_Shape("Cross-ties", [line]))

    def _shared(self, shape: _Shape) -> tuple[_Shape, Floats]:
        """Like bars are one shape wherever they stand in the section, and that with its shift."""
        start = shape.lines[0].corners[0] if shape.lines else np.zeros(3)
        lines = [Bent(line.corners - start, line.radii) for line in shape.lines]
        key = (
            shape.purpose,
            *(np.rint(line.corners / (MM / 2) + 0.123).astype(int).tobytes() for line in lines),
        )
        return self._shapes.setdefault(key, _Shape(shape.purpose, lines)), start[:2]

    def _link(self, cell: Cell, is_web: bool, is_closed: bool) -> _Shape:
        plan, stock = self._plan, self._design.project.reinforcement.stock_length_m
        if is_closed and (loop := loop_in(cell, plan.cover, plan.diameter)):
            purpose = "Rings" if loop.is_round else "Links" if is_web else "Flange links"
            return _Shape(purpose, closed_link(loop, plan.diameter, self._lap, stock))
        bar = flange_bar(cell, plan.cover, plan.diameter)
        return _Shape("Flange bars", lapped(bar, self._lap, stock, plan.diameter * UP) if bar else [])

    def _clipped(self, index: int, offsets: Floats, station: float) -> list[_Part]:
        """A smaller link, in what a skew end or a nib leaves of the cell."""
        plan, course = self._plan, self._course
        region = whole = shapely.Polygon(course.cells[index].moved_to(offsets).path).convex_hull
        stations = station + (plan.cover + plan.diameter / 2) * np.array([-1, 0, 1])
        for frame in zip(*course.spine.frames(stations), strict=True):
            cut = slice_of(self._bar.solid, *frame, course.reach)
            region = region.intersection(outline_of(cut) if cut else shapely.Polygon())
        part = max(polygons_of(region), key=lambda each: each.area, default=None)
        if part is None or part.area < SMALLEST_END * whole.area:
            return []
        cell = eased(part.convex_hull.simplify(ROUND_OFF), part)
        found: list[_Part] = [
            (self._link(cell, plan.is_web[index], plan.loops[index] is not None), (station, 0.0, 0.0))
        ]
        return found if found[0][0].lines and self._fit(found)[0] else []

    def _fit(self, parts: list[_Part]) -> Flags:
        rows, found = defaultdict(list), np.ones(len(parts), bool)
        for row, (shape, _) in enumerate(parts):
            rows[shape].append(row)
        points, owners = list[Floats](), list[Ints]()
        for shape, own in rows.items():
            probes = np.concatenate([_probes(line) for line in shape.lines])
            points.append(self._copies(np.array([parts[row][1] for row in own])).of(probes).reshape(-1, 3))
            owners.append(np.repeat(own, len(probes)))
        depth = self._bar.durability.cover + self._plan.diameter / 2 - ROUND_OFF
        if len(parts):
            found[
                np.concatenate(owners)[self._interior.depths(np.concatenate(points), depth + MM) < depth]
            ] = False
        return found


def _probes(line: Bent) -> Floats:
    points = line.polyline(10 * MM)
    is_long = np.linalg.norm(np.diff(points, axis=0), axis=1) > 0.3
    return np.vstack([points, (points[1:] + points[:-1])[is_long] / 2])


def _set_out(plan: LinkPlan, grid: Floats) -> Floats:
    """From both ends towards the widest spacing, where the odd gaps are."""
    spacings, edge = plan.spacings(grid), plan.cover + 2.5 * plan.diameter + 2 * ROUND_OFF
    # The axis that spacings are checked along may be a little longer than the spine.
    spacings = spacings * (ASLANT if plan.course.is_tapered else 1.0)
    widest = np.flatnonzero(spacings == spacings.max())
    middle, halves = grid[widest[np.abs(widest - widest.mean()).argmin()]], []
    for way, start in ((1, grid[0] + edge), (-1, grid[-1] - edge)):
        own = [start]
        while True:
            low, high = np.sort(
                nearest(grid, own[-1] + way * np.array([0, spacings[nearest(grid, np.array(own[-1]))]]))
            )
            following = own[-1] + way * spacings[low : high + 1].min()
            if way * (middle - following) < spacings.max() / 3:
                break
            own.append(following)
        halves.append(own)
    before, after = (own[: max(len(own) - 1, 1)] for own in halves)
    low, high = nearest(grid, np.array([before[-1], after[-1]]))
    count = int(np.ceil((after[-1] - before[-1]) / spacings[low : max(low, high) + 1].min() - 1e-6))
    return np.r_[before[:-1], np.linspace(before[-1], after[-1], max(count, 0) + 1), after[-2::-1]]


def _thinned(stations: Floats, spacings: Floats) -> Flags:
    """The fewest of them that are no further apart than the spacings."""
    kept, last = np.ones(len(stations), bool), 0
    for row in range(1, len(stations) - 1):
        kept[row] = stations[row + 1] - stations[last] > spacings[last : row + 2].min() + MM
        last = row if kept[row] else last
    return kept


def _evened(rises: Floats) -> Floats:
    """One height, where they differ by a single step."""
    least = rises[rises > 0].min(initial=np.inf)
    return np.minimum(rises, least) if rises.max() - least < 1.5 * RISE_STEP else rises
