"""The links that keep the end of a beam from splitting as its prestress spreads over its depth."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.forces import prestressed
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.model.concrete import ConcreteMember
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.sections.layers import layers_of
from ifcbridge.units import MPA

LINK_STRESS = 300 * MPA  # up to which no crack width need be found: EN 1992-1-1 8.10.3(4)
GAMMA_P = 1.2  # for local effects: 2.4.2.2(3)
LEVER = 0.5  # of the dispersion length, between the tie at the end and the strut further in
_LAYERS = 60


@dataclass(frozen=True)
class EndZone:
    """A horizontal cut through it carries the moment that the strands and the stresses beyond it leave."""

    force: float  # of the strands that are bonded at the end
    moment: float
    level: float  # of that cut, in the beam's axes
    l_disp: float

    @property
    def length(self) -> float:
        return LEVER * self.l_disp

    @property
    def tie(self) -> float:
        return GAMMA_P * self.moment / self.length

    @property
    def area(self) -> float:
        return self.tie / LINK_STRESS


def end_links(
    design: ConcreteBasis, bar: ConcreteMember, reinforcement: Reinforcement
) -> tuple[float, float] | None:
    """The area of upright legs that each end needs, and the length from the end that they must lie in."""
    if not (found := prestressed(design, bar, reinforcement)):
        return None
    zones = [end_zone(design, found, end) for end in (0, -1)]
    return max(zone.area for zone in zones), zones[0].length


def end_zone(design: ConcreteBasis, found: Prestressed, end: int) -> EndZone:
    """`end` is 0 or -1."""
    beam, strands, l_disp = found.beam, found.strands, found.l_disp
    section = design.basis.model.sections[beam.bar.sections[end]]
    x = np.array([(0, beam.length)[end]])
    z = strands.at(x)[0, :, 1] - beam.cuts.centres[end, 1]
    forces = strands.areas * found.middle.stress * (strands.embedded(np.abs(x - l_disp / 2))[0] > 0)
    layers = layers_of(section.outline, (0, 1))
    levels = np.linspace(layers.levels[0], layers.levels[-1], _LAYERS + 1)
    areas, middles = np.diff(layers.below(levels)[0]), (levels[1:] + levels[:-1]) / 2
    stresses = forces.sum() / section.area + forces @ z * middles / section.i_y
    spread, applied = ((levels[:, None] - at).clip(0) for at in (middles, z))
    moments = np.abs(applied @ forces - spread @ (stresses * areas))
    cut = int(moments.argmax())
    return EndZone(float(forces.sum()), float(moments[cut]), levels[cut] + beam.cuts.centres[end, 1], l_disp)
