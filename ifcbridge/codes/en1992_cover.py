"""Cover: EN 1992-1-1:2004, 4.4.1."""

from ifcbridge.units import MM

LEAST = 10 * MM
LONG_LIFE = 50.0  # years: anything longer is taken as the 100 of Table 4.3N
COARSE = 32 * MM  # aggregate that needs more cover: Table 4.2


def structural_class(*, life_years: float, is_strong: bool, is_slab: bool) -> int:
    """From S4, by Table 4.3N, without the class that special quality control would save."""
    return 4 + 2 * (life_years > LONG_LIFE) - is_strong - is_slab


def bond_cover(*, diameter: float, d_g: float) -> float:
    """c_min,b of a single bar, Table 4.2."""
    return diameter + (5 * MM if d_g > COARSE else 0.0)


def nominal_cover(*, c_min_b: float, c_min_dur: float, delta_c_dev: float) -> float:
    """c_nom, (4.1) and (4.2)."""
    return max(c_min_b, c_min_dur, LEAST) + delta_c_dev
