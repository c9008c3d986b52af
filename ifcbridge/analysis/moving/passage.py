"""A vehicle at every position on some tracks that could be its worst."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ifcbridge.analysis.influence import Block
from ifcbridge.analysis.moving.tracks import Track, distinct, wheel_points
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.envelopes import GREATEST
from ifcbridge.model.moving import Vehicle

# numpy finds a maximum many times sooner than its place, so the place is sought only within one bunch.
_BUNCH = 24
ABSENT = -1


def sign_of(side: int) -> float:
    return 1.0 if side == GREATEST else -1.0


@dataclass(frozen=True, eq=False)
class Sweep:
    """One side's effects of a passage over a block."""

    values: Floats  # (tracks, positions, effects)
    sign: float
    bunches: Floats  # (tracks, bunches, effects): the worst in each, as a size
    worst: Floats  # (tracks, effects), never negative

    @staticmethod
    def of(values: Floats, side: int) -> "Sweep":
        bunched = values.reshape(len(values), -1, _BUNCH, values.shape[2])
        bunches = bunched.max(axis=2) if side == GREATEST else -bunched.min(axis=2)
        return Sweep(values, sign_of(side), bunches, bunches.max(axis=1))

    def positions(self, tracks: Ints) -> Ints:
        """(effects,): the worst position on each effect's track, numbered over all tracks."""
        each = np.arange(len(tracks))
        first = _BUNCH * self.bunches[tracks, :, each].argmax(axis=1)
        near = self.values[tracks[:, None], first[:, None] + np.arange(_BUNCH), each[:, None]]
        found = tracks * self.values.shape[1] + first + (self.sign * near).argmax(axis=1)
        return np.where(self.worst[tracks, each] > 0, found, ABSENT)


