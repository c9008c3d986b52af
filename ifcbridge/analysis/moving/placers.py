"""What places each kind of moving load."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import shapely

from ifcbridge.actions.placing import area_shares, strip_between
from ifcbridge.analysis.influence import Block
from ifcbridge.analysis.moving.passage import ABSENT, Passage
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.deck import Deck


@dataclass(frozen=True, eq=False)
class Placement:
    """A moving load at its worst for one effect, as sizes of its surface's unit loads."""

    total: Floats
    spread: Floats  # the part that is not axles
    wheels: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    lanes: tuple[tuple[int, float, float], ...] = ()


class Placer(Protocol):
    passage: Passage | None
    slots: int  # how many numbers record one placing

    def worst(self, block: Block, side: int) -> tuple[Floats, Ints]:
        """The (places, k, k) concurrent effects and the (effects, slots) record of each placing."""

    def placement(self, record: Ints, influence: Floats) -> Placement:
        """For one effect, whose `influence` is positive where a load is adverse."""

    def vehicles(self, record: Ints) -> list[tuple[int, int]]:
        """The lane number, or 0, and the position of each."""


def strip_areas(deck: Deck, strips: tuple[tuple[float, float], ...]) -> Floats:
    area = shapely.union_all([strip_between(deck, right, left) for right, left in strips])
    return area_shares(deck, area).astype(np.float32)


class CrowdPlacer:
    passage: Passage | None = None
    slots = 0

    def __init__(self, loads: Floats) -> None:
        """The whole load on each load point."""
        self._loads = loads
        self._loaded = np.flatnonzero(self._loads)

    def worst(self, block: Block, side: int) -> tuple[Floats, Ints]:
        loads, record = self._loads, np.zeros((len(block.by_effect), 0), int)
        if 2 * len(self._loaded) < len(loads):  # footways touch few load points
            if (self, "part") not in block.shared:
                block.shared[self, "part"] = Block(
                    block.group, block.places, block.ordinates[..., self._loaded]
                )
            block, loads = block.shared[self, "part"], loads[self._loaded]
        if not len(loads):
            return np.zeros((*block.shape, block.shape[1])), record
        return block.under(block.adverse(side) * loads), record

    def placement(self, record: Ints, influence: Floats) -> Placement:
        loads = self._loads * (influence > 0)
        return Placement(loads, loads)

    def vehicles(self, record: Ints) -> list[tuple[int, int]]:
        return []


class RunPlacer:
    """A placing is the vehicle's position, and 1 if its force is reversed."""

    slots = 2

    def __init__(self, passage: Passage, *, reversible: bool) -> None:
        self.passage: Passage | None = passage
        self._passage, self._reversible = passage, reversible

    def worst(self, block: Block, side: int) -> tuple[Floats, Ints]:
        sizes, positions, effects = self._one_way(block, side)
        turned = np.zeros(len(sizes), bool)
        if self._reversible:
            other_sizes, other_positions, other_effects = self._one_way(block, 1 - side)
            turned = other_sizes > sizes
            positions = np.where(turned, other_positions, positions)
            effects = np.where(turned.reshape(*block.shape, 1), -other_effects, effects)
        return effects, np.column_stack([positions, turned])

    def placement(self, record: Ints, influence: Floats) -> Placement:
        if record[0] == ABSENT:
            return Placement(np.zeros(len(influence)), np.zeros(len(influence)))
        sense = -1.0 if record[1] else 1.0
        total, spread, wheels = self._passage.loads(int(record[0]), sense * influence)
        return Placement(sense * total, sense * spread, wheels)

    def vehicles(self, record: Ints) -> list[tuple[int, int]]:
        return [] if record[0] == ABSENT else [(0, int(record[0]))]

    def _one_way(self, block: Block, side: int) -> tuple[Floats, Ints, Floats]:
        if (self, side) not in block.shared:
            sweep = self._passage.sweep(block, side)
            positions = sweep.positions(sweep.worst.argmax(axis=0))
            effects = self._passage.effects(block, side, positions)
            block.shared[self, side] = sweep.worst.max(axis=0), positions, effects
        found: tuple[Floats, Ints, Floats] = block.shared[self, side]
        return found
