"""A pretensioned beam before any strand is in it: its sections, and the stresses that loads cause.

Compression is positive. Stresses are known at four corners: two at the soffit, then two at the top.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import shapely

from ifcbridge.codes import en1992_time as time
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.choice import OVERHANG, has_one_span
from ifcbridge.design.concrete.prestress.materials import BeamConcrete, concrete_of
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.design.concrete.prestress.weights import moments, wet_slab
from ifcbridge.geometry.arrays import Floats, Ints, cross, unit
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.sections.section import Section
from ifcbridge.units import GRAVITY

SERVICE = ("characteristic", "frequent", "quasi_permanent")
N, MY, MZ = 0, 4, 5
BOTTOM, TOP = slice(0, 2), slice(2, 4)
_CORNERS = np.array([(-0.1, -1), (0.1, -1), (-0.1, 1), (0.1, 1)])  # each lies furthest in its direction
BUILT_IN = 0.15  # of the moment on the bare beam: a lasting moment at a support that makes it continuous
SLAB_CAST = 90.0  # days: the beam's age. The older it is, the more the slab outshrinks it
AGEING = 0.8  # χ, as in (5.46)
_PIECES = 400  # that a beam's own weight is cut into


@dataclass(frozen=True, eq=False)
class Cuts:
    """Sections of the bare beam. Levels are from each one's centroid."""

    x: Floats  # (n,): from the start of the concrete
    centres: Floats  # (n, 2): y and z of the centroid in the beam's axes
    area: Floats
    i_y: Floats
    i_z: Floats
    i_yz: Floats
    h_0: Floats
    corners: Floats  # (n, 4, 2)
    own: Floats  # the moment of its weight, when it lies on its ends

    def at(self, x: Floats) -> "Cuts":
        return Cuts(*(between(x, self.x, getattr(self, each.name)) for each in fields(self)))

    @cached_property
    def levels(self) -> Floats:
        """(n, 2): of the soffit and the top."""
        return self.corners[..., 1].reshape(-1, 2, 2).mean(axis=2)

    @cached_property
    def v(self) -> Floats:
        """(n, 4): a corner's stress is M v / I_y. It is the corner's level in a symmetrical section."""
        return self.i_y[:, None] * self.stresses(0.0, 1.0, 0.0)

    @cached_property
    def sideways(self) -> Floats:
        """(n, 4): the stress under a unit Mz."""
        return self.stresses(0.0, 0.0, 1.0)

    def stresses(
        self, thrust: Floats | float, M_y: Floats | float, M_z: Floats | float, whole: "Whole | None" = None
    ) -> Floats:
        """(..., n, 4) from (..., n) forces about its centroid, on the bare section or on the `whole` one."""
        area, level, i_y = (
            (whole.area, whole.level, whole.i_y) if whole else (self.area, 0 * self.x, self.i_y)
        )
        M_y, stiffness = M_y - thrust * level, i_y * self.i_z - self.i_yz**2
        up, across = (M_y * self.i_z - M_z * self.i_yz) / stiffness, (M_z * i_y - M_y * self.i_yz) / stiffness
        y, z = self.corners[..., 0], self.corners[..., 1] - level[:, None]
        return (thrust / area)[..., None] + up[..., None] * z + across[..., None] * y

    def at_level(self, stresses: Floats, z: Floats) -> Floats:
        """(n, 2): on the two sides, at a level of each cut."""
        share = ((z - self.levels[:, 0]) / np.ptp(self.levels, axis=1))[:, None]
        return stresses[:, BOTTOM] * (1 - share) + stresses[:, TOP] * share


@dataclass(frozen=True, eq=False)
class Whole:
    """The beam with its slab, in the beam's concrete. Where no slab lies it is the bare beam."""

    area: Floats
    level: Floats  # of its centroid
    i_y: Floats
    slab_area: Floats
    slab_level: Floats
    slab_thickness: Floats


@dataclass(frozen=True, eq=False)
class Range:
    """The least and the greatest stress that the loads of a situation cause, as (2, n, 4)."""

    stresses: Floats  # with differential shrinkage where it is adverse
    sets: Ints


