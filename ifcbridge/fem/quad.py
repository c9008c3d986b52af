"""The bilinear map from a square to a quadrilateral."""

import numpy as np

from ifcbridge.geometry.arrays import Floats

CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
GAUSS = CORNERS / np.sqrt(3)  # each of weight one
CENTRE = np.zeros(2)


def shape(at: Floats) -> Floats:
    """(..., 4) shares of the corners at (..., 2) places in the square."""
    return (1 + at[..., None, :] * CORNERS).prod(axis=-1) / 4


def slopes(at: Floats) -> Floats:
    """(..., 2, 4) derivatives of `shape`."""
    return (CORNERS * (1 + at[..., None, :] * CORNERS)[..., ::-1]).mT / 4


def area_scale(corners: Floats, at: Floats) -> Floats:
    """(n, places): area of the (n, 4, 2) quadrilaterals for a unit area of the square."""
    jacobian = slopes(at) @ corners[:, None]
    return jacobian[..., 0, 0] * jacobian[..., 1, 1] - jacobian[..., 0, 1] * jacobian[..., 1, 0]
