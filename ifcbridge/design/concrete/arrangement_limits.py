"""The least and greatest steel of a bar, and the spacings of its links, by place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.codes import en1992_detailing as rules
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import f_ctm
from ifcbridge.design.concrete.durability import is_bored
from ifcbridge.design.concrete.shear_sections import ShearSections
from ifcbridge.design.concrete.truss import N, Truss
from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.sections.layers import layers_of
from ifcbridge.sections.section import Section

MY = 4
STRETCHED = 0.1  # of the cracking moment: a smaller ultimate moment leaves a face without a minimum


@dataclass(frozen=True, eq=False)
class SteelLimits:
    """A second axis is the bottom and the top face, or the two ways of shear."""

    sections: ShearSections
    needs_links: Flags  # by calculation, for the way that asks more
    is_twisted: Flags  # enough to need steel for it

    @property
    def is_beam(self) -> bool:
        return self.sections.bar.kind == "beam"

    @cached_property
    def is_bored(self) -> bool:
        own = self.sections
        return own.bar.kind == "pile" and is_bored(own.design.basis.model, int(own.bar.members[0]))

    @cached_property
    def pushes(self) -> Floats:
        """The greatest ultimate compression."""
        forces = self.sections.bar.forces
        found = [-forces[name].values[..., N].min(axis=1) for name in self.sections.design.situations()]
        return np.max([np.zeros(len(self.needs_links)), *found], axis=0)

    @cached_property
    def least(self) -> Floats:
        """Of all the bars along a column or a pile."""
        design, areas = self.sections.design, self.sections.webs.areas
        if self.is_beam:
            return np.zeros(len(areas))
        if self.is_bored:
            return rules.least_pile_steel(A_c=areas)
        return limits.least_column_steel(design, A_c=areas, N_Ed=self.pushes)

    @cached_property
    def greatest(self) -> Floats:
        """Of all the bars along it, with two that lap counted as one."""
        design, areas = self.sections.design, self.sections.webs.areas
        if self.is_beam:
            return design.values.greatest_steel_ratio * areas
        return limits.greatest_column_steel(design, self.sections.bar.f_ck, A_c=areas)

    @cached_property
    def zones(self) -> Floats:
        """(n, 2, 4): of a beam's part in tension as it cracks, A_ct, its depth, W, and the whole depth."""
        own, slab = self.sections, self.sections.bar.slab
        halves = {section: _halves(section) for section in set(own.webs.sections)}
        below, area, inertia = np.array([halves[section] for section in own.webs.sections]).T
        bottom, top = own.webs.outer[:, :, 1].T
        rise, whole_top = np.zeros(len(area)), top
        if slab:
            added = own.areas - own.webs.areas
            rise = added * slab.level / own.areas
            inertia = inertia + area * rise**2 + added * (slab.thickness**2 / 12 + (slab.level - rise) ** 2)
            below = np.minimum(below + rise * own.webs.widths[:, 1], area)
            whole_top = np.where(slab.acts, np.maximum(top, slab.level + slab.thickness / 2), top)
        reaches = np.column_stack([rise - bottom, whole_top - rise])
        columns = np.column_stack([below, area - below]), reaches, inertia[:, None] / reaches
        return np.stack([*columns, np.column_stack([whole_top - bottom] * 2)], axis=2)

    @cached_property
    def is_stretched(self) -> Flags:
        """The faces of a beam that bending pulls. A slab in tension has its own least steel."""
        own = self.sections
        ultimate = [own.bar.forces[name].values[..., MY] for name in own.design.situations()]
        moments = np.concatenate([np.zeros((len(own.areas), 1)), *ultimate], axis=1)
        by_face = np.column_stack([moments.max(axis=1), -moments.min(axis=1)])
        found = (by_face > STRETCHED * f_ctm(own.bar.f_ck) * self.zones[..., 2]) & self.is_beam
        found[own.with_slab, 1] = False
        return np.asarray(found)

    @cached_property
    def against_brittleness(self) -> Floats:
        own, (A_ct, reaches, W, h) = self.sections, np.moveaxis(self.zones, 2, 0)
        b_t, d = A_ct / reaches, own.depths[:, 1]
        return (
            limits.least_tension_steel(own.design, own.bar.f_ck, b_t=b_t, d=d, h=h, W=W) * self.is_stretched
        )

    @cached_property
    def against_cracks(self) -> Floats:
        """A pretensioned beam is kept from cracking: 7.3.2(4)."""
        own, A_ct, h = self.sections, self.zones[..., 0], self.zones[..., 3]
        areas = limits.crack_control_steel(own.design, own.bar.f_ck, A_ct=A_ct, h=h, k_c=self.k_c[:, None])
        return areas * self.is_stretched * (own.prestress is None)

    @cached_property
    def k_c(self) -> Floats:
        """Under the greatest characteristic pull. A flange in tension takes more than a web, by (7.3)."""
        own, zones = self.sections, self.zones
        forces = own.bar.forces.get("characteristic")
        sigma_c = -forces.values[..., N].max(axis=1) / own.areas if forces else np.zeros(len(own.areas))
        of_web = rules.stress_distribution_factor(
            sigma_c=sigma_c, h=zones[:, 0, 3], f_ct_eff=f_ctm(own.bar.f_ck)
        )
        flanges = (1 - own.webs.widths[:, 1:] * zones[..., 1] / zones[..., 0].clip(1e-9)).clip(0, 1)
        return np.asarray(
            of_web + (flanges * self.is_stretched).max(axis=1) * (rules.FLANGE - of_web).clip(0)
        )

    @property
    def by_face(self) -> Floats:
        """The least steel between each face of a beam and its centroid; strands count."""
        return np.maximum(self.against_brittleness, self.against_cracks)

    @cached_property
    def least_legs(self) -> Floats:
        """A_sw / s, which only a beam has, along z."""
        own = self.sections
        areas = limits.least_link_ratio(own.design, own.bar.f_ck) * own.webs.widths
        return np.asarray(areas * [0, 1] if self.is_beam else np.zeros_like(areas))

    @cached_property
    def depths(self) -> Floats:
        return np.asarray(self.sections.depths[:, 1].max(axis=1))

    @cached_property
    def leg_spacings(self) -> Floats:
        """Of a beam's upright legs, across it."""
        return (
            limits.leg_spacing(self.sections.design, self.depths)
            if self.is_beam
            else np.full(len(self.depths), np.inf)
        )

    def link_spacings(self, diameters: Floats | float) -> Floats:
        """With the thinnest of the main bars, which matters in a column or a pile."""
        design, webs = self.sections.design, self.sections.webs
        for_shear = limits.link_spacing(design, self.sections.depths.max(axis=2))
        side = webs.sizes.min(axis=1)
        # 9.2.3(3), with the outer perimeter of the tube.
        for_torsion = np.where(
            self.is_twisted, np.minimum((webs.u_k + 4 * webs.walls.mean(axis=1)) / 8, side), np.inf
        )
        if self.is_beam:
            return np.minimum(for_shear[:, 1], for_torsion)
        for_bars = limits.column_link_spacing(design, diameter=diameters, side=side)
        for_bars = for_bars * np.where(self.is_near_joint, rules.NEAR_JOINTS, 1.0)
        return np.min([for_bars, *np.where(self.needs_links, for_shear, np.inf).T, for_torsion], axis=0)

    @cached_property
    def is_near_joint(self) -> Flags:
        """Within its larger side of a beam or a slab that a column is joined to: 9.5.3(4)."""
        design, bar = self.sections.design, self.sections.bar
        found, reach = np.zeros(len(bar.points), bool), self.sections.webs.sizes.max(axis=1)
        for other in design.joined(bar) if bar.kind == "column" else ():
            if other.kind in ("beam", "slab"):
                level = other.points[
                    np.linalg.norm(other.points[:, :2] - bar.solid.centroid[:2], axis=1).argmin(), 2
                ]
                heights = bar.points[:, 2].clip(*bar.solid.bounds[:, 2])
                found |= np.abs(heights - np.clip(level, *bar.solid.bounds[:, 2])) <= reach
        return found


def steel_limits(sections: ShearSections, trusses: list[Truss]) -> SteelLimits:
    count = len(sections.bar.points)
    needs_links, is_twisted = np.zeros((count, 2), bool), np.zeros(count, bool)
    for truss in trusses:
        shares = truss.V / truss.V_Rd_c
        needs_links |= (truss.needs_links[..., None] & (shares >= shares[..., ::-1])).any(axis=1)
        is_twisted |= (truss.needs_links & (truss.T > 0)).any(axis=1)
    return SteelLimits(sections, needs_links, is_twisted)


def _halves(section: Section) -> tuple[float, float, float]:
    return float(layers_of(section.outline, (0, 1)).below(0.0)[0]), section.area, section.i_y
