"""The bars of a plan, where they lie."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
import shapely

from ifcbridge.design.concrete.plates.workings import face_names
from ifcbridge.detailing.mats import (
    SHORTEST,
    Layer,
    Runs,
    lay,
    lines_across,
    points_on,
    runs_within,
    shortened,
)
from ifcbridge.detailing.plates.curves import Laid
from ifcbridge.detailing.plates.edges import FLUSH, Ends, u_bars, u_diameters
from ifcbridge.detailing.plates.needs import Needs
from ifcbridge.detailing.plates.plan import Plan, Planner
from ifcbridge.detailing.plates.zones import GRID, Zone
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.outlines import offset

ROUND = 0.05  # m: of laps and stock
SPARE = 0.25  # m: that rounding may take off the end of a bar
HAUNCH = 0.5  # m: that a bar may have to cross before it laps, where its face turns away


@dataclass(frozen=True, eq=False)
class Lot:
    purpose: str
    diameter: float
    laid: Laid
    is_link: bool = False


class Layout:
    def __init__(self, planner: Planner, plan: Plan, before: "Layout | None" = None) -> None:
        """Bars that an earlier layout has too are not shaped again."""
        self._laid: dict[Hashable, tuple[list[Laid], float]] = before._laid if before else {}
        self.planner, self.plan, self.sheet = planner, plan, planner.sections.sheet
        self.cover = planner.cover(max(mat.thickest for mat in plan.values()))
        self.stock = ROUND * int(planner.design.project.reinforcement.stock_length_m / ROUND + 1e-6)

    def above(self, face: int, way: int) -> float:
        """What lies between the face and the bars of this way."""
        outer = self.planner.outer
        return self.cover + (way != outer) * self.plan[face, outer].thickest

    def margin(self, way: int) -> float:
        """From an edge to a line, which has a bar on each side."""
        mats = [self.plan[face, way] for face in (0, 1)]
        # A bar steps aside by its diameter to lap with a thicker one.
        sizes = [mat.diameters for mat in mats]
        lane = max(max([max(own), *(2 * each for each in own if each < max(own))]) for own in sizes)
        return max(self.cover, self.planner.footing_cover) + self.sheet.slack + lane

    def lines(self, way: int) -> Floats:
        return lines_across(offset(self.sheet.outline, -self.margin(way)), way, self.plan[0, way].spacing)

    def lots(self, needs: Needs) -> Iterator[Lot]:
        provided = self.planner.provided(self.plan)
        for way in (self.planner.outer, 1 - self.planner.outer):
            basic, name = self.lines(way), self._way_name(way)
            for is_extra, across in ((False, basic), (True, (basic[:-1] + basic[1:]) / 2)):
                ends = []
                for face in (0, 1):
                    purpose = f"{'Extra ' * is_extra}{name} bars, {face_names(self.planner.sections)[face]}"
                    for layer, runs in self._runs(face, way, across, is_extra):
                        laid, gap = self._lay(layer, runs)
                        yield from (
                            Lot(purpose[0].upper() + purpose[1:], layer.diameter, each) for each in laid
                        )
                        own = Ends.of(runs, layer.way, gap)
                        ends.append(u_diameters(self.planner, layer, own, needs, provided, is_extra=is_extra))
                above = self.above(0, way), self.above(1, way)
                for diameter, is_starter, each in u_bars(
                    self.planner, way, ends, above, self.cover, self.stock
                ):
                    yield Lot(f"{'Starter' if is_starter else 'Edge'} U-bars, {name}", diameter, each)

    def _lay(self, layer: Layer, runs: Runs) -> tuple[list[Laid], float]:
        if (key := (layer, runs.across.tobytes(), runs.ends.tobytes())) not in self._laid:
            self._laid[key] = lay(self.sheet, layer, runs, lap=self._lap(layer), stock=self.stock)
        return self._laid[key]

    def _way_name(self, way: int) -> str:
        sections = self.planner.sections
        if sections.plate.kind == "wall":
            return "vertical" if np.abs(self.sheet.chart.axes[:2, 2]).argmax() == way else "horizontal"
        is_along = np.abs(self.sheet.chart.axes[:2] @ self.planner.design.basis.model.along).argmax() == way
        return "longitudinal" if is_along else "transverse"

    def _lap(self, layer: Layer) -> float:
        return ROUND * ceil(self.planner.lap(layer.face, layer.way, layer.diameter) / ROUND)

    def _runs(self, face: int, way: int, across: Floats, is_extra: bool) -> Iterator[tuple[Layer, Runs]]:
        """By diameter."""
        mat = self.plan[face, way]
        extras = [zone for zone in mat.zones if zone.diameter]
        if is_extra and not extras:
            return

        def layer(diameter: float) -> Layer:
            return Layer(face, way, diameter, self.above(face, way) + diameter / 2)

        region = offset(
            shapely.difference(self.sheet.outline, self.sheet.faces[face].steps), -self.margin(way)
        )
        runs = self._run_on(layer(mat.thickest), runs_within(region, way, across))
        thicker = [replace(zone, diameter=zone.basic) for zone in mat.zones if zone.basic > mat.diameter]
        zones = extras if is_extra else (Zone(mat.diameter, mat.diameter), *thicker)
        found = _in_zones(zones, runs, lambda diameter: self._lap(layer(diameter)))
        for diameter in np.unique(found[:, 3]).tolist():
            own = found[found[:, 3] == diameter]
            cut = runs.at(own[:, 0].astype(int))
            cut = shortened(replace(cut, across=cut.across + own[:, 4] * diameter), own[:, 1:3])
            yield layer(diameter), self._carried_on(layer(diameter), cut)

    def _carried_on(self, layer: Layer, runs: Runs) -> Runs:
        """Into a plate that continues this one, bars go straight on for an anchorage, and need no U-bars."""
        planner, (rows, ends) = self.planner, np.nonzero(runs.ends == runs.on_face)
        if not (planner.continued_by and len(rows)):
            return runs
        length = planner.anchorage(layer.face, layer.way, layer.diameter) + self.margin(layer.way)
        steps = (2 * ends - 1) * SPARE * ceil(length / SPARE)
        along = runs.ends[rows, ends, None] + steps[:, None] * np.array([0.2, 0.6, 1])
        points, depth = points_on(self.sheet, layer, runs.at(rows), along), self.cover + layer.diameter / 2
        meets = np.max([each.depths(points[:, 1], FLUSH) for each in planner.continued_by], axis=0) > 0
        depths = planner.design.interior(planner.sections.plate).depths(points[meets].reshape(-1, 3), depth)
        more = np.zeros(runs.ends.shape)
        more[rows[meets], ends[meets]] = steps[meets] * (depths.reshape(-1, 3).min(axis=1) >= depth - FLUSH)
        return replace(runs, ends=runs.ends + more)

    def _run_on(self, layer: Layer, runs: Runs) -> Runs:
        """Where a face steps out, its bars go straight on into the thicker part."""
        steps = self.sheet.faces[layer.face].steps
        if steps.is_empty or not len(runs):
            return runs
        tips = np.stack(np.broadcast_arrays(runs.ends, runs.across[:, None])[:: 1 - 2 * layer.way], axis=-1)
        rows, ends = np.nonzero(shapely.dwithin(steps, shapely.points(tips), 2 * self.margin(layer.way)))
        signs, more = 2 * ends - 1, np.zeros(runs.ends.shape)
        if len(rows):
            along = runs.ends[rows, ends, None] + signs[:, None] * np.array([0, SHORTEST])
            starts, ahead = points_on(self.sheet, layer, runs.at(rows), along, -layer.diameter / 2).transpose(
                1, 0, 2
            )
            planner = self.planner
            reaches = planner.design.interior(planner.sections.plate).reaches(
                starts, unit(ahead - starts), self.cover + layer.diameter / 2, self._lap(layer) + HAUNCH
            )
            more[rows, ends] = signs * np.where(reaches >= SHORTEST, reaches - ROUND / 2, 0)
        return replace(runs, ends=runs.ends + more)


def _in_zones(zones: Sequence[Zone], runs: Runs, lap: Callable[[float], float]) -> Floats:
    """Rows of a run, limits along it, a diameter, and whether the bar lies on the upper side of its line.

    Where zones meet on a run, like bars are one, and a thinner bar laps with a thicker one.
    """
    found: list[list[float]] = []
    zones = sorted(zones, key=lambda zone: (-zone.diameter, zone.along))
    for row, (across, (first, last)) in enumerate(zip(runs.across.tolist(), runs.ends.tolist(), strict=True)):
        own: list[list[float]] = []
        for zone in zones:
            if not (
                zone.across[0] < across < zone.across[1] and zone.along[0] < last and zone.along[1] > first
            ):
                continue
            start, end = _within(zone, first, last)
            if own and own[-1][3] == zone.diameter and start < own[-1][2]:
                own[-1][1:3] = min(own[-1][1], start), max(own[-1][2], end)
            else:
                own.append([row, start, end, zone.diameter, 0])
        placed: list[list[float]] = []
        for bar in own:
            parts = [bar]
            for thicker in placed:
                parts = [piece for part in parts for piece in _beside(part, thicker, lap)]
            placed += parts
        found += placed
    return np.reshape(found, (-1, 5))


def _within(zone: Zone, first: float, last: float) -> tuple[float, float]:
    """A bar that an edge cuts short goes further in, to whole metres, so a skew edge makes few lengths."""
    start, end = max(zone.along[0], first), min(zone.along[1], last)
    length = ceil(end - start - 1e-3) + 1e-3
    return max(end - length, first) if end == last else start, min(
        start + length, last
    ) if start == first else end


def _beside(bar: list[float], thicker: list[float], lap: Callable[[float], float]) -> Iterator[list[float]]:
    """What is left of a bar on each side of a thicker one, which grows by what a lap adds to an anchorage."""
    row, start, end, diameter, _ = bar
    if end <= thicker[1] or start >= thicker[2]:
        yield bar
        return

    def whole(length: float) -> float:
        return GRID * ceil(length / GRID - 1e-3)

    more, overlap, side = whole(lap(thicker[3]) / 3), lap(diameter) + SPARE, 1 - thicker[4]
    if start < thicker[1]:
        thicker[1] -= more
        start = min(start, thicker[1] - SPARE)
        yield [row, start, start + whole(thicker[1] + overlap - start), diameter, side]
    if end > thicker[2]:
        thicker[2] += more
        end = max(end, thicker[2] + SPARE)
        yield [row, end - whole(end - thicker[2] + overlap), end, diameter, side]
