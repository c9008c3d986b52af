"""Pretensioned beams in types, with the figures that show how each works."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.beam import BOTTOM, TOP
from ifcbridge.design.concrete.prestress.bounds import COMPRESSION, TENSION, Bound, bounds_of, extremes
from ifcbridge.design.concrete.prestress.choice import strands_of
from ifcbridge.design.concrete.prestress.end_zones import end_links
from ifcbridge.design.concrete.prestress.forces import prestressed
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.design.concrete.prestress.magnel import Limits, at_places
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.prestress import Losses, PhaseStresses, PretensionedType
from ifcbridge.model.reinforcement import Reinforcement

_TITLES = {"transfer": "At transfer", "wet slab": "Under the wet slab", "quasi_permanent": "Quasi-permanent"}
_ALIKE = 0.01  # m: between the levels of like strands


def pretensioned_types(design: ConcreteBasis, reinforcement: Reinforcement) -> tuple[PretensionedType, ...]:
    """Those with most strands first."""
    like: dict[Hashable, list[Prestressed]] = defaultdict(list)
    for bar in design.bars:
        if found := prestressed(design, bar, reinforcement):
            like[_likeness(found)].append(found)
    groups = sorted(like.values(), key=lambda own: -own[0].strands.areas.sum())
    return tuple(_type(design, reinforcement, f"Pattern {n}", own) for n, own in enumerate(groups, 1))


def _likeness(found: Prestressed) -> Hashable:
    strands, middle, concrete = found.strands, found.middle, found.beam.concrete
    sizes = np.r_[middle.cuts.levels[0], middle.e, np.sqrt(middle.cuts.area)]
    sleeves = tuple(np.sort(strands.sleeves.max(axis=1)).round(1))
    return (
        strands.steel,
        concrete.f_ck,
        concrete.f_ck_t,
        sleeves,
        tuple((sizes / _ALIKE).round()),
        found.beam.needs_stages,
    )


def _bounds(design: ConcreteBasis, found: Prestressed) -> list[Bound]:
    return [each for each in bounds_of(design, found) if each.sets is None or not found.beam.needs_stages]


def _pulls(found: Prestressed) -> Floats:
    """By place: the tension that loads cause in the soffit."""
    beam = found.beam
    loads = beam.ranges["frequent"].stresses[0] if "frequent" in beam.ranges else beam.wet_stresses
    return np.asarray(-loads[:, BOTTOM].min(axis=1) * (beam.bar.sections >= 0))


def _type(
    design: ConcreteBasis, reinforcement: Reinforcement, name: str, own: list[Prestressed]
) -> PretensionedType:
    found = max(own, key=lambda each: round(_pulls(each).max(), -3))
    beam, strands, bounds = found.beam, found.strands, _bounds(design, found)
    row = int((_pulls(found) * (found.late.released.area > 0.99 * found.late.released.area.max())).argmax())
    limits, links = Limits(found, bounds), end_links(design, beam.bar, reinforcement)
    assert links
    return PretensionedType(
        name=name,
        elements=tuple(guid for each in own for guid in each.beam.bar.elements),
        element=design.basis.model.members[beam.bar.members[row]].element,
        station=float(beam.cuts.x[row]),
        length=beam.length,
        is_modelled=any(each.source for each in strands_of(design, beam.bar, reinforcement)),
        needs_stages=beam.needs_stages,
        outline=design.basis.model.sections[beam.bar.sections[row]].outline,
        at=found.late.released.at[row],
        at_end=strands.at(np.zeros(1))[0] - beam.cuts.centres[row],
        diameters=strands.diameters,
        areas=strands.areas,
        debonded=strands.sleeves.max(axis=1),
        strength=strands.steel.f_pk,
        concrete_strength=beam.concrete.f_ck,
        transfer_strength=beam.concrete.f_ck_t,
        transmission_length=float(found.l_pt.min()),
        dispersion_length=found.l_disp,
        anchorage_length=float(found.l_bpd.min()),
        end_links=links,
        losses=_losses(found, row),
        creep=float(found.late.creep[row]),
        shrinkage=float(beam.shrinkage_strain[row]),
        magnel=limits.magnel(row),
        zone=limits.zone(),
        stresses=tuple(_stresses(design, found, bounds, row)),
    )


def _losses(found: Prestressed, row: int) -> Losses:
    late, steel, beam = found.late, found.strands.steel, found.beam
    creep = steel.modulus / beam.concrete.E_cm * late.creep[row] * late.lasting[row]
    parts = np.array([beam.shrinkage_strain[row] * steel.modulus, creep, 0.8 * late.relaxation[row]])
    later = (late.loss[row] * parts / parts.sum()).tolist()
    return Losses(steel.jacking, late.released.relaxation, float(late.released.elastic[row]), *later)


def _stresses(
    design: ConcreteBasis, found: Prestressed, bounds: Sequence[Bound], row: int
) -> Iterator[PhaseStresses]:
    for phase in sorted({each.phase for each in bounds}, key=[*_TITLES, "frequent", "characteristic"].index):
        own = [each for each in bounds if each.phase == phase]
        lowest, highest = (
            [sense * b.allowed + 0.0 for b in own if b.sense == sense] for sense in (TENSION, COMPRESSION)
        )
        if own[0].sets is not None:
            own = [
                each
                for sense in (TENSION, COMPRESSION)
                for each in extremes(design, found, phase, sense, 1.0, "")
            ]
        stresses = np.array([at_places(found, each, each.stresses)[row] for each in own])
        top, soffit = (
            (float(stresses[:, face].min()), float(stresses[:, face].max())) for face in (TOP, BOTTOM)
        )
        limits = max(lowest, default=None), min(highest, default=None)
        yield PhaseStresses(_TITLES.get(phase, phase.capitalize()), top, soffit, limits)
