"""Punching: EN 1992-1-1:2004, 6.4 and 9.4.3. Arguments may be arrays."""

import numpy as np

from ifcbridge.codes.en1992_shear import Value
from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MM, MPA

# In effective depths.
BASIC_PERIMETER = 2.0  # from the loaded area: 6.4.2(1)
OPENINGS_WITHIN = 6.0  # 6.4.2(3)
EDGE_RETURN = 1.5  # of a perimeter along the sides of an edge column: Figure 6.20
RADIAL_SPACING, TANGENTIAL_SPACING = 0.75, 1.5  # of links: 9.4.3(1)


def moment_share(*, c_1: Value, c_2: Value) -> Floats:
    """k of Table 6.1; c_1 is the side along the eccentricity."""
    return np.asarray(np.interp(c_1 / c_2, (0.5, 1.0, 2.0, 3.0), (0.45, 0.6, 0.7, 0.8)))


def moment_shear(*, k: Value, M_Ed: Value, u: Value, W: Value) -> Floats:
    """(β − 1) V_Ed of (6.39) and (6.51), which has a value even where V_Ed is nil."""
    return np.asarray(k * np.abs(M_Ed) * u / W)


def near_perimeter_factor(*, a: Value, d: Value) -> Floats:
    """Of a foundation's resistance at a from the loaded area, (6.50)."""
    return np.asarray(np.maximum(BASIC_PERIMETER * d / a, 1.0))


def effective_link_strength(*, d: Value, f_ywd: Value) -> Floats:
    """f_ywd,ef of 6.4.5(1)."""
    return np.asarray(np.minimum((250 + 0.25 * d / MM) * MPA, f_ywd))


def resistance_with_links(
    *, v_Rd_c: Value, A_sw: Value, f_ywd_ef: Value, u: Value, d: Value, k_max: float
) -> Floats:
    """v_Rd,cs, (6.52). A_sw is that of the upright links in a band 1.5 d wide, or 1.5 d / s_r perimeters."""
    return np.asarray(np.minimum(0.75 * v_Rd_c + A_sw * f_ywd_ef / (u * d), k_max * v_Rd_c))


def least_link_area(*, f_ck: float, f_yk: float, s_r: float, s_t: float) -> float:
    """Of one upright leg, (9.11)."""
    return float(0.08 * np.sqrt(f_ck / MPA) * MPA / f_yk * s_r * s_t / 1.5)
