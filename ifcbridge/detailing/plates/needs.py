"""How much steel each section of a plate needs, found by rating trial bars with the checks' own functions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.plates import rules
from ifcbridge.design.concrete.plates.checks import limits_concrete, may_have_links
from ifcbridge.design.concrete.plates.sections import Sections
from ifcbridge.design.concrete.plates.service import Service
from ifcbridge.design.concrete.plates.steel import Steel
from ifcbridge.design.concrete.plates.ultimate import sandwich_of, shear_of
from ifcbridge.geometry.arrays import Flags, Floats, Ints

ROUNDS = 10
AIM = 1.015  # over the need, so that a round seldom falls just short
RATHER_THAN_LINKS = 1.5, 1.1  # the most by which trial bars, and placed ones, are raised to do without links
FOR_CONCRETE = 2.0  # and to relieve the concrete
NEARLY = 1.005  # a neighbour's starters may move the mean level of the bars a little
TAKES_PART = 0.2  # cos² of the bars that are raised for a crack or a shear that is skew to them
Trial = Callable[[Floats, Ints], Steel]  # the bars that give these areas at these rows
Growth = Callable[[Steel, Ints], Floats]  # by how much each area should grow; at most 1 where it passes


@dataclass(frozen=True, eq=False)
class Needs:
    """Areas per metre, as (sections, faces, ways)."""

    anchored: Floats  # for strength and service
    area: Floats  # with the least steel

    def at_least(self, anchored: Floats) -> "Needs":
        return Needs(np.maximum(self.anchored, anchored), np.maximum(self.area, anchored))


@dataclass(frozen=True, eq=False)
class Rating(Needs):
    shortness: Floats  # (sections,): the sum of the shares by which the bars at the start were too few
    is_crushed: Flags  # (sections,): whatever the bars


@dataclass(frozen=True, eq=False)
class LinkNeeds:
    forces: Floats  # (sections,): Σ A f_yk per square metre
    depths: Floats  # (sections,): the least d


class Rater:
    def __init__(self, design: ConcreteBasis, sections: Sections) -> None:
        self.design, self.sections, self.service = design, sections, Service(design, sections)
        self.stresses, self.rows = rules.stretched(design, sections), np.arange(len(sections.at))
        self._serves = {"characteristic", self.service.values.crack_combination} <= sections.forces.keys()

    def least(self, steel: Steel) -> Floats:
        return rules.least_steel(self.design, self.sections, steel, self.stresses).area

    def needs(self, trial: Trial, start: Floats, most: Floats, *, is_placed: bool) -> Rating:
        """From `start` upwards. Steel is not added where the most that fits would not cure the concrete."""
        anchored = self._raised(trial, start, most, self._in_service, self.rows)[0]
        short = anchored / start - 1
        area = anchored if is_placed else np.maximum(anchored, self.least(trial(anchored, self.rows)))
        ceiling = np.where(
            may_have_links(self.sections)[:, None, None], RATHER_THAN_LINKS[is_placed] * area, np.inf
        )
        raised, fails = self._raised(trial, area, np.minimum(most, ceiling), self._in_shear, self.rows)
        anchored = np.where((raised > area) & ~fails[:, None, None], raised, anchored)
        area, crushed = np.maximum(area, anchored), np.zeros(len(area), bool)
        anchored = self._raised(trial, anchored, most, self._in_bending(area, trial, crushed), self.rows)[0]
        short += (anchored / area - 1).clip(0)
        area, is_crushed = np.maximum(area, anchored), np.zeros(len(area), bool)
        for growth, rows in ((self._in_crushing, self.rows[crushed]), (self._in_compression, self.rows)):
            raised, fails = self._raised(trial, area, np.minimum(most, FOR_CONCRETE * area), growth, rows)
            anchored = np.where((raised > area) & ~fails[:, None, None], raised, anchored)
            short += (anchored / area - 1).clip(0)
            area, is_crushed = np.maximum(area, anchored), is_crushed | fails
        return Rating(anchored, area, short.sum(axis=(1, 2)), is_crushed)

    def links(self, steel: Steel) -> tuple[LinkNeeds, Flags]:
        """With the sections that links cannot help."""
        forces, depths = np.zeros(len(self.rows)), np.full(len(self.rows), np.inf)
        may_link, fails = may_have_links(self.sections), np.zeros(len(self.rows), bool)
        for name in self.design.situations():
            shear = shear_of(self.design, self.sections, steel, name, self.rows)
            wanted = (NEARLY * shear.v > shear.concrete) * np.minimum(shear.v, shear.struts) / shear.lever
            forces, depths = (
                np.maximum(forces, wanted.max(axis=1) * may_link),
                np.minimum(depths, shear.d.min(axis=1)),
            )
            fails |= (shear.exceeds & ((shear.v > shear.struts) | ~may_link[:, None])).any(axis=1)
        return LinkNeeds(forces, depths), fails

    def _raised(
        self, trial: Trial, area: Floats, most: Floats, growth: Growth, rows: Ints
    ) -> tuple[Floats, Flags]:
        """With the sections that still fail."""
        area, fails = area.copy(), np.zeros(len(area), bool)
        for _ in range(ROUNDS):
            if not len(rows):
                break
            factors = growth(trial(area[rows], rows), rows)
            fails[rows] = (factors > 1).any(axis=(1, 2))
            wanted = np.where(factors > 1, np.minimum(area[rows] * factors * AIM, most[rows]), 0)
            grows = (wanted > area[rows]).any(axis=(1, 2))
            area[rows] = np.maximum(area[rows], wanted)
            rows = rows[grows]
        return area, fails

    def _sandwiches(self, steel: Steel, rows: Ints) -> list[tuple[Floats, Floats, Floats]]:
        found, may_link = [], may_have_links(self.sections)[rows, None]
        for name in self.design.situations():
            shear = shear_of(self.design, self.sections, steel, name, rows)
            struts = shear.cot_theta * (shear.exceeds & may_link)
            layers = sandwich_of(self.design, self.sections, steel, name, rows, struts)
            found.append((layers.bars, layers.needs, layers.crushing))
        return found

    def _in_bending(self, floor: Floats, trial: Trial, crushed: Flags) -> Growth:
        """With no less than `floor` of bars. It marks the sections that crush."""

        def growth(steel: Steel, rows: Ints) -> Floats:
            area, steel = steel.area, trial(np.maximum(steel.area, floor[rows]), rows)
            bars, needs, crushing = (
                np.concatenate(each, axis=1) for each in zip(*self._sandwiches(steel, rows), strict=True)
            )
            crushed[rows] = (crushing > 1).any(axis=(1, 2))
            # Within the floor, the need is still wanted: it says how much must be anchored at an edge.
            needs = np.where((bars > 1)[..., None], needs, np.minimum(needs, steel.area[:, None] / AIM)).max(
                axis=1
            )
            worst = bars.max(axis=1)[..., None]
            is_stuck = (worst > 1) & (needs <= steel.area).all(axis=-1, keepdims=True)
            wanted = np.where(is_stuck, steel.area * worst, needs)
            return np.asarray(wanted / area)

        return growth

    def _in_crushing(self, steel: Steel, rows: Ints) -> Floats:
        sizes = np.max([each[2].max(axis=1) for each in self._sandwiches(steel, rows)], axis=0)
        return np.where(sizes > 1, np.maximum(sizes**2, 1.1), 0)[..., None] * np.ones(2)

    def _in_service(self, steel: Steel, rows: Ints) -> Floats:
        service, found = self.service, np.zeros(steel.area.shape)
        if not self._serves:
            return found
        own = np.flatnonzero(service.is_cracked[rows].any(axis=(1, 2)))
        steel, rows = steel.at(own), rows[own]
        widths = service.cracks(steel, rows).width / self.sections.plate.durability.crack_width
        # A crack narrows faster than the steel grows, as its spacing falls too.
        for sizes, strips in (
            (service.bars(steel, rows)[1], service.rare),
            (np.sqrt(widths), service.lasting),
        ):
            found[own] = np.maximum(
                found[own], (sizes[..., None] * _taking_part(strips.angle[rows])).max(axis=2)
            )
        return found

    def _in_compression(self, steel: Steel, rows: Ints) -> Floats:
        service, plate = self.service, self.sections.plate
        if not (self._serves and limits_concrete(plate)):
            return np.zeros(steel.area.shape)
        sizes = service.concrete(steel, rows)[1] / (service.values.concrete_characteristic * plate.f_ck)
        sizes = np.where(sizes > 1, np.maximum(sizes**3, 1.1), 0)
        return np.asarray((sizes[..., None] * _taking_part(service.squeezed.angle[rows])).max(axis=2))

    def _in_shear(self, steel: Steel, rows: Ints) -> Floats:
        found = np.zeros(steel.area.shape)
        for name in self.design.situations():
            shear = shear_of(self.design, self.sections, steel, name, rows)
            sizes = np.where(
                shear.exceeds, np.clip(shear.v / np.maximum(shear.concrete, 1.0), 1.03, 2) ** 3, 0
            )
            sizes = sizes[..., None] * _taking_part(shear.angle)
            by_face = [(sizes * (shear.face == face)[..., None]).max(axis=1) for face in (0, 1)]
            found = np.maximum(found, np.stack(by_face, axis=1))
        return found


def _taking_part(angles: Floats) -> Flags:
    """(..., ways)"""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1) ** 2 > TAKES_PART
