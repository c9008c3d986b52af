"""The few rectangles in which a layer of a plate gets more than its basic bars."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from ifcbridge.design.concrete.plates.sections import Sections
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.reinforcement import bar_area
from ifcbridge.units import MM

FIXING = 30 * MM**2  # tying one more bar costs about as much as this much more section
FEW, DEARER = 12, 3.0  # zones in a layer; each one more must save so many tolls more
PATCHES = 160  # that zones are merged from; more are slower, and save little
SOME = 0.4  # of an anchorage: the least that an extra bar has, which is over l_b,min
GRID = 0.5  # m: of the lengths of zones


@dataclass(frozen=True)
class Zone:
    diameter: float  # of its extra bars; 0 where the basic ones lie too close for any
    basic: float  # what the basic bars are there: thicker than elsewhere, if extra bars alone are too few
    along: tuple[float, float] = (-np.inf, np.inf)
    across: tuple[float, float] = (-np.inf, np.inf)

    @property
    def kind(self) -> "Zone":
        return Zone(self.diameter, self.basic)

    @property
    def area(self) -> float:
        """Of a basic bar and an extra one."""
        return bar_area(self.basic) + bar_area(self.diameter)


class Zoner:
    """Boxes are (..., 5): how far each goes back and on, along and across, and the index of its kind."""

    def __init__(
        self,
        sections: Sections,
        way: int,
        kinds: Sequence[Zone],
        anchorages: Floats,
        *,
        basic: float,
        spacing: float,
        toll: float,
    ) -> None:
        """`kinds` ascend in area, and `toll` is the volume of steel that a zone must save."""
        self._kinds, self._anchorages, self._toll, self._basic = kinds, anchorages, toll, bar_area(basic)
        self._adds = np.array([each.area for each in kinds]) - self._basic
        self._costs = (self._adds + FIXING) / spacing
        self._least_share = np.array([1 if each.basic > basic else SOME for each in kinds])
        # The pull of the bars is shifted by d, for the inclined cracks of shear: 9.3.1.1(4).
        reach = sections.extents[:, way] + sections.thickness - sections.plate.durability.cover
        along, across = sections.at[:, way], sections.windows[:, way]
        self._boxes = np.column_stack([reach - along, along + reach, -across[:, 0], across[:, 1]])
        self._limits = np.array(sections.sheet.outline.bounds)[[way, 2 + way]] * [-1, 1]

    def zones(self, rows: Ints, needs: Floats, kept: Sequence[Zone]) -> tuple[float, tuple[Zone, ...]]:
        """With their cost. Each bar is anchored for the share of its strength that is needed."""
        lacks = needs - self._basic
        kinds = np.searchsorted(self._adds, lacks).clip(max=len(self._adds) - 1)
        boxes = np.column_stack([self._boxes[rows], kinds])
        shares = (lacks / self._adds[kinds]).clip(self._least_share[kinds], 1)
        boxes[:, :2] += (shares * self._anchorages[kinds])[:, None]
        before = [
            (-each.along[0], each.along[1], -each.across[0], each.across[1], self._kinds.index(each.kind))
            for each in kept
        ]
        boxes = self._merged(np.vstack([_patches(boxes.round(3)), *before]))
        return float(self._cost(boxes).sum()), tuple(self._zone(*each) for each in boxes.tolist())

    def _zone(self, back: float, on: float, left: float, right: float, kind: float) -> Zone:
        half, middle = ceil((back + on) / GRID - 1e-6) * GRID / 2, (on - back) / 2
        return replace(self._kinds[int(kind)], along=(middle - half, middle + half), across=(-left, right))

    def _cost(self, boxes: Floats) -> Floats:
        length = np.minimum(boxes[..., 0], self._limits[0]) + np.minimum(boxes[..., 1], self._limits[1])
        return self._costs[boxes[..., 4].astype(int)] * length * (boxes[..., 2] + boxes[..., 3]) + self._toll

    def _merged(self, boxes: Floats) -> Floats:
        """The pair that saves most becomes one, for as long as that saves any."""
        costs, is_left = self._cost(boxes), np.ones(len(boxes), bool)
        losses = self._cost(np.maximum(boxes[:, None], boxes)) - costs[:, None] - costs
        np.fill_diagonal(losses, np.inf)
        losses = losses.round(7)
        for count in range(len(boxes), 1, -1):
            kept, gone = divmod(int(losses.argmin()), len(boxes))
            if losses[kept, gone] >= DEARER * self._toll * (count > FEW):
                break
            boxes[kept], is_left[gone] = np.maximum(boxes[kept], boxes[gone]), False
            costs[kept] = self._cost(boxes[kept])
            own = self._cost(np.maximum(boxes[kept], boxes)) - costs[kept] - costs
            losses[kept] = losses[:, kept] = np.where(is_left, own.round(7), np.inf)
            losses[gone] = losses[:, gone] = losses[kept, kept] = np.inf
        return np.asarray(boxes[is_left])


def _patches(boxes: Floats) -> Floats:
    """Those of one kind in one cell of a grid become one. The cells grow until few are left."""
    middles, cell = (boxes[:, 1:4:2] - boxes[:, 0:4:2]) / 2, GRID
    middles = middles - middles.min(axis=0) + 0.01
    while True:
        keys = np.column_stack([middles // cell, boxes[:, 4]]) @ [1e8, 1e3, 1]
        order = np.argsort(keys)
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        if len(firsts) <= PATCHES:
            return np.maximum.reduceat(boxes[order], firsts)
        cell *= 1.5
