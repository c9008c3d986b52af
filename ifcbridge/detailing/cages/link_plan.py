"""The links of a cage: their diameter, their cross-ties, and their spacing by zone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.design.concrete.bond import bend_radius
from ifcbridge.design.concrete.links import FULL_LEG, LEVELS, TO_CAGE
from ifcbridge.design.concrete.prestress.end_zones import end_links
from ifcbridge.design.concrete.shear import LinkNeeds
from ifcbridge.design.concrete.webs import Webs
from ifcbridge.detailing.cages.cells import Cell
from ifcbridge.detailing.cages.course import Course
from ifcbridge.detailing.cages.hoops import cross_tie, flange_bar, loop_in
from ifcbridge.detailing.cages.lines import stretches
from ifcbridge.detailing.cages.sites import Site, coarsened, nearest, painted
from ifcbridge.detailing.cages.slots import Slots
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.reinforcement import bar_area
from ifcbridge.units import MM

SPACINGS = MM * np.array([50, 60, 75, 100, 125, 150, 175, 200, 225, 250, 300, 350, 400])
EASY = 100 * MM  # closer links are hard to fix and to pour through
HANDY = 14 * MM  # thicker links take wide bends, and room from the main bars
ZONES = 3  # different spacings in a member
SHORTEST_ZONE = 0.8  # m
IN_HAND = 1.02  # on the areas, since the checks smear each zone into the next
FIXING = 2e-5  # m³ of steel that is worth the labour of one more piece
THICK_WALL = 0.3  # m: a thinner wall of a column has no cross-ties, as in 9.6.4
FLANGE_SPACING = 0.3  # m


@dataclass(frozen=True, eq=False)
class LinkDemand:
    """On the cage's grid, for all the members that share it. Areas are per metre."""

    legs: Floats  # (grid, 2): along y and along z
    wall: Floats
    spacings: Floats  # the greatest
    leg_spacing: float

    @staticmethod
    def of(grid: Floats, sites: Sequence[Site], needs: Sequence[LinkNeeds], thinnest: float) -> "LinkDemand":
        found = []
        for site, own in zip(sites, needs, strict=True):
            legs = np.column_stack([own.legs[:, 0], np.maximum(own.legs[:, 1], own.interface)])
            legs = legs if abs(site.turn[1, 1]) > np.sqrt(0.5) else legs[:, ::-1]
            values = np.column_stack([legs, own.wall, 1 / own.limits.link_spacings(thinnest)])
            found.append(painted(grid, site.places, values))
            # Links are smeared over the lever arm, so what a place needs must hold for that long.
            levers = own.limits.sections.levers.max(axis=1).clip(0, np.ptp(grid))
            starts = (site.places - levers / 2).clip(grid[0], grid[-1] - levers)
            for low, high, need in zip(
                nearest(grid, starts), nearest(grid, starts + levers), values, strict=True
            ):
                found[-1][low : high + 1, :3] = np.maximum(found[-1][low : high + 1, :3], need[:3])
            if bursting := end_links(site.design, site.bar, site.steel):
                area, length = bursting
                is_near = np.minimum(grid - grid[0], grid[-1] - grid) <= length
                usable = max(length - site.bar.durability.cover - EASY / 2, length / 2)
                found[-1][is_near, 1] = found[-1][is_near, 1].clip(area / usable)
        most = np.max(found, axis=0)
        across = min(float(own.limits.leg_spacings.min()) for own in needs)
        return LinkDemand(IN_HAND * most[:, :2], IN_HAND * most[:, 2], 1 / most[:, 3].clip(1e-9), across)


@dataclass(frozen=True)
class Tie:
    cell: int
    slot: int  # the bar that it hooks round
    along: tuple[float, float]


