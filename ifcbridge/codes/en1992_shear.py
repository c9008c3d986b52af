"""Shear: EN 1992-1-1:2004, 6.2. Arguments may be arrays. σ_cp and σ_n are positive in compression."""

import numpy as np

from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM, MPA

Value = Floats | float
LEVER = 0.9  # z over d: 6.2.3(1)
GREATEST_RATIO = 0.02  # ρ_l
EASED = 0.8  # f_ywd over f_yk, for the greater ν_1: 6.2.3(3) note 2
# c and μ of 6.2.5(2), as corrected in 2010.
JOINTS = {"very smooth": (0.025, 0.5), "smooth": (0.2, 0.6), "rough": (0.4, 0.7), "indented": (0.5, 0.9)}


def size_factor(*, d: Value) -> Floats:
    """k of 6.2.2(1)."""
    return np.asarray(np.minimum(1 + np.sqrt(200 * MM / d), 2.0))


def least_shear_stress(*, f_ck: Value, d: Value, factor: float) -> Floats:
    """v_min, (6.3N)."""
    return np.asarray(factor * size_factor(d=d) ** 1.5 * np.sqrt(f_ck / MPA) * MPA)


def concrete_shear_stress(
    *,
    f_ck: Value,
    f_cd: Value,
    d: Value,
    rho_l: Value,
    sigma_cp: Value,
    C_Rd_c: float,
    k_1: float,
    v_min: Value,
) -> Floats:
    """V_Rd,c over b_w d, (6.2a) and (6.2b). Enough tension leaves nothing."""
    of_bars = C_Rd_c * size_factor(d=d) * np.cbrt(100 * np.minimum(rho_l, GREATEST_RATIO) * f_ck / MPA) * MPA
    return np.asarray(np.maximum(np.maximum(of_bars, v_min) + k_1 * np.minimum(sigma_cp, 0.2 * f_cd), 0.0))


def strength_reduction(*, f_ck: Value) -> Floats:
    """ν of concrete that is cracked in shear, (6.6N)."""
    return np.asarray(0.6 * (1 - f_ck / (250 * MPA)))


def eased_strength_reduction(*, f_ck: float) -> float:
    """ν_1 where links work at no more than EASED f_yk, (6.10.aN) and (6.10.bN)."""
    return min(max(0.9 - f_ck / (200 * MPA), 0.5), 0.6)


def crushing_without_links(*, b_w: Value, d: Value, nu: Value, f_cd: Value) -> Floats:
    """(6.5)."""
    return np.asarray(0.5 * b_w * d * nu * f_cd)


def chord_factor(*, sigma_cp: Value, f_cd: Value) -> Floats:
    """α_cw of a prestressed member, (6.11aN) to (6.11cN)."""
    share = np.maximum(sigma_cp / f_cd, 0.0)
    return np.asarray(np.clip(np.minimum(1 + share, 2.5 * (1 - share)), 0.0, 1.25))


def link_resistance(*, a_sw: Value, z: Value, f_ywd: Value, cot_theta: Value) -> Floats:
    """V_Rd,s, (6.8); `a_sw` is A_sw / s."""
    return np.asarray(a_sw * z * f_ywd * cot_theta)


def strut_resistance(
    *, b_w: Value, z: Value, nu: Value, f_cd: Value, cot_theta: Value, alpha_cw: Value = 1.0
) -> Floats:
    """V_Rd,max, (6.9)."""
    return np.asarray(alpha_cw * b_w * z * nu * f_cd / (cot_theta + 1 / cot_theta))


def flattest_strut(*, share: Value, least: float, greatest: float) -> Floats:
    """The greatest cot θ within (6.7N) at which the struts hold; `share` is their utilisation at 45°."""
    inverse = 1 / np.clip(share, 1e-9, 1.0)
    return np.asarray(np.clip(inverse + np.sqrt(inverse**2 - 1), least, greatest))


def interface_resistance(*, c: float, mu: float, f_ctd: Value, rho: Value, f_yd: Value) -> Floats:
    """v_Rdi of (6.25) before its upper limit, with bars square to the joint and no σ_n."""
    return np.asarray(c * f_ctd + mu * rho * f_yd)


def interface_limit(*, nu: Value, f_cd: Value) -> Floats:
    """The upper limit of (6.25)."""
    return np.asarray(0.5 * nu * f_cd)