@dataclass(frozen=True, eq=False)
class Beam:
    bar: ConcreteBar
    concrete: BeamConcrete
    origin: Floats  # where x is 0
    axes: Floats
    length: float
    cuts: Cuts  # at the bar's places
    whole: Whole
    wet: Floats  # the moment of its weight and the wet slab's, on its bearings
    shrinkage: Floats  # (n, 4): the stresses of the slab's shrinking more than the beam
    fixity: Floats  # the lasting moment that continuity adds; 0 in a simply supported beam
    needs_stages: bool

    def later_forces(self, situation: str) -> Floats:
        """(n, sets, 3): the thrust, My and Mz that the finished section carries."""
        forces = self.bar.forces[situation].values[..., [N, MY, MZ]].astype(float) * [-1, 1, 1]
        forces[..., 1] -= (self.wet + self.fixity)[:, None]
        return forces

    @cached_property
    def wet_stresses(self) -> Floats:
        return self.cuts.stresses(0.0, self.wet, 0.0)

    @cached_property
    def ranges(self) -> dict[str, Range]:
        found, shrunk = {}, np.stack([self.shrinkage.clip(None, 0), self.shrinkage.clip(0)])
        for situation in (name for name in SERVICE if name in self.bar.forces):
            thrust, M_y, M_z = self.later_forces(situation).T
            later = self.cuts.stresses(thrust, M_y, M_z, self.whole)
            sets = np.stack([later.argmin(axis=0), later.argmax(axis=0)])
            found[situation] = Range(np.take_along_axis(later, sets, 0) + self.wet_stresses + shrunk, sets)
        return found

    @cached_property
    def creep(self) -> Floats:
        c = self.concrete
        return time.creep_coefficient(f_ck=np.array(c.f_ck), RH=c.humidity, h_0=self.cuts.h_0, t_0=c.age)

    @cached_property
    def shrinkage_strain(self) -> Floats:
        return time.shrinkage_strain(
            f_ck=np.array(self.concrete.f_ck), RH=self.concrete.humidity, h_0=self.cuts.h_0
        )

    @property
    def middle(self) -> int:
        return int(np.abs(self.cuts.x - self.length / 2).argmin())

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T


def between(x: Floats, known: Floats, values: Floats) -> Floats:
    """Values of any shape at `x`, straight between those at the ascending `known` and level beyond."""
    after = np.searchsorted(known, x).clip(1, len(known) - 1)
    share = ((x - known[after - 1]) / np.maximum(known[after] - known[after - 1], 1e-9)).clip(0, 1)
    share = share.reshape(-1, *[1] * (values.ndim - 1))
    return values[after - 1] * (1 - share) + values[after] * share


@once
def beam_of(design: ConcreteBasis, bar: ConcreteBar) -> Beam:
    origin, axes, length = _frame(bar)
    local, concrete = (bar.points - origin) @ axes.T, concrete_of(design, bar)
    x = np.maximum.accumulate(local[:, 0])
    sizes, corners = _sections(design, bar)
    at = (np.arange(_PIECES) + 0.5) * length / _PIECES
    weights = np.interp(at, x, sizes[0]) * bar.concrete.density * GRAVITY * length / _PIECES
    area, i_y, i_z, i_yz, h_0 = sizes
    cuts = Cuts(x, local[:, 1:], area, i_y, i_z, i_yz, h_0, corners, moments(x, at, weights, (0, length)))
    whole, supports = _whole(bar, cuts), _bearings(bar, x)
    points, slab = wet_slab(design, bar)
    wet = moments(x, np.r_[at, (points - origin) @ axes[0]], np.r_[weights, slab], supports or (0, length))
    fixity = _fixity(bar, cuts, whole, wet, supports) if supports else 0 * x
    shrinkage = _differential_shrinkage(bar, concrete, cuts, whole)
    needs_stages = not supports or bool(fixity.any())
    wet = wet if supports else 0 * x
    return Beam(bar, concrete, origin, axes, length, cuts, whole, wet, shrinkage, fixity, needs_stages)


