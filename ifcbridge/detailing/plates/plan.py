"""From needs to real bars: a basic mat, and extra bars between those in a few rectangles."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bond import anchorage_length, has_good_bond, lap_length
from ifcbridge.design.concrete.plates import rules
from ifcbridge.design.concrete.plates.sections import Sections
from ifcbridge.design.concrete.plates.steel import Steel
from ifcbridge.geometry.arrays import Floats, Ints, unit
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.concrete import ConcreteMember
from ifcbridge.model.reinforcement import bar_area
from ifcbridge.units import MM

SPACINGS = 0.15, 0.2, 0.25
THINNEST = 10 * MM  # a mat of thinner bars does not bear being walked on
THICKEST = 16 * MM, 1 / 25  # and this share of the plate: thicker bars crack it, and anchor too slowly
FIXING = 30 * MM**2  # tying one more bar costs about as much as this much more section
ZONE_COST, ZONE_SHARE = 0.004, 0.02  # a zone must save so many m³ of steel, and this share of its layer
TRIAL_SPACING = 0.175  # m: sets the diameter of trial bars
SPARE = 0.97  # of the greatest steel, which each face may have half of
GRID = 0.25  # m: of the lengths of zones


@dataclass(frozen=True)
class Zone:
    along: tuple[float, float]
    across: tuple[float, float]
    diameter: float
    replaces: bool = False  # the basic bars give way to its own too, where extra bars alone are too few

    def adds(self, basic: float) -> float:
        """The area that it adds to each basic bar."""
        return bar_area(self.diameter) + self.replaces * (bar_area(self.diameter) - bar_area(basic))


@dataclass(frozen=True)
class Mat:
    """The bars of one face that run one way."""

    spacing: float
    diameter: float
    zones: tuple[Zone, ...] = ()

    @property
    def thickest(self) -> float:
        return max([self.diameter, *(zone.diameter for zone in self.zones)])


Plan = dict[tuple[int, int], Mat]  # by face and way


class Planner:
    def __init__(self, design: ConcreteBasis, sections: Sections, stresses: Floats) -> None:
        self.design, self.sections, plate = design, sections, sections.plate
        self.taken = rules.taken_bars(design, sections)
        footings = [each for each in design.joined(plate) if each.kind in ("footing", "cap")]
        self.footing_cover = max((each.durability.cover for each in footings), default=0.0)
        self._cover = max(
            [
                plate.durability.cover,
                *(each.durability.cover for each in footings if _is_flush(sections, each)),
            ]
        )
        h = float(np.quantile(sections.thickness, 0.25))
        room = min(THICKEST[0] + THICKEST[1] * h, (h - 2 * plate.durability.cover) / 4)
        usual = [each for each in design.diameters if each >= THINNEST - 1e-6] or [design.diameters[-1]]
        self.diameters = [each for each in usual if each <= room + 1e-4] or usual[:1]
        # The way that bends more lies outside, where its lever arm is longer.
        self._allowed = SPARE * design.values.greatest_steel_ratio * h / 2
        self.outer = int(
            np.abs(sections.forces[design.situations()[0]].values[..., 3:5]).max(axis=1).mean(axis=0).argmax()
        )
        widest = rules.widest_spacing(design, sections, stresses).min(axis=(0, 1))
        self.spacings = [
            [self.taken[way].spacing]
            if way in self.taken
            else [s for s in SPACINGS if s <= widest[way] + 1e-6] or [0.1]
            for way in (0, 1)
        ]
        self._is_good = {
            (face, way): self._has_good_bond(face, way) for face, way in product((0, 1), repeat=2)
        }

    def anchorage(self, face: int, way: int, diameter: float) -> float:
        return anchorage_length(
            self.design, self.sections.plate.f_ck, diameter, good_bond=self._is_good[face, way]
        )

    def lap(self, face: int, way: int, diameter: float) -> float:
        return lap_length(self.design, self.sections.plate.f_ck, diameter, good_bond=self._is_good[face, way])

    def cover(self, diameter: float) -> float:
        return max(self._cover, limits.bar_cover(self.design, self.sections.plate, diameter))

    @property
    def most(self) -> Floats:
        """(sections, faces, ways): the most steel that fits and is allowed."""
        fitting = [
            max(
                self._greatest(way, basic, spacing) / spacing
                for spacing in self.spacings[way]
                for basic in self._basics(way)
            )
            for way in (0, 1)
        ]
        allowed = SPARE * self.design.values.greatest_steel_ratio * self.sections.thickness / 2
        return np.minimum(allowed[:, None, None] * np.ones((2, 2)), fitting)

    def trial(self, area: Floats, _: Ints) -> Steel:
        sizes = np.sqrt(4 * area * TRIAL_SPACING / np.pi).clip(self.diameters[0], self.diameters[-1])
        depth = self._cover + self.sections.sheet.slack + sizes / 2
        depth[..., 1 - self.outer] += np.minimum(sizes[..., self.outer] + 4 * MM, self.diameters[-1])
        steel = Steel.square(area, self.design.steel.strength, depth, sizes)
        steel.spacing.clip(max=TRIAL_SPACING, out=steel.spacing)
        return steel

    def plan(self, needs: Floats, floors: Floats, peaks: Floats) -> Plan:
        """By face and way, the basic bars give `floors` by themselves, and `peaks` with extra bars."""
        found: Plan = {}
        for way in (0, 1):
            options = [
                [
                    self._mat(needs[:, face, way], face, way, spacing, floors[face, way], peaks[face, way])
                    for face in (0, 1)
                ]
                for spacing in self.spacings[way]
            ]
            best = min(options, key=lambda pair: round(pair[0][0] + pair[1][0], 6))
            found |= {(face, way): best[face][1] for face in (0, 1)}
        return found

    def provided(self, plan: Plan) -> Floats:
        """(sections, faces, ways): as planned, with every bar anchored."""
        at, found = self.sections.at, np.zeros((len(self.sections.at), 2, 2))
        for (face, way), mat in plan.items():
            extra = np.zeros(len(at))
            for zone in mat.zones:
                low, high = self.sections.windows[:, way].T
                across = (np.minimum(high, zone.across[1]) - np.maximum(low, zone.across[0])) / (high - low)
                along = np.minimum(at[:, way] - zone.along[0], zone.along[1] - at[:, way])
                share = across.clip(0, 1) * (along / self.anchorage(face, way, zone.diameter)).clip(0, 1)
                extra = np.maximum(extra, share * zone.adds(mat.diameter))
            found[:, face, way] = (bar_area(mat.diameter) + extra) / mat.spacing
        return found

    def _has_good_bond(self, face: int, way: int) -> bool:
        sheet, at = self.sections.sheet, self.sections.at[:: len(self.sections.at) // 200 + 1]
        at = np.column_stack([at, sheet.under(face, at, self.sections.plate.durability.cover)])
        return bool(
            has_good_bond(self.sections.plate, sheet.chart.points(at), unit(sheet.chart.rates(at, way))).all()
        )

    def _basics(self, way: int) -> list[float]:
        if not (taken := self.taken.get(way)):
            return self.diameters
        return [taken.diameter] + [
            each for each in self.diameters if each > taken.diameter + 1e-6
        ] * taken.is_assumed

    def _extras(self, basic: float, spacing: float) -> list[float]:
        """Those that leave room for the laps of both."""
        gaps = limits.clear_spacing(self.design, np.maximum(self.diameters, basic))
        return [
            each
            for each, gap in zip(self.diameters, gaps, strict=True)
            if each + basic + gap <= spacing / 2 + 1e-6
            and bar_area(each) + bar_area(basic) <= self._allowed * spacing
        ]

    def _kinds(self, way: int, basic: float, spacing: float) -> list[Zone]:
        """Of zones, with no place yet, by ascending area."""
        found = [Zone((0, 0), (0, 0), each) for each in self._extras(basic, spacing)]
        for each in self._basics(way):
            heavy = Zone((0, 0), (0, 0), each, replaces=True)
            if (
                found
                and each in self._extras(each, spacing)
                and heavy.adds(basic) > found[-1].adds(basic)
                and each > basic
            ):
                found.append(heavy)
        return found

    def _greatest(self, way: int, basic: float, spacing: float) -> float:
        return bar_area(basic) + max(
            (each.adds(basic) for each in self._kinds(way, basic, spacing)), default=0
        )

    def _mat(
        self, needs: Floats, face: int, way: int, spacing: float, floor: float, peak: float
    ) -> tuple[float, Mat]:
        """The cheapest at this spacing, and its cost as a volume of steel."""
        sections, options = self.sections, []
        # A metre of the chart is more than a metre of concrete outside a curve, where radial bars fan out.
        stretch = np.linalg.norm(
            sections.sheet.chart.rates(np.pad(sections.at, ((0, 0), (0, 1))), 1 - way), axis=1
        )
        needs = needs * spacing * stretch
        basics = self._basics(way)
        for basic in [each for each in basics if bar_area(each) >= floor * spacing] or basics[-1:]:
            cost = (bar_area(basic) + FIXING) / spacing * sections.sheet.outline.area
            cost *= 1 + self.lap(face, way, basic) / self.design.project.reinforcement.stock_length_m
            rows, extras = np.flatnonzero(needs > bar_area(basic)), self._kinds(way, basic, spacing)
            lack = max(peak * spacing - self._greatest(way, basic, spacing), 0)
            zones: list[Zone] = []
            if len(rows) and extras:
                zoner = _Zoner(
                    self, face, way, Mat(spacing, basic, tuple(extras)), max(ZONE_COST, ZONE_SHARE * cost)
                )
                more, zones = zoner.zones(rows, needs[rows] - bar_area(basic))
                cost += more
            options.append((cost + 1e9 * lack / spacing, Mat(spacing, basic, tuple(zones))))
            if not len(rows):
                break
        return min(options, key=lambda option: round(option[0], 6))


def _is_flush(sections: Sections, footing: ConcreteMember) -> bool:
    """With a face of the wall on it, whose starters must then have the footing's cover."""
    left, bottom, right, _ = sections.sheet.outline.bounds
    at, cover = np.array([(left + right) / 2, bottom]), footing.durability.cover
    points = sections.sheet.chart.points(
        np.array([(at[0], bottom - 2 * cover, w) for w in sections.sheet.levels(at)])
    )
    depths = Interior(footing.solid).depths(points, cover)
    return bool((np.abs(depths) < cover - sections.plate.durability.cover).any())


