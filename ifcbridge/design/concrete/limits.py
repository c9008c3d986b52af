"""The clauses that detailers and checks share, with the project's national values and bar steel put in.

Arguments may be arrays. For a plate, a width of 1 gives an area per metre.
"""

import numpy as np

from ifcbridge.codes import en1992_cover as cover
from ifcbridge.codes import en1992_detailing as rules
from ifcbridge.codes import en1992_shear as shear
from ifcbridge.codes.en1992_shear import Value
from ifcbridge.design.concrete.basis import ConcreteBasis, f_ctm
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteMember
from ifcbridge.units import MM, MPA

SPANISH_COMPRESSION = 400 * MPA  # the most that a column's bars count for in its limits


def is_spanish(design: ConcreteBasis) -> bool:
    return design.values.least_steel_form == "spanish"


def bar_cover(design: ConcreteBasis, member: ConcreteMember, diameter: float) -> float:
    """c_nom of one bar: the member's, or more for the bond of a thick one."""
    c_min_b = cover.bond_cover(diameter=diameter, d_g=design.project.concrete.aggregate_mm * MM)
    own = member.durability
    return max(own.cover, cover.nominal_cover(c_min_b=c_min_b, c_min_dur=0.0, delta_c_dev=own.allowance))


def strand_cover(design: ConcreteBasis, member: ConcreteMember, diameter: float) -> float:
    own, values = member.durability, design.values
    c_min_dur = own.least_cover + values.strand_extra_cover_mm * MM
    c_min_b = values.strand_cover_diameters * diameter
    return max(
        own.cover, cover.nominal_cover(c_min_b=c_min_b, c_min_dur=c_min_dur, delta_c_dev=own.allowance)
    )


def clear_spacing(design: ConcreteBasis, diameter: Value) -> Floats:
    values, d_g = design.values, design.project.concrete.aggregate_mm * MM
    return rules.clear_spacing(
        diameter=diameter, d_g=d_g, factor=values.aggregate_gap_factor, k_2=values.aggregate_gap_mm * MM
    )


def shear_stress_without_links(
    design: ConcreteBasis, f_ck: float, *, d: Value, rho_l: Value, sigma_cp: Value, situation: str = "uls"
) -> Floats:
    """V_Rd,c over b_w d; σ_cp is positive in compression."""
    values = design.values
    return shear.concrete_shear_stress(
        f_ck=f_ck,
        f_cd=design.f_cd(f_ck, situation),
        d=d,
        rho_l=rho_l,
        sigma_cp=sigma_cp,
        C_Rd_c=values.shear_factor / design.gamma_c(situation),
        k_1=values.shear_axial_factor,
        v_min=shear.least_shear_stress(f_ck=f_ck, d=d, factor=values.least_shear_factor),
    )


def least_tension_steel(
    design: ConcreteBasis, f_ck: float, *, b_t: Value, d: Value, h: Value, W: Value | None = None
) -> Floats:
    """Against brittle failure, 9.2.1.1(1). W is the modulus of the face in tension, if not a rectangle's."""
    if is_spanish(design):
        W = b_t * h**2 / 6 if W is None else W
        return rules.cracking_moment_steel(W=W, h=h, f_ctm=f_ctm(f_ck), f_yd=design.f_yd())
    return rules.least_tension_steel(f_ctm=f_ctm(f_ck), f_yk=design.steel.strength, b_t=b_t, d=d)


def crack_control_steel(
    design: ConcreteBasis,
    f_ck: float,
    *,
    A_ct: Value,
    h: Value,
    k_c: Value = rules.BENDING,
    sigma_s: Value | None = None,
) -> Floats:
    """7.3.2(2). The bars may reach f_yk unless `sigma_s` is given, as the crack width has its own check."""
    sigma_s = design.steel.strength if sigma_s is None else sigma_s
    k = rules.self_stress_factor(h=h)
    return rules.crack_control_steel(k_c=k_c, k=k, f_ct_eff=f_ctm(f_ck), A_ct=A_ct, sigma_s=sigma_s)


def least_link_ratio(design: ConcreteBasis, f_ck: float) -> float:
    """A_sw / (s b_w), 9.2.2(5)."""
    if is_spanish(design):
        return float(rules.tensile_link_ratio(f_ctm=f_ctm(f_ck), f_yk=design.steel.strength))
    return float(rules.least_link_ratio(f_ck=f_ck, f_yk=design.steel.strength))


def link_spacing(design: ConcreteBasis, d: Value) -> Floats:
    """The greatest along a beam, 9.2.2(6)."""
    return np.asarray(np.minimum(design.values.link_spacing_depths * d, design.values.link_spacing_mm * MM))


def leg_spacing(design: ConcreteBasis, d: Value) -> Floats:
    """The greatest across a beam, 9.2.2(8)."""
    return np.asarray(np.minimum(design.values.leg_spacing_depths * d, design.values.leg_spacing_mm * MM))


def slab_bar_spacing(design: ConcreteBasis, h: Value, *, is_main: bool = True) -> Floats:
    """The greatest, 9.3.1.1(3)."""
    values, which = design.values, 0 if is_main else 1
    return np.asarray(np.minimum(values.slab_spacing_depths[which] * h, values.slab_spacing_mm[which] * MM))


def least_column_steel(design: ConcreteBasis, *, A_c: Value, N_Ed: Value) -> Floats:
    """9.5.2(2); N_Ed is positive in compression."""
    ratio = design.values.column_steel_ratio
    return rules.least_column_steel(N_Ed=N_Ed, f_yd=_in_compression(design), A_c=A_c, ratio=ratio)


def greatest_column_steel(design: ConcreteBasis, f_ck: float, *, A_c: Value) -> Floats:
    """Away from laps, 9.5.2(3)."""
    if is_spanish(design):
        return np.asarray(design.f_cd(f_ck) * A_c / _in_compression(design))
    return np.asarray(design.values.greatest_steel_ratio * A_c)


def column_link_spacing(design: ConcreteBasis, *, diameter: Value, side: Value) -> Floats:
    """The greatest, 9.5.3(3), from the thinnest main bar and the lesser side."""
    values = design.values
    by_bars = np.minimum(values.column_link_diameters * diameter, values.column_link_spacing_mm * MM)
    return np.asarray(np.minimum(by_bars, side))


def least_wall_steel(design: ConcreteBasis, h: Value, *, in_tension: bool = True) -> Floats:
    """Vertical, per metre of one face, 9.6.2(1)."""
    return np.asarray(design.values.wall_vertical_ratios[0 if in_tension else 1] * h)


def least_horizontal_steel(design: ConcreteBasis, h: Value, vertical: Value = 0.0) -> Floats:
    """Per metre of one face of a wall, which has these vertical bars, 9.6.3(1)."""
    values = design.values
    return np.asarray(
        np.maximum(values.wall_horizontal_ratio * h / 2, values.wall_horizontal_share * vertical)
    )


def _in_compression(design: ConcreteBasis) -> float:
    return min(design.f_yd(), SPANISH_COMPRESSION) if is_spanish(design) else design.f_yd()
