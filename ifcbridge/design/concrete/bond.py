"""How long a bar must be to anchor or to lap, where it lies."""

import numpy as np

from ifcbridge.codes import en1992_anchorage as clauses
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.geometry.skin import Skin
from ifcbridge.model.concrete import ConcreteMember
from ifcbridge.units import MPA

STRONGEST = 60 * MPA  # stronger concrete is too brittle to bond better: EN 1992-1-1 8.4.2(2)
STEEP = np.sqrt(0.5)
LOW, DEEP, UNDER_TOP = 0.25, 0.6, 0.3  # m: Figure 8.2


def has_good_bond(member: ConcreteMember, points: Floats, directions: Floats) -> Flags:
    """Bars that stand, lie low in the pour, or have enough concrete over them."""
    bottom = Skin.of(member.solid, np.eye(3), -1).range_at(points[:, :2])[0]
    top = Skin.of(member.solid, np.eye(3), 1).range_at(points[:, :2])[1]
    bottom, top = (
        np.nan_to_num(z, nan=bound) for z, bound in zip((bottom, top), member.solid.bounds[:, 2], strict=True)
    )
    is_low = (points[:, 2] - bottom <= LOW) | ((top - bottom > DEEP) & (top - points[:, 2] >= UNDER_TOP))
    return np.asarray(is_low | (np.abs(directions[..., 2]) >= STEEP))


def anchorage_length(design: ConcreteBasis, f_ck: float, diameter: float, *, good_bond: bool) -> float:
    """Along the centre line, for the bar's design strength."""
    return clauses.anchorage_length(l_b_rqd=_basic(design, f_ck, diameter, good_bond), diameter=diameter)


def lap_length(design: ConcreteBasis, f_ck: float, diameter: float, *, good_bond: bool) -> float:
    """For the bar's design strength, with all bars lapped at one place."""
    return clauses.lap_length(l_b_rqd=_basic(design, f_ck, diameter, good_bond), diameter=diameter)


def bend_radius(diameter: float) -> float:
    """Of the centre line round the least mandrel."""
    return (clauses.mandrel_diameter(diameter=diameter) + diameter) / 2


def _basic(design: ConcreteBasis, f_ck: float, diameter: float, good_bond: bool) -> float:
    f_ctd = design.f_ctd(min(f_ck, STRONGEST))
    f_bd = clauses.bond_strength(f_ctd=f_ctd, diameter=diameter, good_bond=good_bond)
    return clauses.basic_anchorage_length(diameter=diameter, sigma_sd=design.f_yd(), f_bd=f_bd)
