"""From needs to real bars: a basic mat, and extra bars between those in a few rectangles."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise, product

import numpy as np

from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bond import anchorage_length, has_good_bond, lap_length
from ifcbridge.design.concrete.plates import rules
from ifcbridge.design.concrete.plates.sections import Sections
from ifcbridge.design.concrete.plates.steel import Steel
from ifcbridge.detailing.plates.zones import FIXING, Zone, Zoner
from ifcbridge.geometry.arrays import Floats, Ints, unit
from ifcbridge.geometry.interior import Interior
from ifcbridge.model.concrete import ConcreteMember, ConcretePlate
from ifcbridge.model.reinforcement import bar_area
from ifcbridge.units import MM

SPACINGS = 0.125, 0.15, 0.175, 0.2, 0.25
THINNEST = 10 * MM  # a mat of thinner bars does not bear being walked on
THICKEST = 16 * MM, 1 / 25  # and this share of the plate: thicker bars crack it, and anchor too slowly
ZONE_SHARE, ZONE_COSTS = 0.02, (0.004, 0.03)  # a zone must save this share of its layer, within these m³
TRIAL_SPACING = 0.175  # m: sets the diameter of trial bars
# Of the greatest steel, for one face. A wall's two share it; a slab would crush with more.
FACE_SHARES = {"wall": 0.485, "slab": 0.6}
SLIGHT = 0.6  # of the basic bars' diameter: thinner extra bars would add marks, and little else
IN_LINE = 0.99  # the least cosine between two plates of which one continues the other
DISTINCT = 1.05  # a kind of zone has this much more steel than the one before


@dataclass(frozen=True)
class Mat:
    """The bars of one face that run one way."""

    spacing: float
    diameter: float
    zones: tuple[Zone, ...] = ()

    @property
    def diameters(self) -> set[float]:
        return {self.diameter, *(each for zone in self.zones for each in (zone.diameter, zone.basic))} - {0}

    @property
    def thickest(self) -> float:
        return max(self.diameters)


Plan = dict[tuple[int, int], Mat]  # by face and way


class Planner:
    def __init__(self, design: ConcreteBasis, sections: Sections, stresses: Floats) -> None:
        self.design, self.sections, plate = design, sections, sections.plate
        self.taken = rules.taken_bars(design, sections)
        footings = [each for each in design.joined(plate) if each.kind in ("footing", "cap")]
        self.footing_cover = max((each.durability.cover for each in footings), default=0.0)
        self.continued_by = [
            Interior(each.solid)
            for each in design.joined(plate)
            if isinstance(each, ConcretePlate)
            and each.kind == plate.kind
            and abs(unit(each.axes[:, 2].mean(axis=0)) @ sections.sheet.chart.axes[2]) > IN_LINE
        ]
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
        self._ratio = FACE_SHARES[plate.kind] * design.values.greatest_steel_ratio
        self._allowed = self._ratio * h
        # The way that bends more lies outside, where its lever arm is longer.
        self.outer = int(
            np.abs(sections.forces[design.situations()[0]].values[..., 3:5]).max(axis=1).mean(axis=0).argmax()
        )
        widest = rules.widest_spacing(design, sections, stresses).min(axis=(0, 1))
        # Radial bars fan out round the outside of a curve.
        chart = sections.sheet.chart
        widest[1] /= np.linalg.norm(chart.rates(chart.coordinates(plate.points), 0), axis=1).max().round(3)
        self.spacings = [
            [self.taken[way].spacing]
            if way in self.taken and not self.taken[way].is_assumed
            else [s for s in SPACINGS if s <= widest[way] + 1e-6] or [0.1]
            for way in (0, 1)
        ]
        self._bond = cache(lambda length, size, is_good: length(design, plate.f_ck, size, good_bond=is_good))
        self._known: dict[tuple[int, float, float], list[Zone]] = {}
        self._is_good = {
            (face, way): self._has_good_bond(face, way) for face, way in product((0, 1), repeat=2)
        }

    def anchorage(self, face: int, way: int, diameter: float) -> float:
        return self._bond(anchorage_length, diameter, self._is_good[face, way])

    def lap(self, face: int, way: int, diameter: float) -> float:
        return self._bond(lap_length, diameter, self._is_good[face, way])

    def cover(self, diameter: float) -> float:
        return max(self._cover, limits.bar_cover(self.design, self.sections.plate, diameter))

    @cached_property
    def most(self) -> Floats:
        """(sections, faces, ways): the most steel that fits and is allowed."""
        fitting = [
            max(
                self._greatest(way, self._basics(way)[0], spacing) / spacing for spacing in self.spacings[way]
            )
            for way in (0, 1)
        ]
        allowed = self._ratio * self.sections.thickness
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

    def amended(self, plan: Plan, needs: Floats, floors: Floats, peaks: Floats) -> Plan:
        """Its zones only grow, so what passed still does. Only a peak beyond its reach makes it afresh."""
        for (face, way), mat in plan.items():
            if peaks[face, way] > 1.001 * self._greatest(way, mat.diameter, mat.spacing) / mat.spacing:
                return self.plan(needs, floors, peaks)
        provided = self.provided(plan)
        return {
            (face, way): self._zoned(mat, face, way, needs[:, face, way], provided[:, face, way])[1]
            for (face, way), mat in plan.items()
        }

    def provided(self, plan: Plan) -> Floats:
        """(sections, faces, ways): as planned, with every bar anchored."""
        at, found = self.sections.at, np.zeros((len(self.sections.at), 2, 2))
        for (face, way), mat in plan.items():
            extra = np.zeros(len(at))
            for zone in mat.zones:
                low, high = self.sections.windows[:, way].T
                across = (np.minimum(high, zone.across[1]) - np.maximum(low, zone.across[0])) / (high - low)
                along = np.minimum(at[:, way] - zone.along[0], zone.along[1] - at[:, way])
                share = across.clip(0, 1) * (
                    along / self.anchorage(face, way, zone.diameter or zone.basic)
                ).clip(0, 1)
                extra = np.maximum(extra, share * (zone.area - bar_area(mat.diameter)))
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
        if not taken.is_assumed:
            return [taken.diameter]
        return [taken.diameter, *(each for each in self.diameters if each > taken.diameter + 1e-6)]

    def _fits(self, basic: float, extra: float, spacing: float) -> bool:
        """With room for the laps of both."""
        gap = float(limits.clear_spacing(self.design, np.array(max(basic, extra))))
        is_allowed = bar_area(extra) + bar_area(basic) <= self._allowed * spacing
        return is_allowed and (extra or basic) + basic + gap <= spacing / (2 if extra else 1) + 1e-6

    def _kinds(self, way: int, basic: float, spacing: float) -> list[Zone]:
        """Of zones, with no place yet, by ascending area.

        Thin basic bars reach as high a peak as thick ones, so that one spot never sets the whole mat.
        """
        if (key := (way, basic, spacing)) not in self._known:
            pairs = [(basic, each) for each in self.diameters if each >= SLIGHT * basic - 1e-6]
            for own, thicker in pairwise([*self.diameters, self.diameters[-1]]):
                pairs += [(own, own), (own, thicker)] * (own > basic)
            pairs = [pair for pair in pairs if self._fits(*pair, spacing)] or [
                (own, 0) for own in self.diameters if own > basic and self._fits(own, 0, spacing)
            ]
            found = self._known[key] = []
            for zone in (Zone(extra, own) for own, extra in pairs):
                if not found or zone.area > DISTINCT * found[-1].area:
                    found.append(zone)
        return self._known[key]

    def _greatest(self, way: int, basic: float, spacing: float) -> float:
        return max((each.area for each in self._kinds(way, basic, spacing)), default=bar_area(basic))

    def _mat(
        self, needs: Floats, face: int, way: int, spacing: float, floor: float, peak: float
    ) -> tuple[float, Mat]:
        """The cheapest at this spacing, and its cost as a volume of steel."""
        area, stock = self.sections.sheet.outline.area, self.design.project.reinforcement.stock_length_m
        basics = self._basics(way)
        best = np.inf, Mat(spacing, basics[-1])
        for basic in [each for each in basics if bar_area(each) >= floor * spacing] or basics[-1:]:
            cost = (bar_area(basic) + FIXING) / spacing * area * (1 + self.lap(face, way, basic) / stock)
            cost += 1e9 * max(peak - self._greatest(way, basic, spacing) / spacing, 0)
            if cost < best[0]:
                more, mat = self._zoned(Mat(spacing, basic), face, way, needs, bar_area(basic) / spacing)
                best = min(best, (round(cost + more, 6), mat), key=lambda each: each[0])
        return best

    def _zoned(
        self, mat: Mat, face: int, way: int, needs: Floats, provided: Floats | float
    ) -> tuple[float, Mat]:
        """With zones wherever it provides too little, and the cost of all its zones."""
        toll = float(np.clip(ZONE_SHARE * self.sections.sheet.outline.area * needs.mean(), *ZONE_COSTS))
        needs, kinds = needs * self.sections.stretch[:, 1 - way], self._kinds(way, mat.diameter, mat.spacing)
        if not (len(rows := np.flatnonzero(needs > provided)) and kinds):
            return 0.0, mat
        anchorages = np.array([self.anchorage(face, way, each.diameter or each.basic) for each in kinds])
        zoner = Zoner(
            self.sections, way, kinds, anchorages, basic=mat.diameter, spacing=mat.spacing, toll=toll
        )
        cost, zones = zoner.zones(rows, needs[rows] * mat.spacing, mat.zones)
        return cost, replace(mat, zones=zones)


def _is_flush(sections: Sections, footing: ConcreteMember) -> bool:
    """With a face of the wall on it, whose starters must then have the footing's cover."""
    left, bottom, right, _ = sections.sheet.outline.bounds
    at, cover = np.array([(left + right) / 2, bottom]), footing.durability.cover
    points = sections.sheet.chart.points(
        np.array([(at[0], bottom - 2 * cover, w) for w in sections.sheet.levels(at)])
    )
    depths = Interior(footing.solid).depths(points, cover)
    return bool((np.abs(depths) < cover - sections.plate.durability.cover).any())
