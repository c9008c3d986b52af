"""The nodes of the frame. Files repeat a vertex for each item that has it, so they are matched by place."""

import math
from collections import defaultdict
from itertools import product

import numpy as np

from ifcbridge.formats.ifc.structural.topology import NEAR
from ifcbridge.geometry.arrays import Floats

CELL = 100 * NEAR  # wide enough that most points need one look


class Nodes:
    def __init__(self) -> None:
        self.points: list[Floats] = []
        self._cells: dict[tuple[int, ...], list[int]] = defaultdict(list)

    def apart(self, point: Floats) -> int:
        """A node that nothing else will be matched to."""
        self.points.append(point)
        return len(self.points) - 1

    def new(self, point: Floats) -> int:
        self._cells[tuple(round(value / CELL) for value in point.tolist())].append(len(self.points))
        return self.apart(point)

    def at(self, point: Floats) -> int:
        """The first node at that place, or else a new one."""
        reach = ({round((value - NEAR) / CELL), round((value + NEAR) / CELL)} for value in point.tolist())
        near = [
            node
            for cell in product(*reach)
            for node in self._cells.get(cell, ())
            if math.dist(self.points[node], point) <= NEAR
        ]
        return min(near) if near else self.new(point)

    def array(self) -> Floats:
        return np.array(self.points).reshape(-1, 3)
