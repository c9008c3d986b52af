"""What shear and torsion ask of a bar's links and of the steel along it."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.codes.en1992_shear import LEVER
from ifcbridge.design.concrete.arrangement_limits import SteelLimits, steel_limits
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.interface import Joint
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.forces import Prestress, prestress_at
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.design.concrete.shear_sections import ShearSections, shear_sections
from ifcbridge.design.concrete.truss import Truss
from ifcbridge.design.concrete.webs import webs_of
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.reinforcement import Reinforcement

WITHOUT_LINKS = 2 / LEVER  # the cot θ for which z cot θ / 2 is d


@dataclass(frozen=True, eq=False)
class LinkNeeds:
    """By place, over all ultimate loadings. Areas are per metre along the bar."""

    legs: Floats  # (n, 2): of all legs that run along y, and along z; with torsion and the least ratio
    wall: Floats  # of those, in each outer wall of the closed links round `limits.sections.webs.tubes`
    interface: Floats  # of the legs along z, those that must reach into the slab
    torsion_steel: Floats  # along the bar, in m²; the check of bending includes it
    struts: Floats  # their utilisation at its least; over 1, no links can do
    limits: SteelLimits  # spacings, and the least and greatest steel


def trusses_of(sections: ShearSections) -> list[Truss]:
    return [Truss(sections, sections.bar.forces[name]) for name in sections.design.situations()]


def link_needs(
    design: ConcreteBasis, bar: ConcreteBar, reinforcement: Reinforcement, placed: Placed | None = None
) -> LinkNeeds:
    """`reinforcement` has its strands. Without its main bars in `placed`, d is guessed and ρ_l is 0."""
    sections = shear_sections(design, bar, reinforcement, placed)
    trusses, joint = trusses_of(sections), Joint(sections)
    limits, least = steel_limits(sections, trusses), design.values.cot_theta[0]
    legs, others = limits.least_legs, np.zeros((4, len(bar.points)))
    for truss in trusses:
        shares = truss.needs_links / truss.thriftiest
        legs = np.maximum(legs, (truss.leg_need * shares[..., None]).max(axis=1))
        struts = truss.struts * truss.needs_links * (least + 1 / least) / 2
        by_set = truss.wall_need * shares, truss.torsion_pull / truss.f_yd, struts
        others = np.maximum(others, [joint.needs(truss), *(each.max(axis=1) for each in by_set)])
    return LinkNeeds(legs, others[1], others[0], others[2], others[3], limits)


def chord_demands(
    design: ConcreteBasis, bar: ConcreteBar, reinforcement: Reinforcement
) -> dict[str, tuple[Floats, Floats]]:
    """By ultimate situation, as (places, sets): the flattest cot θ that links are checked with, and the
    pull of torsion along the bar. Where the concrete alone is enough, cot θ gives the shift d of 6.2.2(5).
    """
    return _chord_demands(design, bar, prestress_at(design, bar, reinforcement))


@once
def _chord_demands(
    design: ConcreteBasis, bar: ConcreteBar, prestress: Prestress | None
) -> dict[str, tuple[Floats, Floats]]:
    return {
        truss.forces.situation: (
            np.where(truss.needs_links, truss.thriftiest, WITHOUT_LINKS),
            truss.torsion_pull,
        )
        for truss in trusses_of(ShearSections(design, bar, webs_of(design, bar), prestress, None))
    }