class Passage:
    """Each track has the same number of positions; the spare ones leave the vehicle off the deck."""

    def __init__(self, tracks: Sequence[Track], vehicle: Vehicle) -> None:
        self.tracks, self.vehicle = tracks, vehicle
        layouts = [self._layout(track) for track in tracks]
        self._each = _BUNCH * (max(len(stations) for stations, _ in layouts) // _BUNCH + 1)
        self._stations, self._senses = np.zeros((2, len(tracks), self._each))
        whole, adverse = [], []
        for index, (track, (stations, senses)) in enumerate(zip(tracks, layouts, strict=True)):
            self._stations[index] = track.stations[-1] + 1 + np.abs(self._marks()).max()
            self._stations[index, : len(stations)], self._senses[index] = stations, 1
            self._senses[index, : len(stations)] = senses
            matrices = self._loads(track, self._stations[index], self._senses[index])
            whole.append(matrices[0])
            adverse.append(matrices[1])
        self._axle = sparse.vstack([track.axle for track in tracks], format="csr", dtype=np.float32)
        # (positions, stations of all tracks): loads that always act, and those that act only if adverse.
        self._whole = sparse.block_diag(whole, "csr", np.float32)
        self._adverse = sparse.block_diag(adverse, "csr", np.float32)
        everywhere = [vehicle.line_load * t.over(t.stations[:1], t.stations[-1:]) for t in tracks]
        self._line = sparse.block_diag(everywhere, "csr", np.float32)
        self._is_patterned = bool(vehicle.divisible or vehicle.line_load)
        merged = self._whole @ self._axle
        self._merged: sparse.csr_array = merged
        self._is_direct = not self._is_patterned and merged.nnz <= self._whole.nnz + self._axle.nnz

    def sweep(self, block: Block, side: int) -> Sweep:
        if (self, side) not in block.shared:
            block.shared[self, side] = Sweep.of(self._values(block, side), side)
        sweep: Sweep = block.shared[self, side]
        return sweep

    def effects(self, block: Block, side: int, positions: Ints) -> Floats:
        """(places, k, k): all components at each place, with the vehicle at each effect's position."""
        places, k = block.shape
        if self._is_patterned:
            by_axle = self._by_axle(block).T
            loads = self._on_stations(positions, sign_of(side) * by_axle > 0)
            return loads.reshape(places, k, -1) @ by_axle.reshape(places, k, -1).mT
        values = self.sweep(block, side).values.reshape(-1, places, k)
        # The last position of all is a spare one, so ABSENT finds no effect.
        return values[positions.reshape(places, k), np.arange(places)[:, None]]

    def loads(self, position: int, influence: Floats) -> tuple[Floats, Floats, Floats]:
        """The sizes of all unit loads, their part that is not axles, and each wheel's x, y and load.

        `influence` is positive where a load is adverse.
        """
        index, track = position // self._each, self.tracks[position // self._each]
        total = self._on_stations(np.array([position]), (self._axle @ influence > 0)[None])[0] @ self._axle
        stations = self._axle_stations(position)
        shares = track.at(stations)
        if self.vehicle.divisible:
            shares = shares * (track.axle @ influence > 0)
        sizes = np.array([load for _, load in self.vehicle.axles], float)
        in_axles = (sizes @ shares) @ track.axle
        acting = sizes * ((shares @ track.axle).sum(axis=1) > 0) / len(self.vehicle.wheels)
        wheels = np.concatenate(
            [np.c_[wheel_points(self.tracks[index].route, stations, y), acting] for y in self.vehicle.wheels]
        )
        return total, total - in_axles, wheels[wheels[:, 2] != 0]

    @cached_property
    def points(self) -> Floats:
        """(positions, 1 + axles, 2) in plan: the vehicle's reference point, and its axles."""
        distances = np.array([0.0, *(distance for distance, _ in self.vehicle.axles)])
        stations = self._stations[..., None] + self._senses[..., None] * distances
        points = [
            track.route.at(own.ravel())[:, :2] for track, own in zip(self.tracks, stations, strict=True)
        ]
        return np.reshape(points, (-1, len(distances), 2))

    def track_of(self, positions: Ints) -> Ints:
        return positions // self._each

    def _axle_stations(self, position: int) -> Floats:
        distances = np.array([distance for distance, _ in self.vehicle.axles], float)
        return self._stations.flat[position] + self._senses.flat[position] * distances

    def _by_axle(self, block: Block) -> Floats:
        if (self, "axle") not in block.shared:
            block.shared[self, "axle"] = self._axle @ block.by_load
        return np.asarray(block.shared[self, "axle"])

    def _values(self, block: Block, side: int) -> Floats:
        shape = len(self.tracks), self._each, -1
        if (self, "whole") not in block.shared:
            values = self._merged @ block.by_load if self._is_direct else self._whole @ self._by_axle(block)
            block.shared[self, "whole"] = values.reshape(shape)
        if not self._is_patterned:
            return np.asarray(block.shared[self, "whole"])
        adverse = (np.maximum if side == GREATEST else np.minimum)(self._by_axle(block), 0)
        patterned = (self._adverse @ adverse).reshape(shape) + (self._line @ adverse)[:, None]
        return np.asarray(block.shared[self, "whole"] + patterned)

    def _on_stations(self, positions: Ints, is_adverse: Flags) -> Floats:
        loads = self._line_loads[self.track_of(positions)] + self._adverse[positions].toarray()
        loads *= is_adverse
        if self._whole.nnz:
            loads += self._whole[positions].toarray()
        loads[positions == ABSENT] = 0
        return loads

    @cached_property
    def _line_loads(self) -> Floats:
        return self._line.toarray()

    def _marks(self) -> Floats:
        """The distances along the vehicle at which its load changes."""
        vehicle = self.vehicle
        ends = [end for *both, _ in vehicle.patches for end in both]
        return np.array(
            [*(d for d, _ in vehicle.axles), *ends, *(vehicle.clear if vehicle.line_load else ())]
        )

    def _is_symmetric(self) -> bool:
        vehicle, twice_middle = self.vehicle, self._marks().min() + self._marks().max()
        axles, patches = (
            np.reshape(sorted(vehicle.axles), (-1, 2)),
            np.reshape(sorted(vehicle.patches), (-1, 3)),
        )
        return bool(
            np.allclose(axles, np.c_[twice_middle - axles[::-1, 0], axles[::-1, 1]])
            and np.allclose(patches, np.c_[twice_middle - patches[::-1, 1::-1], patches[::-1, 2]])
            and (not vehicle.line_load or np.isclose(sum(vehicle.clear), twice_middle))
        )

    def _layout(self, track: Track) -> tuple[Floats, Floats]:
        """Stations and senses. Effects are linear until an axle passes a station, so one stands on each."""
        marks = (
            np.array([distance for distance, _ in self.vehicle.axles])
            if self.vehicle.axles
            else self._marks()
        )
        senses = [1.0] if self._is_symmetric() else [1.0, -1.0]
        stations = [distinct((track.stations[:, None] - sense * marks).ravel()) for sense in senses]
        return np.concatenate(stations), np.repeat(senses, [len(each) for each in stations])

    def _loads(self, track: Track, stations: Floats, senses: Floats) -> tuple[sparse.csr_array, ...]:
        def over(start: float, end: float) -> sparse.csr_array:
            return track.over(*np.sort([stations + senses * start, stations + senses * end], axis=0))

        vehicle, none = self.vehicle, sparse.csr_array((len(stations), len(track.stations)))
        axles = sum((load * track.at(stations + senses * distance) for distance, load in vehicle.axles), none)
        patches = sum((load * over(start, end) for start, end, load in vehicle.patches), none)
        gap = -vehicle.line_load * over(*vehicle.clear) if vehicle.line_load else none
        return (patches, gap + axles) if vehicle.divisible else (patches + axles, gap)
