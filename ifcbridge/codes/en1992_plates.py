"""Shells as a sandwich: EN 1992-2:2005, 6.109 and annex LL, and EN 1992-1-1:2004, annex F and 5.8.8.

Forces are per metre and positive in tension. A positive moment stretches the bottom. Arrays are welcome.
"""

import numpy as np

from ifcbridge.codes.en1992_shear import Value
from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM, MPA

BLOCK = 0.8  # λ of the rectangular stress block: 3.1.7(3)
CRUSHING_STRAIN = 0.0035
BARELY_CRACKED = 0.85  # of f_cd: 6.109(103)
THINNEST_WITH_LINKS = 200 * MM  # 9.3.2(1)
LINK_PITCHES = 0.75, 1.5  # times d, along the shear and across it: 9.3.2(4) and (5)
_TINY = 1e-9


def layer_forces(*, n: Value, m: Value, y_bottom: Value, y_top: Value) -> tuple[Floats, Floats]:
    """In the bottom and the top layer, which lie so far from the mid-plane: (LL.137) to (LL.142)."""
    z = y_bottom + y_top
    return np.asarray((n * y_top + m) / z), np.asarray((n * y_bottom - m) / z)


def membrane_design(*, n_x: Floats, n_y: Floats, n_xy: Floats) -> tuple[Floats, Floats, Floats]:
    """The least forces in bars along x and y, and the compression of the concrete: (F.2) to (F.7)."""
    shear, square = np.abs(n_xy), np.square(n_xy)
    t_x = np.where(n_y < -shear, n_x - square / np.minimum(n_y, -_TINY), n_x + shear).clip(0)
    t_y = np.where(n_x < -shear, n_y - square / np.minimum(n_x, -_TINY), n_y + shear).clip(0)
    uncracked = np.sqrt(np.square((n_x - n_y) / 2) + square) - (n_x + n_y) / 2
    return t_x, t_y, np.where(t_x + t_y > 0, t_x + t_y - n_x - n_y, uncracked)


def steel_share(*, n_x: Floats, n_y: Floats, n_xy: Floats, t_x: Value, t_y: Value, t_xy: Value) -> Floats:
    """The least share of the bars' strength that leaves the concrete with no tension in any direction.

    Bars at α to x add cos²α, sin²α and sin α cos α of their strength to t_x, t_y and t_xy. With bars along
    x and y and a share of 1, this is (t_x − n_x)(t_y − n_y) = n_xy², which (F.8) and (F.9) satisfy.
    """
    # In axes where the bars are equally strong every way, it is the greater principal force.
    skew = t_xy / t_x
    t_across = np.maximum(t_y - skew * t_xy, 1e-6 * t_y)
    x, y = n_x / t_x, (n_y - skew * (2 * n_xy - skew * n_x)) / t_across
    xy = (n_xy - skew * n_x) / np.sqrt(t_x * t_across)
    return np.asarray(np.maximum((x + y) / 2 + np.sqrt(((x - y) / 2) ** 2 + xy**2), 0))


def strut_force(*, n_xy: Floats, spare: Floats) -> Floats:
    """(F.10), when the weaker bars have only `spare` left for the shear, so that struts cannot lie at 45°."""
    shear = np.abs(n_xy)
    tangent = np.clip(spare / np.maximum(shear, _TINY), 0.05, 1.0)
    return shear * (tangent + 1 / tangent)


def layer_strength(*, f_cd: float, nu: float, share: Floats) -> Floats:
    """σ_cd,max of a layer whose bars reach this share of their strength: 6.109(103), and F.1(3) uncracked."""
    return f_cd * np.where(share > 1e-3, BARELY_CRACKED - np.minimum(share, 1) * (BARELY_CRACKED - nu), 1.0)


def deepest_block(*, d: Floats, eps_s: Floats) -> Floats:
    """The depth of the stress block that still lets bars at d reach this strain: 6.1."""
    return BLOCK * d / (1 + eps_s / CRUSHING_STRAIN)


def truss_forces(*, v_x: Floats, v_y: Floats, cot_theta: Value) -> Floats:
    """(..., 3): what links add to n_x, n_y and n_xy, both layers together: (LL.124) to (LL.126)."""
    scale = cot_theta / np.maximum(np.hypot(v_x, v_y), _TINY)
    return np.stack([v_x**2 * scale, v_y**2 * scale, v_x * v_y * scale], axis=-1)


def skew_crack_spacing(*, theta: Floats, s_x: Floats, s_y: Floats) -> Floats:
    """s_r,max of cracks whose normal is at θ to the bars along x: (7.15)."""
    return 1 / (np.abs(np.cos(theta)) / s_x + np.abs(np.sin(theta)) / s_y)


def strip_eccentricity(
    *, n: Floats, h: Floats, l_0: float, d: Floats, f_ck: float, f_cd: float, eps_yd: float
) -> Floats:
    """e_2 of a wall under a compression n, by nominal curvature (5.8.8); 0 under λ_lim (5.13N).

    A, B and C are 0.7, 1.1 and 0.7, K_r is 1, and K_φ is for φ_ef = 2.
    """
    slenderness = l_0 * np.sqrt(12) / h
    limit = 20 * 0.7 * 1.1 * 0.7 / np.sqrt(np.maximum(n / (h * f_cd), _TINY))
    creep = np.maximum(1 + 2 * (0.35 + f_ck / (200 * MPA) - slenderness / 150), 1.0)
    return np.where(slenderness > limit, creep * eps_yd / (0.45 * d) * l_0**2 / 10, 0.0)


def least_eccentricity(*, h: Value) -> Floats:
    """e_0 of 6.1(4)."""
    return np.asarray(np.maximum(h / 30, 20 * MM))
