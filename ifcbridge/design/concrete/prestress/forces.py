"""The prestress of a beam, for its ultimate checks."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.beam import beam_of
from ifcbridge.design.concrete.prestress.choice import is_pretensioned, strands_of
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.design.concrete.prestress.materials import steel_of
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.design.concrete.prestress.strands import as_placed
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.reinforcement import Reinforcement, StrandSet

_STEP = 0.02  # m: over which a slope is measured


@dataclass(frozen=True, eq=False)
class Prestress:
    """By place and strand, in the bar's axes from its own centroid."""

    at: Floats  # (n, s, 2): y and z
    areas: Floats  # (s,)
    diameters: Floats  # (s,)
    stresses: Floats  # (n, s): mean, after all losses; less within l_pt2 of its end, and 0 in a sleeve
    developed: Floats  # (n, s): the share of f_pd that it can anchor
    slopes: Floats  # (n, s): dz / dx
    transmitted: Floats  # (n,): α_l, which `stresses` already include
    f_p01k: float
    f_pd: float
    modulus: float

    @property
    def force(self) -> Floats:
        """Compression is positive."""
        return self.stresses @ self.areas

    @property
    def moment(self) -> Floats:
        """The My that it adds; strands below the centroid hog."""
        return (self.stresses * self.at[..., 1]) @ self.areas

    @property
    def shear(self) -> Floats:
        """The Vz that sloping strands add."""
        return (self.stresses * self.slopes) @ self.areas


def prestress_at(
    design: ConcreteBasis, bar: ConcreteMember, reinforcement: Reinforcement
) -> Prestress | None:
    found = prestressed(design, bar, reinforcement)
    return _prestress(design, found) if found else None


@once
def _prestress(_: ConcreteBasis, found: Prestressed) -> Prestress:
    return prestress_of(found)


def prestress_of(found: Prestressed) -> Prestress:
    strands, late, x = found.strands, found.late, found.beam.cuts.x
    steel, released = strands.steel, late.released
    return Prestress(
        at=released.at,
        areas=strands.areas,
        diameters=strands.diameters,
        stresses=late.stress[:, None] * released.shares,
        developed=found.anchored / steel.f_pd,
        slopes=(strands.at(x + _STEP / 2) - strands.at(x - _STEP / 2))[..., 1] / _STEP,
        transmitted=np.minimum(released.area / strands.areas.sum(), 1),
        f_p01k=steel.f_p01k,
        f_pd=steel.f_pd,
        modulus=steel.modulus,
    )


def prestressed(
    design: ConcreteBasis, bar: ConcreteMember, reinforcement: Reinforcement
) -> Prestressed | None:
    """A pretensioned beam with the strands that lie in it; None for any other member."""
    sets = strands_of(design, bar, reinforcement)
    if sets and isinstance(bar, ConcreteBar) and is_pretensioned(design, bar, reinforcement):
        return _prestressed(design, bar, *sets)
    return None


@once
def _prestressed(design: ConcreteBasis, bar: ConcreteBar, *sets: StrandSet) -> Prestressed:
    beam = beam_of(design, bar)
    return Prestressed(beam, as_placed(beam, steel_of(design, bar, sets), sets))
