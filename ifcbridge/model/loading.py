"""Loads as they stand on the analytical model, in model axes."""

from dataclasses import dataclass, field

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.frame import LoadCase


@dataclass(frozen=True, eq=False)
class SpanLoads:
    """Forces and moments at places within beams, about the centroid there."""

    beams: Ints = field(default_factory=lambda: np.zeros(0, int))
    at: Floats = field(default_factory=lambda: np.zeros(0))  # fractions of each beam's length
    forces: Floats = field(default_factory=lambda: np.zeros((0, 6)))


@dataclass(frozen=True, eq=False)
class Loading:
    on_nodes: Floats  # (nodes, 6); at a shell's corner it stands for pressure on the shell
    on_beams: Floats  # (beams, 3): the total on each, spread along its centroid as the area is
    at_nodes: Floats | float = 0.0  # (nodes, 6) that act at the very node
    in_beams: SpanLoads = field(default_factory=SpanLoads)


@dataclass(frozen=True, eq=False)
class PlacedCase:
    """One of the source's cases."""

    source: LoadCase
    loading: Loading  # without the weight that `source.gravity` asks for
    stated: float  # the sum of the sizes of the source's forces
    missed: float  # and of those that are on no member
