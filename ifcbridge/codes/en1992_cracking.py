"""Crack widths: EN 1992-1-1:2004, 7.3.4."""

import numpy as np

from ifcbridge.geometry.arrays import Floats

RIBBED = 0.8  # k_1
LASTING, PASSING = 0.4, 0.6  # k_t
BENDING = 0.5  # k_2
LEAST_STRAIN = 0.6  # of the bare bar's
Values = Floats | float


def effective_height(*, h: Values, d: Values, x: Values) -> Floats:
    """h_c,ef: 7.3.2(3) and Figure 7.1. Where all of the section is stretched, x is 0 or less."""
    return np.minimum(np.minimum(2.5 * (h - d), h / 2), np.where(np.greater(x, 0), (h - x) / 3, np.inf))


def strain_distribution(*, eps_1: Values, eps_2: Values) -> Floats:
    """k_2 from the greater and the lesser strain of the section's faces, tension positive: (7.13)."""
    return np.asarray(BENDING * (1 + np.maximum(eps_2, 0) / np.maximum(eps_1, 1e-12)))


def strain_difference(
    *, sigma_s: Values, f_ct_eff: Values, rho_p_eff: Values, alpha_e: Values, E_s: float, k_t: float = LASTING
) -> Floats:
    """ε_sm − ε_cm: (7.9)."""
    stiffened = sigma_s - k_t * f_ct_eff / np.maximum(rho_p_eff, 1e-9) * (1 + alpha_e * rho_p_eff)
    return np.maximum(np.maximum(stiffened, LEAST_STRAIN * sigma_s), 0) / E_s


def crack_spacing(
    *, c: Values, diameter: Values, rho_p_eff: Values, k_2: Values, k_3: Values, k_4: float
) -> Floats:
    """s_r,max of bars that lie close together: (7.11)."""
    return np.asarray(k_3 * c + RIBBED * k_2 * k_4 * diameter / np.maximum(rho_p_eff, 1e-9))


def close_spacing(*, c: Values, diameter: Values) -> Floats:
    """The widest spacing of bars for which (7.11) holds: 7.3.4(3)."""
    return np.asarray(5 * (c + diameter / 2))


def far_crack_spacing(*, h: Values, x: Values) -> Floats:
    """s_r,max of bars that lie further apart, or of none: (7.14)."""
    return np.asarray(1.3 * (h - np.maximum(x, 0)))


def cover_factor(*, c: Values, k_3: float, k_3_cover: float | None) -> Floats:
    """k_3. The French annex lessens it where the cover is over `k_3_cover`."""
    return k_3 * np.minimum((k_3_cover or np.inf) / np.maximum(c, 1e-9), 1.0) ** (2 / 3)


def crack_width(*, s_r_max: Values, strain: Values) -> Floats:
    """w_k, from ε_sm − ε_cm: (7.8)."""
    return np.asarray(s_r_max * strain)