@dataclass(frozen=True, eq=False)
class LinkPlan:
    course: Course
    webs: Webs  # of the member that the course is of
    demand: LinkDemand
    cover: float
    diameter: float
    ties: tuple[Tie, ...] = ()

    @cached_property
    def loops(self) -> list[Cell | None]:
        return [loop_in(cell, self.cover, self.diameter) for cell in self.course.cells]

    @cached_property
    def legs(self) -> Floats:
        """(cells + 1, ways, levels): the legs that each cell's link gives, and then the ties."""
        row = int(self.webs.areas.argmin())
        boxes = self.webs.bounds[row] + np.array(self.course.outline.centroid.coords[0])
        found = np.zeros((len(self.loops) + 1, 2, len(LEVELS)))
        for way, (low, high) in enumerate(boxes):
            inner = max(high[way] - low[way] - 2 * (self.cover + TO_CAGE), 0)
            levels = (low[way] + high[way]) / 2 + (LEVELS - 0.5) * inner
            full = FULL_LEG if self.webs.efficiencies[row, way] == 1 else 0.5
            for index, path in enumerate(self._paths):
                found[index, way] = _crossings(path, way, levels, (low[1 - way], high[1 - way]), full)
            found[-1, way] = sum(abs(tie.along[way]) > FULL_LEG for tie in self.ties)
        return found

    @cached_property
    def is_web(self) -> list[bool]:
        """By cell: the others are flanges, whose links may be further apart."""
        return [bool(legs[1].all()) or len(self.loops) == 1 for legs in self.legs[:-1]]

    @property
    def closed_webs(self) -> int:
        """Every wall of a box is one, in torsion."""
        if self.webs.is_hollow.any():
            return sum(loop is not None for loop in self.loops)
        return sum(is_web and loop is not None for is_web, loop in zip(self.is_web, self.loops, strict=True))

    @cached_property
    def allowed(self) -> Floats:
        """The spacing at each station of the grid."""
        area, counts = bar_area(self.diameter), self.legs.sum(axis=0).min(axis=1)
        by_way = np.where(counts > 0, counts * area / self.demand.legs.clip(1e-12), np.inf)
        return np.min(
            [*by_way.T, self._in_wall * area / self.demand.wall.clip(1e-12), self.demand.spacings], axis=0
        )

    @cached_property
    def flange_spacings(self) -> Floats:
        area, count = bar_area(self.diameter), self.legs.sum(axis=0).min(axis=1)[0]
        by_need = np.minimum(
            count * area / self.demand.legs[:, 0].clip(1e-12),
            self._in_wall * area / self.demand.wall.clip(1e-12),
        )
        return np.minimum(np.minimum(by_need, self.demand.spacings), FLANGE_SPACING)

    @property
    def closest(self) -> float:
        """The least spacing at which sets of links leave room for the concrete."""
        planes = 1 + (len(self.loops) > 1) + len({abs(tie.along[0]) > 0.7 for tie in self.ties})
        return float(SPACINGS[np.searchsorted(SPACINGS, planes * self.diameter + 25 * MM - 1e-6).clip(0, 3)])

    @property
    def suffices(self) -> bool:
        return bool(self.allowed.min() >= self.closest)

    def spacings(self, grid: Floats) -> Floats:
        """Round ones, in a few zones."""
        steps = SPACINGS[(np.searchsorted(SPACINGS, self.allowed + 1e-6) - 1).clip(0)].clip(self.closest)
        found = 1 / coarsened(1 / steps, ZONES)
        for spacing in np.unique(found)[:0:-1]:
            for low, high in stretches(found >= spacing):
                if grid[high] - grid[low] < SHORTEST_ZONE:
                    found[low : high + 1] = found[found < spacing].max()
        return found

    def cost(self, grid: Floats) -> tuple[float, float]:
        """How far its links are crowded, and then their steel and labour."""
        length = sum(np.linalg.norm(np.diff(path, axis=0), axis=1).sum() for path in self._paths)
        length += sum(np.abs(tie.along) @ self.course.cells[tie.cell].size for tie in self.ties)
        each = length * bar_area(self.diameter) + FIXING * (len(self._paths) + len(self.ties))
        each *= max(self.diameter / HANDY, 1.0)
        crowding = max(min(EASY, self.demand.spacings.min()) / self.allowed.min(), 1.0)
        return round(crowding, 6), float(each * (1 / self.spacings(grid)).mean())

    @cached_property
    def _in_wall(self) -> int:
        """The legs in each wall of the tube that carries torsion: both, of a link that lies within it."""
        walls, inner = self.webs.walls.min(axis=0), self.cover + self.diameter
        return 1 + all(
            loop is not None
            and len(self.loops) > 1
            and np.ptp(loop.path @ loop.normals.T, axis=0).min() + inner < walls[int(is_web)]
            for loop, is_web in zip(self.loops, self.is_web, strict=True)
        ) * bool(self.webs.is_hollow.all())

    @cached_property
    def _paths(self) -> list[Floats]:
        found = []
        for cell, loop in zip(self.course.cells, self.loops, strict=True):
            bar = None if loop else flange_bar(cell, self.cover, self.diameter)
            found.append(
                np.vstack([loop.path, loop.path[0]])
                if loop
                else bar.corners[:, :2]
                if bar
                else np.zeros((1, 2))
            )
        return found


