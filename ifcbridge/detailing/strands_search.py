"""The fewest strands that keep a beam within its limits, with sleeves and top strands for its ends."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import ceil

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.beam import BOTTOM, Beam
from ifcbridge.design.concrete.prestress.bounds import TENSION, bounds_of, in_service
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.design.concrete.prestress.materials import StrandSteel
from ifcbridge.design.concrete.prestress.strands import end_faces, straight
from ifcbridge.detailing.strands_bending import Sagging
from ifcbridge.detailing.strands_grid import Grid
from ifcbridge.geometry.arrays import Floats

AIM = 0.995  # leaves room for the rounding of what is placed
MOST_SLEEVED = 0.5  # of the bottom strands; the rest anchor the pull at the bearing
LONGEST_SLEEVE = 0.3  # of the beam, at each end
LONG_BEAM, COARSE, FINE = 15.0, 1.0, 0.5  # m: sleeves come in coarse steps from that length on
FEWEST = 2  # groups
MOST_TOP, MOST_SPARE = 3, 4  # groups at the top, and at the bottom beyond the least, that are tried


@dataclass(frozen=True)
class Pattern:
    """Numbers of a grid's groups."""

    bottom: int
    top: int = 0
    sleeves: tuple[float, ...] = ()  # of the groups that are sleeved first


@dataclass(frozen=True)
class Miss:
    utilisation: float = 0.0
    name: str = ""
    reach: float = 0.0  # from an end: how far in the limits of its kind are broken

    @property
    def is_met(self) -> bool:
        return self.utilisation <= AIM


@dataclass(frozen=True)
class Rating:
    short: Miss  # the worst of what more strands would mend: tension at the soffit, and ultimate bending
    harm: Miss  # at transfer
    excess: Miss  # of all that prestress worsens
    other: Miss  # such as compression at the top, which it hardly changes

    @property
    def passes(self) -> bool:
        return self.short.is_met and self.excess.is_met and self.other.is_met

    @property
    def order(self) -> tuple[float, float]:
        """Of patterns that fail: strength comes first."""
        worst = max(self.excess.utilisation, self.other.utilisation)
        return round(max(self.short.utilisation, AIM), 2), round(worst, 1)


