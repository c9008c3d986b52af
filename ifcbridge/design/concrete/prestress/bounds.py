"""The limits that a pretensioned beam's uncracked stresses must keep, phase by phase."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ifcbridge.codes.en1992_prestress import EARLY, LATE
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.losses import Aged, Prestressed, Released
from ifcbridge.design.concrete.prestress.materials import service_values_of, values_of
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.units import MM, MPA

Phase = Literal["transfer", "wet slab", "characteristic", "frequent", "quasi_permanent"]
COMPRESSION, TENSION = 1, -1
LEAST_RESERVE = 3 * MPA  # keeps a trifle of tension in a hardly stressed fibre from seeming huge


@dataclass(frozen=True, eq=False)
class Bound:
    """One limit under one extreme of the prestress. Arrays are (n,), or (n, 4) by fibre."""

    phase: Phase
    sense: int
    allowed: float  # not negative; 0 is decompression
    formula: str  # of that
    released: Released
    aged: Aged | None  # None before any long-term loss
    r: float
    loads: Floats  # their stresses
    sets: Ints | None  # of the situation's forces, that cause those
    applies: Flags  # beyond the ends, where the prestress is still entering
    levels: Floats | None = None  # (n, 2): of the fibres, when they are not the corners

    @property
    def force(self) -> Floats:
        """The mean one."""
        return self.aged.force if self.aged else self.released.stress * self.released.area

    def at_fibres(self, corners: Floats) -> Floats:
        if self.levels is None:
            return corners
        return np.hstack([self.released.cuts.at_level(corners, z) for z in self.levels.T])

    @cached_property
    def of_prestress(self) -> Floats:
        return self.at_fibres(self.r * self.force[:, None] * self.released.unit)

    @cached_property
    def of_loads(self) -> Floats:
        return self.at_fibres(self.loads)

    @property
    def stresses(self) -> Floats:
        return self.of_prestress + self.of_loads

    @property
    def reserve(self) -> Floats:
        """The compression that tension has to overcome."""
        return np.maximum(self.of_prestress.clip(0) + self.of_loads.clip(0), LEAST_RESERVE)

    @cached_property
    def utilisations(self) -> Floats:
        """For decompression, the share of the reserve that is used up."""
        ratios = (
            self.sense * self.stresses / self.allowed if self.allowed else 1 - self.stresses / self.reserve
        )
        return np.where(self.applies[:, None], ratios, 0.0)

    @property
    def worsened(self) -> Flags:
        """The fibres that more prestress would bring nearer to the limit."""
        return self.sense * self.of_prestress > 0

    @property
    def name(self) -> str:
        what = "compression" if self.sense == COMPRESSION else "tension" if self.allowed else "decompression"
        when = {"transfer": "at transfer", "wet slab": "under the wet slab"}.get(self.phase)
        return f"{what} {when or 'under ' + self.phase.replace('_', '-') + ' loads'}"


def decompression_situation(bar: ConcreteBar) -> Phase | None:
    """EN 1992-2 table 7.101N."""
    exposure = bar.durability.exposure
    if "XD" in exposure or "XS" in exposure:
        return "frequent"
    return "quasi_permanent" if any(each in exposure for each in ("XC2", "XC3", "XC4")) else None


def bounds_of(design: ConcreteBasis, found: Prestressed) -> list[Bound]:
    return [*_before_service(design, found), *in_service(design, found)]


def _applies(found: Prestressed, x: Floats, factor: float) -> Flags:
    first, last = found.strands.bonded.T
    entered = factor * found.l_pt.min()
    return (x >= first.min() + entered) & (x <= last.max() - entered)


def _before_service(design: ConcreteBasis, found: Prestressed) -> Iterator[Bound]:
    beam, concrete, values = found.beam, found.beam.concrete, values_of(design)
    fresh, k_6, k_1 = (
        found.at_transfer,
        values.concrete_at_transfer,
        service_values_of(design).concrete_characteristic,
    )
    own, applies = fresh.cuts.stresses(0.0, fresh.cuts.own, 0.0), _applies(found, fresh.cuts.x, EARLY)
    for sense, allowed, formula in (
        (COMPRESSION, k_6 * concrete.f_ck_t, f"{k_6:g} f_ck(t)"),
        (TENSION, concrete.f_ctm_t, "f_ctm(t)"),
    ):
        yield Bound("transfer", sense, allowed, formula, fresh, None, values.r_sup, own, None, applies)
    if beam.bar.slab is None or not beam.wet.any():
        return
    # The slab may be cast soon or late, so both ends of the losses are taken.
    applies = _applies(found, beam.cuts.x, LATE)
    for released, aged, r in (
        (found.early.released, None, values.r_sup),
        (found.late.released, found.late, values.r_inf),
    ):
        for sense, allowed, formula in (
            (COMPRESSION, k_1 * concrete.f_ck, f"{k_1:g} f_ck"),
            (TENSION, concrete.f_ctm, "f_ctm"),
        ):
            yield Bound(
                "wet slab", sense, allowed, formula, released, aged, r, beam.wet_stresses, None, applies
            )


def in_service(design: ConcreteBasis, found: Prestressed) -> Iterator[Bound]:
    concrete, shares = found.beam.concrete, service_values_of(design)
    k_1, k_2 = shares.concrete_characteristic, shares.linear_creep
    yield from extremes(design, found, "characteristic", COMPRESSION, k_1 * concrete.f_ck, f"{k_1:g} f_ck")
    yield from extremes(design, found, "quasi_permanent", COMPRESSION, k_2 * concrete.f_ck, f"{k_2:g} f_ck")
    yield from extremes(design, found, "frequent", TENSION, concrete.f_ctm, "f_ctm")
    if situation := decompression_situation(found.beam.bar):
        z, margin = found.late.released.at[..., 1], values_of(design).decompression_mm * MM
        faces = found.beam.cuts.levels
        levels = np.column_stack([z.min(axis=1) - margin, z.max(axis=1) + margin]).clip(
            faces[:, :1], faces[:, 1:]
        )
        yield from (
            replace(each, levels=levels) for each in extremes(design, found, situation, TENSION, 0.0, "")
        )


def extremes(
    design: ConcreteBasis, found: Prestressed, situation: Phase, sense: int, allowed: float, formula: str
) -> list[Bound]:
    """With the greatest prestress and with the least; none if the bridge lacks the situation."""
    if situation not in found.beam.ranges:
        return []
    values, loads, side = values_of(design), found.beam.ranges[situation], int(sense == COMPRESSION)
    applies = _applies(found, found.beam.cuts.x, LATE)
    return [
        Bound(
            situation,
            sense,
            allowed,
            formula,
            aged.released,
            aged,
            r,
            loads.stresses[side],
            loads.sets[side],
            applies,
        )
        for aged, r in ((found.early, values.r_sup), (found.late, values.r_inf))
    ]
