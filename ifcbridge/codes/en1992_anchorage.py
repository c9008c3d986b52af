"""Anchorage and laps of ribbed bars: EN 1992-1-1:2004, 8.4 and 8.7."""

from ifcbridge.units import MM

POOR_BOND = 0.7  # η_1
ALL_LAPPED = 1.5  # α_6, with over half of the bars lapped at one place


def bond_strength(*, f_ctd: float, diameter: float, good_bond: bool) -> float:
    """f_bd, (8.2)."""
    eta_2 = min(1.0, (132 - diameter / MM) / 100)
    return 2.25 * (1.0 if good_bond else POOR_BOND) * eta_2 * f_ctd


def basic_anchorage_length(*, diameter: float, sigma_sd: float, f_bd: float) -> float:
    """l_b,rqd, (8.3)."""
    return diameter * sigma_sd / (4 * f_bd)


def anchorage_length(*, l_b_rqd: float, diameter: float) -> float:
    """l_bd in tension, (8.4) and (8.6), with nothing taken off for hooks, cover or links."""
    return max(l_b_rqd, 10 * diameter, 100 * MM)


def lap_length(*, l_b_rqd: float, diameter: float, alpha_6: float = ALL_LAPPED) -> float:
    """l_0, (8.10) and (8.11), likewise."""
    return max(alpha_6 * l_b_rqd, 15 * diameter, 200 * MM)


def mandrel_diameter(*, diameter: float) -> float:
    """The least that does not damage the bar: Table 8.1N."""
    return (4 if diameter <= 16.001 * MM else 7) * diameter