def plans_of(bare: LinkPlan, slots: Slots, paths: Floats, *, is_beam: bool) -> Iterator[LinkPlan]:
    """With each number of cross-ties that will do. `paths` are those of the slots."""

    def tied(ties: list[Tie]) -> LinkPlan:
        return LinkPlan(bare.course, bare.webs, bare.demand, bare.cover, bare.diameter, tuple(ties))

    cells = [(index, loop) for index, loop in enumerate(bare.loops) if loop]
    if not is_beam:
        # Every bar is then within 150 mm of one that is held: 9.5.3(6).
        ways = [
            (index, loop, way)
            for index, loop in cells
            for way in (0, 1)
            if len(bare.loops) == 1 or THICK_WALL <= bare.course.cells[index].size[way] < loop.size[1 - way]
        ]
        yield tied(
            [tie for index, loop, way in ways for tie in _ties(index, loop, way, slots, bare.diameter)]
        )
        return
    options = [
        (index, loop, _ties(index, loop, 1, slots, bare.diameter))
        for index, loop in cells
        if bare.is_web[index]
    ]
    most = max((len(ties) for *_, ties in options), default=0)
    for count in range(most + 1):
        chosen = [_spread(ties, loop, count, slots) for _, loop, ties in options]
        gaps = [_widest(bare, index, ties, paths) for (index, *_), ties in zip(options, chosen, strict=True)]
        if count == most or max(gaps) <= bare.demand.leg_spacing:
            yield tied([tie for ties in chosen for tie in ties])


def _ties(index: int, loop: Cell, way: int, slots: Slots, diameter: float) -> list[Tie]:
    """One at each post under the longer of the two faces that look along a way."""
    facing = np.abs(loop.normals[:, way]) > FULL_LEG
    side = int((facing * (loop.straights - 1e-3 * loop.normals[:, way])).argmax())
    normal, (start, end) = loop.normals[side], (loop.arcs[side - 1, -1], loop.arcs[side, 0])
    along = (slots.at - start) @ loop.tangents[side]
    is_on = (along > 5 * diameter) & (along < np.linalg.norm(end - start) - 5 * diameter) & facing[side]
    is_on &= (slots.normals @ normal > 0.99) & (np.abs(slots.at @ normal - loop.offsets[side]) < EASY / 2)
    posts = np.flatnonzero(slots.is_post & is_on)
    return [
        Tie(index, int(slot), (-float(normal[0]), -float(normal[1])))
        for slot in posts[np.argsort(slots.at[posts, 1 - way], kind="stable")]
        if cross_tie(loop, slots.at[slot], -normal, diameter)
    ]


def _spread(ties: list[Tie], loop: Cell, count: int, slots: Slots) -> list[Tie]:
    if count >= len(ties):
        return ties
    wanted = np.linspace(loop.path[:, 0].min(), loop.path[:, 0].max(), count + 2)[1:-1]
    wanted += 1e-3 * np.sign(wanted.mean() - wanted) if count else 0.0  # a draw goes to the middle
    nearest = np.abs(wanted[:, None] - slots.at[[tie.slot for tie in ties], 0]).argmin(axis=1)
    return [ties[index] for index in np.unique(nearest)]


def _widest(plan: LinkPlan, index: int, ties: list[Tie], paths: Floats) -> float:
    """Between upright legs, at any station."""
    cell = plan.course.cells[index]
    outer = cell.moved_to(plan.course.offsets[index]).inset(plan.cover + plan.diameter / 2).path[..., 0]
    edges = np.column_stack([outer.min(axis=1), outer.max(axis=1)])
    inner = paths[:, [tie.slot for tie in ties], 0]
    inner = inner - bend_radius(plan.diameter) * np.where(
        inner < edges.mean(axis=1, keepdims=True) - MM, -1, 1
    )
    if not ties:  # A web may lean, so its width is measured across it.
        return float(
            min(
                np.ptp(edges, axis=1).max(),
                cell.moved_to(plan.course.offsets[index])
                .lengths[:, np.abs(cell.normals[:, 1]) > 0.7]
                .max(initial=0)
                - 2 * plan.cover,
            )
        )
    return float(np.diff(np.sort(np.column_stack([edges, inner]), axis=1), axis=1).max())


def _crossings(path: Floats, way: int, levels: Floats, bounds: tuple[float, float], full: float) -> Floats:
    """By level: the legs that cross it within the bounds, each by how squarely it does."""
    steps, before = np.diff(path, axis=0), path[:-1, way] - levels[:, None]
    is_crossed = (before < 0) != (before + steps[:, way] < 0)
    across = path[:-1, 1 - way] - before * steps[:, 1 - way] / np.where(steps[:, way] == 0, 1, steps[:, way])
    shares = np.minimum(np.abs(steps[:, way]) / np.linalg.norm(steps, axis=1).clip(1e-12) / full, 1)
    return np.asarray((is_crossed & (across >= bounds[0]) & (across <= bounds[1])) @ shares)
