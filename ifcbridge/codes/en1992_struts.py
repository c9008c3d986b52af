"""Struts, nodes and partially loaded areas: EN 1992-1-1:2004, 6.5 and 6.7. Arguments may be arrays."""

import numpy as np

from ifcbridge.codes.en1992_shear import Value
from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import MPA

GREATEST_SPREAD = 3.0  # of a loaded area's sides: 6.7(2)


def node_strength(*, k: float, f_ck: float, f_cd: float) -> float:
    """σ_Rd,max, (6.60) to (6.62), with ν' of (6.57N)."""
    return k * (1 - f_ck / (250 * MPA)) * f_cd


def strut_area(*, A: Value, b: Value, u: Value, theta: Value) -> Floats:
    """Of a strut at a node with a tie of depth u, over a support of area A and width b: Figure 6.27."""
    return np.asarray(A * np.sin(theta) + b * u * np.cos(theta))


def local_resistance(*, A_c0: float, A_c1: float, f_cd: float) -> float:
    """F_Rdu, (6.63)."""
    return A_c0 * f_cd * min(float(np.sqrt(A_c1 / A_c0)), GREATEST_SPREAD)


def bursting_force(*, F: Value, a: Value, b: Value) -> Floats:
    """T where a force spreads from a width a to a width b, (6.58)."""
    return np.asarray(np.maximum(b - a, 0.0) / (4 * b) * F)


def near_support_factor(*, a_v: Value, d: Value) -> Floats:
    """β of a load that a strut takes straight to a support: 6.2.2(6)."""
    return np.asarray(np.clip(a_v / (2 * d), 0.25, 1.0))
