"""Cages for all beams, columns and piles, type by type."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.choice import why_left_out
from ifcbridge.design.concrete.shear_sections import KINDS
from ifcbridge.detailing.cages.cage import Cage, cages_of
from ifcbridge.detailing.cages.choice import Setting
from ifcbridge.detailing.cages.course import course_of
from ifcbridge.detailing.cages.joints import Joints
from ifcbridge.detailing.cages.shortfalls import NO_ROOM
from ifcbridge.detailing.cages.sites import Site
from ifcbridge.detailing.types import Posed, by_demand, families_of, named
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.reinforcement import Reinforcement

SAME_FORCES = 1e-3
NOMINAL = 0.002  # of the section: steel at a face that any cage has, and below which demands are alike


def cages(design: ConcreteBasis, members: Sequence[ConcreteMember], steel: Reinforcement) -> Reinforcement:
    bars = [
        member
        for member in members
        if isinstance(member, ConcreteBar)
        and member.kind in KINDS
        and not why_left_out(design, member, steel)
    ]
    joints, shortfalls, found = Joints(design), dict[str, str](), list[Cage]()
    slabs = {guid for bar in bars if bar.slab for other in design.joined(bar) for guid in other.elements}
    placed = Placed(design, [each for each in steel.bars if each.host in slabs])
    for family in families_of(bars, lambda bar: joints.marks(bar, steel)):
        first = family[0].bar
        if course := course_of(first):
            found.extend(
                _of_family(Setting(design, first, course, joints.ends(first), steel), family, placed)
            )
        else:
            shortfalls |= {guid: NO_ROOM for posed in family for guid in posed.bar.elements}
    shortfalls |= {
        guid: cage.shortfall for cage in found if cage.shortfall for guid in cage.site.bar.elements
    }
    types: dict[object, list[ConcreteBar]] = {}
    for cage in found:
        types.setdefault(cage.batches, []).append(cage.site.bar)
    sets = tuple(each for cage in found for each in cage.bar_sets())
    names = {each.guid: each.name for each in design.basis.study.bridge.elements}
    return Reinforcement(sets, types=named(types.values(), names), shortfalls=shortfalls)


def _of_family(setting: Setting, family: list[Posed], slabs: Placed) -> Iterator[Cage]:
    twins: dict[Site, list[Posed]] = {}
    for posed in family:
        site = next((site for site in twins if _is_twin(site.posed, posed)), None)
        twins.setdefault(
            site or Site(setting.design, posed, setting.course, setting.steel, slabs), []
        ).append(posed)
    sites = list(twins)
    least = NOMINAL * setting.course.outline.area
    demands = [max(float(site.face_areas.max(initial=0)), least) for site in sites]
    # Strands have already been chosen by demand, and like beams have the same ones.
    groups = (
        by_demand(demands)
        if setting.strands.is_empty
        else [np.argsort(demands, kind="stable")[::-1].tolist()]
    )
    for group in groups:
        for cage in cages_of(setting, [sites[index] for index in group]):
            yield from (replace(cage, site=cage.site.at(posed)) for posed in twins[cage.site])


def _is_twin(one: Posed, other: Posed) -> bool:
    """Both stand alone, alike under like forces, as the panels of a wall do: one design serves both."""
    a, b = one.bar, other.bar
    if a.joined or b.joined or a.axes.shape != b.axes.shape:
        return False
    pairs = [(a.axes @ one.turn.T, b.axes @ other.turn.T), (a.buckling_lengths, b.buckling_lengths)]
    for name, forces in a.forces.items():
        pairs.append((np.sort(forces.values, axis=1), np.sort(b.forces[name].values, axis=1)))
    return all(np.abs(own - theirs).max() <= SAME_FORCES * np.abs(own).max() for own, theirs in pairs)
