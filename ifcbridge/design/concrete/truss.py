"""The truss of struts and links that carries a bar's shear and torsion: EN 1992-1-1 6.2 and 6.3."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.codes import en1992_shear as shear
from ifcbridge.codes import en1992_torsion as torsion
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.shear_sections import ShearSections
from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.model.concrete import Forces

N, SHEARS, T, MOMENTS = 0, [1, 2], 3, [5, 4]
NEGLIGIBLE = 0.05  # of the cracking torque
MOST_RELIEF = 0.5  # of the shear, by sloping chords
TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Truss:
    """Arrays are (places, sets), and then by way where they have a third axis."""

    sections: ShearSections
    forces: Forces
    with_torsion: bool = True

    @property
    def f_cd(self) -> float:
        return self.sections.design.f_cd(self.sections.bar.f_ck, self.forces.situation)

    @property
    def f_yd(self) -> float:
        return self.sections.design.f_yd(self.forces.situation)

    @property
    def nu(self) -> float:
        return float(shear.strength_reduction(f_ck=self.sections.bar.f_ck))

    @cached_property
    def V(self) -> Floats:
        """In the webs: without what sloping chords and strands carry. A round section has the resultant."""
        own, values = self.sections, self.forces.values
        whole = values[..., SHEARS]
        if own.prestress:
            whole[..., 1] += own.prestress.shear[:, None]
        left = np.maximum(
            np.abs(whole - values[..., MOMENTS] * own.tapers[:, None]), MOST_RELIEF * np.abs(whole)
        )
        left[..., 0] *= not own.is_held
        left[own.webs.is_round] = np.linalg.norm(left[own.webs.is_round], axis=2, keepdims=True) * [0, 1]
        return np.asarray(left)

    @cached_property
    def V_links(self) -> Floats:
        """Less near a direct support."""
        return self.V * self.sections.reliefs[:, None]

    @cached_property
    def T_Rd_c(self) -> Floats:
        own = self.sections
        f_ctd = own.design.f_ctd(own.bar.f_ck, self.forces.situation)
        return torsion.cracking_torque(A_k=own.webs.A_k, t_ef=own.webs.walls.min(axis=1), f_ctd=f_ctd)[
            :, None
        ]

    @cached_property
    def T(self) -> Floats:
        torques = np.abs(self.forces.values[..., T])
        counts = (torques > NEGLIGIBLE * self.T_Rd_c) & (self.with_torsion and not self.sections.is_held)
        return np.where(counts, torques, 0.0)

    @cached_property
    def flow(self) -> Floats:
        return torsion.shear_flow(T_Ed=self.T, A_k=self.sections.webs.A_k[:, None] + TINY)

    def on_tension_side(self, values: Floats) -> Floats:
        """From (places, ways, sides)."""
        return np.where(self.forces.values[..., MOMENTS] >= 0, values[:, None, :, 0], values[:, None, :, 1])

    @cached_property
    def d(self) -> Floats:
        return self.on_tension_side(self.sections.depths)

    @cached_property
    def z(self) -> Floats:
        return shear.LEVER * self.d

    @cached_property
    def b_w(self) -> Floats:
        return self.sections.webs.widths[:, None] + TINY

    @cached_property
    def rho_l(self) -> Floats:
        return np.minimum(
            self.on_tension_side(self.sections.chords) / (self.b_w * self.d), shear.GREATEST_RATIO
        )

    @cached_property
    def sigma_cp(self) -> Floats:
        own = self.sections
        pushes = own.prestress.force[:, None] if own.prestress else 0.0
        return np.asarray((pushes - self.forces.values[..., N]) / own.areas[:, None])

    @cached_property
    def sigma_cp_of_struts(self) -> Floats:
        """Strands are released before any slab is cast, so the web has their stress on the bare beam."""
        if not (own := self.sections).prestress:
            return self.sigma_cp
        of_strands = own.prestress_of_struts / own.webs.areas
        return np.asarray(of_strands[:, None] - self.forces.values[..., N] / own.areas[:, None])

    @cached_property
    def alpha_cw(self) -> Floats:
        """Compression helps the struts only in a prestressed member, but too much harms them in any."""
        factors = shear.chord_factor(sigma_cp=self.sigma_cp_of_struts, f_cd=self.f_cd) + TINY
        return factors if self.sections.prestress else np.minimum(factors, 1.0)

    @cached_property
    def V_Rd_c(self) -> Floats:
        own, pressure = self.sections, self.sigma_cp[..., None]
        stresses = limits.shear_stress_without_links(
            own.design,
            own.bar.f_ck,
            d=self.d,
            rho_l=self.rho_l,
            sigma_cp=pressure,
            situation=self.forces.situation,
        )
        crushing = shear.crushing_without_links(b_w=self.b_w, d=self.d, nu=self.nu, f_cd=self.f_cd)
        return np.minimum(stresses * self.b_w * self.d, crushing) + TINY

    @cached_property
    def unreinforced(self) -> Floats:
        """The utilisation of the concrete alone: (6.2) and (6.31)."""
        return np.asarray(_length(self.V / self.V_Rd_c) + self.T / (self.T_Rd_c + TINY))

    @cached_property
    def needs_links(self) -> Flags:
        return self.unreinforced > 1

    def V_Rd_max(self, cot_theta: Floats | float, nu_1: Floats | float | None = None) -> Floats:
        return shear.strut_resistance(
            b_w=self.b_w,
            z=self.z,
            nu=np.asarray(self.nu_1 if nu_1 is None else nu_1)[..., None],
            f_cd=self.f_cd,
            cot_theta=np.asarray(cot_theta)[..., None],
            alpha_cw=self.alpha_cw[..., None],
        )

    def T_Rd_max(self, cot_theta: Floats | float) -> Floats:
        """By the walls that run each way."""
        webs, alpha_cw = self.sections.webs, self.alpha_cw[..., None]
        return TINY + torsion.strut_torque(
            A_k=webs.A_k[:, None, None],
            t_ef=webs.walls[:, None],
            nu=self.nu,
            f_cd=self.f_cd,
            cot_theta=np.asarray(cot_theta)[..., None],
            alpha_cw=alpha_cw,
        )

    def _struts(self, nu_1: Floats | float) -> Floats:
        """Their utilisation at 45°, (6.29). A cell is taken wall by wall, as in EN 1992-2 6.3.2(104)."""
        by_shear = self.V / self.V_Rd_max(1.0, nu_1)
        by_torque = self.T[..., None] / self.T_Rd_max(1.0) if self.T.any() else np.zeros(2)
        by_wall = by_shear + by_torque
        solid = _length(by_shear) + np.maximum(by_torque[..., 0], by_torque[..., 1])
        return np.where(
            self.sections.webs.is_hollow[:, None], np.maximum(by_wall[..., 0], by_wall[..., 1]), solid
        )

    def _flattest(self, struts: Floats) -> Floats:
        least, greatest = self.sections.design.values.cot_theta
        return shear.flattest_strut(share=struts, least=least, greatest=greatest)

    @cached_property
    def _web(self) -> tuple[Floats, Floats, Floats]:
        """ν_1, f_ywd and the struts' utilisation. Links at a lower stress leave the struts stronger
        (6.2.3(3) note 2), which is used where they would crush, or where it saves links.
        """
        own, struts = self.sections, self._struts(self.nu)
        if (cot_theta := self._flattest(struts)).min() >= own.design.values.cot_theta[1]:
            return np.full(struts.shape, self.nu), np.full(struts.shape, self.f_yd), struts
        nu_1 = shear.eased_strength_reduction(f_ck=own.bar.f_ck)
        f_ywd, eased = min(shear.EASED * own.design.steel.strength, self.f_yd), self._struts(nu_1)
        helps = (struts > 1) | (self._flattest(eased) * f_ywd > cot_theta * self.f_yd)
        return (
            np.where(helps, nu_1, self.nu),
            np.where(helps, f_ywd, self.f_yd),
            np.where(helps, eased, struts),
        )

    @property
    def nu_1(self) -> Floats:
        return self._web[0]

    @property
    def f_ywd(self) -> Floats:
        return self._web[1]

    @property
    def struts(self) -> Floats:
        return self._web[2]

    @cached_property
    def thriftiest(self) -> Floats:
        """The cot θ of least steel: flat struts save links, but in torsion they cost long bars."""
        ratios = _length(self.V) / (self.flow * self.sections.webs.u_k[:, None] + TINY)
        return np.clip(
            np.sqrt(1 + ratios), self.sections.design.values.cot_theta[0], self._flattest(self.struts)
        )

    @cached_property
    def wall_need(self) -> Floats:
        """A_sw / s in each wall of the tube, with cot θ = 1."""
        return self.flow / self.f_ywd

    @cached_property
    def leg_need(self) -> Floats:
        """A_sw / s of all legs that run each way, with cot θ = 1."""
        webs = self.sections.webs
        each = shear.link_resistance(
            a_sw=webs.efficiencies[:, None], z=self.z, f_ywd=self.f_ywd[..., None], cot_theta=1.0
        )
        return self.V_links / each + self.sections.wall_counts[:, None] * self.wall_need[..., None]

    @cached_property
    def links(self) -> Floats:
        """The utilisation of the placed links with cot θ = 1, which is the cot θ that they need."""
        by_way = self.leg_need / (self.sections.legs[:, None] + TINY)
        found = np.maximum(by_way[..., 0], by_way[..., 1])
        return (
            np.maximum(found, self.wall_need / (self.sections.wall_legs[:, None] + TINY))
            if self.T.any()
            else found
        )

    @cached_property
    def balanced(self) -> Floats:
        """The cot θ at which the placed links and the struts are used alike, if the chords allow it."""
        squares = 2 * self.links / (self.struts + TINY) - 1
        return np.clip(np.sqrt(squares.clip(0)), self.sections.design.values.cot_theta[0], self.thriftiest)

    @cached_property
    def reinforced(self) -> Floats:
        """The utilisation of the truss with the placed links."""
        cot_theta = self.balanced
        return np.maximum(self.links / cot_theta, self.struts * (cot_theta + 1 / cot_theta) / 2)

    @property
    def torsion_pull(self) -> Floats:
        """Along the member, where torsion needs steel."""
        webs = self.sections.webs
        pulls = torsion.longitudinal_force(
            T_Ed=self.T, A_k=webs.A_k[:, None] + TINY, u_k=webs.u_k[:, None], cot_theta=self.thriftiest
        )
        return pulls * self.needs_links


def _length(by_way: Floats) -> Floats:
    return np.asarray(np.sqrt(by_way[..., 0] ** 2 + by_way[..., 1] ** 2))
