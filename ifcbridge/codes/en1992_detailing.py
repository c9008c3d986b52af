"""Least and greatest steel, and spacings: EN 1992-1-1:2004, 7.3.2, 8.2 and section 9."""

import numpy as np

from ifcbridge.codes.en1992_shear import Value
from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM, MPA

BENDING, TENSION = 0.4, 1.0  # k_c of a rectangle without axial force, and in pure tension
FLANGE = 0.9  # k_c of a flange that is wholly at f_ct,eff, (7.3)
NEAR_JOINTS = 0.6  # of the spacing of a column's links: 9.5.3(4)
SECONDARY_SHARE = 0.2  # of a slab's main bars: 9.3.1.1(2)
WALL_BAR_SPACING = 400 * MM  # 9.6.2(3) and 9.6.3(2)
COLUMN_BARS = 4  # 9.5.2(4)
PILE_BARS, PILE_BAR_DIAMETER, PILE_BAR_GAP = 6, 16 * MM, 200 * MM  # of a bored pile: 9.8.5(3)


def clear_spacing(*, diameter: Value, d_g: float, factor: float, k_2: float) -> Floats:
    """8.2(2). The aggregate asks for `factor` d_g + k_2."""
    return np.asarray(np.maximum(diameter, max(factor * d_g + k_2, 20 * MM)))


def self_stress_factor(*, h: Value) -> Floats:
    """k of 7.3.2(2)."""
    return np.asarray(np.interp(h, (0.3, 0.8), (1.0, 0.65)))


def stress_distribution_factor(*, sigma_c: Value, h: Value, f_ct_eff: Value) -> Floats:
    """k_c of a web, (7.2); σ_c is the mean stress, positive in compression."""
    scale = np.where(np.asarray(sigma_c) > 0, 1.5 * np.maximum(h, 1.0), 2 / 3)  # k_1 h / h*
    return np.asarray(np.clip(BENDING * (1 - sigma_c / (scale * f_ct_eff)), 0.0, TENSION))


def crack_control_steel(*, k_c: Value, k: Value, f_ct_eff: Value, A_ct: Value, sigma_s: Value) -> Floats:
    """A_s,min, (7.1)."""
    return np.asarray(k_c * k * f_ct_eff * A_ct / sigma_s)


def least_tension_steel(*, f_ctm: Value, f_yk: Value, b_t: Value, d: Value) -> Floats:
    """A_s,min, (9.1N)."""
    return np.asarray(np.maximum(0.26 * f_ctm / f_yk, 0.0013) * b_t * d)


def cracking_moment_steel(*, W: Value, h: Value, f_ctm: Value, f_yd: Value) -> Floats:
    """The Spanish form of (9.1): W f_ctm,fl / (z f_yd), with z = 0.8 h and f_ctm,fl of (3.23)."""
    return np.asarray(W / (0.8 * h) * np.maximum(1.6 - h, 1.0) * f_ctm / f_yd)


def least_link_ratio(*, f_ck: Value, f_yk: Value) -> Floats:
    """ρ_w,min, (9.5N)."""
    return np.asarray(0.08 * np.sqrt(f_ck / MPA) * MPA / f_yk)


def tensile_link_ratio(*, f_ctm: Value, f_yk: Value) -> Floats:
    """The Spanish form of (9.5)."""
    return np.asarray(f_ctm / (7.5 * f_yk))


def least_column_steel(*, N_Ed: Value, f_yd: float, A_c: Value, ratio: float) -> Floats:
    """A_s,min, (9.12N); N_Ed is positive in compression."""
    return np.asarray(np.maximum(0.1 * N_Ed / f_yd, ratio * A_c))


def column_link_diameter(*, diameter: Value) -> Floats:
    """The least, round bars of this diameter: 9.5.3(1)."""
    return np.asarray(np.maximum(6 * MM, diameter / 4))


def least_pile_steel(*, A_c: Value) -> Floats:
    """Of a bored pile, Table 9.6N."""
    return np.asarray(np.clip(25e-4, 0.0025 * A_c, 0.005 * A_c))