class Search:
    def __init__(self, design: ConcreteBasis, beam: Beam, steel: StrandSteel, grid: Grid) -> None:
        self.design, self.beam, self.steel, self.grid = design, beam, steel, grid
        self._sagging = Sagging(design, beam)
        self._groups = [grid.room.in_beam(group) for group in (*grid.bottom, *grid.top)]
        faces = end_faces(beam, np.concatenate(self._groups))
        self._faces = np.split(faces, np.cumsum([len(group) for group in self._groups])[:-1])
        self._tops = range(min(len(grid.top), MOST_TOP) + 1)
        self._ratings: dict[Pattern, Rating] = {}

    def count(self, pattern: Pattern) -> int:
        return sum(len(self._groups[index]) for index in self._chosen(pattern))

    def laid_out(self, pattern: Pattern) -> tuple[Floats, Floats, Floats]:
        """Each strand's y and z, its sleeved length, and the x of its ends."""
        chosen = self._chosen(pattern)
        sleeves = dict(zip(self._sleeving_order(pattern.bottom), pattern.sleeves, strict=False))
        lengths = [sleeves.get(index, 0.0) for index in chosen for _ in self._groups[index]]
        at, faces = (
            np.concatenate([each[index] for index in chosen]) for each in (self._groups, self._faces)
        )
        return at, np.array(lengths), faces

    def rating(self, pattern: Pattern) -> Rating:
        if pattern not in self._ratings:
            self._ratings[pattern] = self._rated(self.prestressed(pattern))
        return self._ratings[pattern]

    @cached_property
    def least(self) -> int:
        """The bottom groups that service and ultimate bending need; all of them if none will do."""
        counts = range(min(FEWEST, len(self.grid.bottom)), len(self.grid.bottom) + 1)
        first = bisect_left(counts, True, key=lambda count: self._is_enough(Pattern(count)))
        return counts[min(first, len(counts) - 1)]

    def best(self) -> Pattern:
        """If none passes, the nearest that its own prestress does no harm to."""
        tried = []
        spares = 0 if self.is_hopeless else min(MOST_SPARE, len(self.grid.bottom) - self.least)
        for spare, top in sorted(product(range(spares + 1), self._tops), key=sum):
            tried.append(self._sleeved(Pattern(self.least + spare, top)))
            if self.rating(tried[-1]).passes:
                return tried[-1]
        harmless = [each for each in tried if self.rating(each).harm.is_met]
        return min(harmless, key=lambda each: self.rating(each).order) if harmless else self._strongest()

    @property
    def is_hopeless(self) -> bool:
        """Strands are too few, or too many in the middle, where no sleeve helps."""
        plain = self.rating(Pattern(self.least))
        return not plain.short.is_met or plain.harm.reach > LONGEST_SLEEVE * self.beam.length

    def _is_enough(self, pattern: Pattern) -> bool:
        found = self.prestressed(pattern)
        if self._sagging.utilisations(found).max() > AIM:
            return False
        pulled = (each for each in in_service(self.design, found) if each.sense == TENSION)
        return all((each.utilisations * ~each.worsened)[:, BOTTOM].max() <= AIM for each in pulled)

    def _strongest(self) -> Pattern:
        def is_too_many(count: int) -> bool:
            return not any(self.rating(self._sleeved(Pattern(count, top))).harm.is_met for top in self._tops)

        counts = range(min(FEWEST, self.least), self.least + 1)
        count = counts[max(bisect_left(counts, True, key=is_too_many) - 1, 0)]
        patterns = [self._sleeved(Pattern(count, top)) for top in self._tops]
        return min(
            patterns,
            key=lambda each: (not self.rating(each).harm.is_met, not self.rating(each).excess.is_met),
        )

    def _sleeved(self, pattern: Pattern) -> Pattern:
        """Sleeves one group after another, each as far in as the prestress is still too much.

        If that never mends the stresses in service, it stops where the harm was mended.
        """
        step, harmless = COARSE if self.beam.length >= LONG_BEAM else FINE, None
        for _ in range(len(self._sleeving_order(pattern.bottom)) + 1):
            rating, last = self.rating(pattern), pattern
            if rating.excess.is_met:
                return pattern
            harmless = harmless or (pattern if rating.harm.is_met else None)
            reaches = [each.reach for each in (rating.excess, rating.harm) if not each.is_met]
            if reaches[-1] > LONGEST_SLEEVE * self.beam.length:
                break
            reach = max(each for each in reaches if each <= LONGEST_SLEEVE * self.beam.length)
            # A strand takes about a step to pass its force on, so its sleeve may stop short.
            pattern = replace(pattern, sleeves=(*pattern.sleeves, step * max(ceil(reach / step - 0.5), 1)))
        return harmless or last

    def _chosen(self, pattern: Pattern) -> list[int]:
        return [*range(pattern.bottom), *range(len(self.grid.bottom), len(self.grid.bottom) + pattern.top)]

    def _sleeving_order(self, count: int) -> list[int]:
        """Like the dark squares of a chessboard, lowest first, and never the ends of a row."""
        groups, pitches = self.grid.bottom[:count], self.grid.room.pitches
        if not count:
            return []
        y, z = np.array([np.abs(group[0]) for group in groups]).T
        row, column = ((z - z[0]) / pitches[1]).round(), np.floor(y / pitches[0] + 0.25)
        is_end = np.r_[np.diff(row) > 0, True]
        order = np.lexsort((row, (row + column) % 2))
        order = order[~is_end[order]]
        sizes = np.array([len(group) for group in groups])
        return [int(index) for index in order[sizes[order].cumsum() <= MOST_SLEEVED * sizes.sum()]]

    def prestressed(self, pattern: Pattern) -> Prestressed:
        return Prestressed(self.beam, straight(self.beam, self.steel, *self.laid_out(pattern)))

    def _rated(self, found: Prestressed) -> Rating:
        short = [Miss(float(self._sagging.utilisations(found).max()), "ultimate bending")]
        harm, excess, other = [], [], []
        for bound in bounds_of(self.design, found):
            x, worsened = bound.released.cuts.x, bound.utilisations * bound.worsened
            eased = bound.utilisations - worsened
            if bound.sense == TENSION:
                short.append(Miss(float(eased[:, BOTTOM].max()), bound.name))
                eased[:, BOTTOM] = 0
            other.append(Miss(float(eased.max()), bound.name))
            miss = Miss(float(worsened.max()), bound.name)
            if not miss.is_met:
                reach = np.minimum(x, self.beam.length - x)[worsened.max(axis=1) > AIM].max()
                miss = replace(miss, reach=float(reach))
            excess.append(miss)
            harm += [miss] if bound.phase == "transfer" else []
        return Rating(*map(_worst, (short, harm, excess, other)))


def _worst(misses: list[Miss]) -> Miss:
    return replace(max(misses, key=lambda each: each.utilisation), reach=max(each.reach for each in misses))
