"""What every reader does with coordinates: choosing an origin, and naming their unit."""

import math
from collections.abc import Sequence

import numpy as np

from ifcbridge.geometry.arrays import Floats

ORIGIN_GRID = 100.0  # m: the origin is a round point, and stays at zero for a model that is near it
UNIT_SETTING = "model.length_unit"
_NAMES = {
    1.0: "metres",
    0.1: "decimetres",
    0.01: "centimetres",
    1e-3: "millimetres",
    0.3048: "feet",
    0.0254: "inches",
}


def origin_near(points: Sequence[Floats]) -> Floats:
    """Near the median point, which a stray one does not move."""
    if not points:
        return np.zeros(3)
    return np.trunc(np.quantile(points, 0.5, axis=0, method="lower") / ORIGIN_GRID) * ORIGIN_GRID + 0.0


def unit_name(unit: float) -> str:
    return next((name for size, name in _NAMES.items() if math.isclose(size, unit)), f"units of {unit:g} m")