class _Zoner:
    """Halves the box round the sections that need more, for as long as that saves steel."""

    def __init__(self, planner: Planner, face: int, way: int, kinds: Mat, toll: float) -> None:
        sections, self._spacing, self._extras, self._toll = planner.sections, kinds.spacing, kinds.zones, toll
        self._areas = np.array([each.adds(kinds.diameter) for each in kinds.zones])
        self._anchorages = np.array([planner.anchorage(face, way, each.diameter) for each in kinds.zones])
        # The pull of the bars is shifted by d, for the inclined cracks of shear: 9.3.1.1(4).
        reach = sections.extents[:, way] + sections.thickness - sections.plate.durability.cover
        along, across = sections.at[:, way], sections.windows[:, way]
        self._boxes = np.column_stack([reach - along, along + reach, -across[:, 0], across[:, 1]])
        self._keys = along.round(3), sections.at[:, 1 - way].round(3)
        self._length = sections.sheet.outline.bounds[2 + way] - sections.sheet.outline.bounds[way]

    def zones(self, rows: Ints, lacks: Floats) -> tuple[float, list[Zone]]:
        sizes = np.searchsorted(self._areas, lacks).clip(max=len(self._areas) - 1)
        return self._split(np.column_stack([self._boxes[rows], sizes]), rows)

    def _cost(self, boxes: Floats) -> Floats:
        """Of (..., 5): how far each goes back and on, along and across, and the index of its bars."""
        size = boxes[..., 4].astype(int)
        length = np.minimum(boxes[..., 0] + boxes[..., 1] + 2 * self._anchorages[size], self._length)
        return (self._areas[size] + FIXING) / self._spacing * length * (
            boxes[..., 2] + boxes[..., 3]
        ) + self._toll

    def _split(self, boxes: Floats, rows: Ints) -> tuple[float, list[Zone]]:
        whole = boxes.max(axis=0)
        cost, best, parts = float(self._cost(whole)), np.inf, []
        for key in self._keys if cost > 2 * self._toll else ():
            order = np.argsort(key[rows], kind="stable")
            if len(cuts := np.flatnonzero(np.diff(key[rows][order]) > 0)):
                before, after = (
                    np.maximum.accumulate(boxes[order]),
                    np.maximum.accumulate(boxes[order[::-1]])[::-1],
                )
                costs = (self._cost(before[cuts]) + self._cost(after[cuts + 1])).round(7)
                if costs.min() < best:
                    best, parts = costs.min(), np.split(order, [cuts[costs.argmin()] + 1])
        # A cut that only pays its toll may open the way to better ones.
        if best < cost + 0.9 * self._toll:
            (first, zones), (second, more) = (self._split(boxes[each], rows[each]) for each in parts)
            if first + second < cost:
                return first + second, zones + more
        length = np.ceil((whole[0] + whole[1] + 2 * self._anchorages[int(whole[4])]) / GRID) * GRID
        middle = (whole[1] - whole[0]) / 2
        along, across = (
            (float(middle - length / 2), float(middle + length / 2)),
            (-float(whole[2]), float(whole[3])),
        )
        return cost, [replace(self._extras[int(whole[4])], along=along, across=across)]