def _frame(bar: ConcreteBar) -> tuple[Floats, Floats, float]:
    """Along its middle, which a camber or an end block does not turn. A skew end is taken at its mean."""
    along, up = unit(np.median(bar.axes[:, 0], axis=0)), np.median(bar.axes[:, 2], axis=0)
    left = unit(cross(up, along))
    axes, middle = np.array([along, left, cross(along, left)]), bar.points[len(bar.points) // 2]
    start, end = (bar.points[[0, -1]] - middle) @ along
    return middle + start * along, axes, float(end - start)


def _sections(design: ConcreteBasis, bar: ConcreteBar) -> tuple[Floats, Floats]:
    """(5, n) sizes and (n, 4, 2) corners."""
    rows = np.flatnonzero(bar.sections >= 0)
    indices, which = np.unique(bar.sections[rows], return_inverse=True)
    sections = [design.basis.model.sections[index] for index in indices]
    sizes = np.array([(s.area, s.i_y, s.i_z, s.i_yz, 2 * s.area / s.outline.length) for s in sections])
    corners, every = (
        np.array([_corners(each) for each in sections]),
        np.arange(len(bar.sections), dtype=float),
    )
    return between(every, every[rows], sizes[which]).T, between(every, every[rows], corners[which])


def _corners(section: Section) -> Floats:
    points = shapely.get_coordinates(section.outline)
    return np.asarray(points[(points @ _CORNERS.T).argmax(axis=0)])


def _whole(bar: ConcreteBar, cuts: Cuts) -> Whole:
    if (slab := bar.slab) is None:
        none = np.zeros(len(cuts.x))
        return Whole(cuts.area, none, cuts.i_y, none, none, none)
    added = (
        slab.acts * slab.widths.sum(axis=1) * slab.thickness * slab.concrete.modulus / bar.concrete.modulus
    )
    area = cuts.area + added
    level = added * slab.level / area
    i_y = cuts.i_y + cuts.area * level**2 + added * (slab.thickness**2 / 12 + (slab.level - level) ** 2)
    return Whole(area, level, i_y, added, slab.level, slab.thickness)


def _bearings(bar: ConcreteBar, x: Floats) -> tuple[float, float] | None:
    if not has_one_span(bar):
        return None
    length = bar.stations[-1]
    first, last = (bar.carried_at[np.abs(bar.carried_at - end) <= OVERHANG * length] for end in (0, length))
    return float(np.interp(first.min(), bar.stations, x)), float(np.interp(last.max(), bar.stations, x))


def _fixity(bar: ConcreteBar, cuts: Cuts, whole: Whole, wet: Floats, supports: tuple[float, float]) -> Floats:
    if "quasi_permanent" not in bar.forces:
        return 0 * wet
    lasting = bar.forces["quasi_permanent"].values.mean(axis=1, dtype=float)
    ends = np.interp(supports, cuts.x, lasting[:, MY] + lasting[:, N] * whole.level - wet)
    return np.interp(cuts.x, supports, ends) if np.abs(ends).max() > BUILT_IN * wet.max() else 0 * wet


def _differential_shrinkage(bar: ConcreteBar, concrete: BeamConcrete, cuts: Cuts, whole: Whole) -> Floats:
    """The force that would hold the slab to the beam's length, eased by creep, acts on the whole section."""
    if bar.slab is None:
        return np.zeros((len(cuts.x), 4))
    f_slab, f_beam = np.array(bar.slab.concrete.strength or concrete.f_ck), np.array(concrete.f_ck)
    RH, h_0 = concrete.humidity, np.full(1, np.median(bar.slab.thickness[bar.slab.acts]))
    past, final = (
        time.shrinkage_strain(f_ck=f_beam, RH=RH, h_0=cuts.h_0, t=t) for t in (SLAB_CAST, time.CENTURY)
    )
    strain = np.maximum(time.shrinkage_strain(f_ck=f_slab, RH=RH, h_0=h_0) - (final - past), 0)
    creep = time.creep_coefficient(f_ck=f_slab, RH=RH, h_0=h_0, t_0=28.0)
    force = strain * concrete.E_cm * whole.slab_area / (1 + AGEING * creep)
    return cuts.stresses(force, force * whole.slab_level, 0.0, whole)
