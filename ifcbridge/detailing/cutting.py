"""Cutting the scheduled bars from stock lengths."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ifcbridge.model.reinforcement import STEEL_DENSITY, BarSteel, bar_area
from ifcbridge.model.schedule import Mark, Schedule
from ifcbridge.units import MM


@dataclass(frozen=True, eq=False)
class Pattern:
    """Stock bars that are cut alike."""

    bars: int
    cuts: tuple[tuple[Mark, int], ...]  # the pieces from each of them

    @property
    def used(self) -> float:
        return sum(mark.length * pieces for mark, pieces in self.cuts)


@dataclass(frozen=True, eq=False)
class Order:
    """All of one diameter and steel."""

    diameter: float
    steel: BarSteel
    stock_length: float
    patterns: tuple[Pattern, ...]
    overlong: tuple[Mark, ...]  # to be ordered at their own length, or made from coil

    @property
    def mass_per_metre(self) -> float:
        return STEEL_DENSITY * bar_area(self.diameter)

    @property
    def bars(self) -> int:
        return sum(pattern.bars for pattern in self.patterns)

    @property
    def waste(self) -> float:
        """The mass of the offcuts."""
        return self.mass_per_metre * sum(
            each.bars * (self.stock_length - each.used) for each in self.patterns
        )


def by_size(schedule: Schedule) -> dict[tuple[float, BarSteel], list[Mark]]:
    """By diameter and steel, the thinnest first."""
    groups = defaultdict(list)
    for mark in schedule.marks:
        groups[mark.diameter, mark.steel].append(mark)
    return {
        key: groups[key] for key in sorted(groups, key=lambda key: (key[0], key[1].name, key[1].strength))
    }


def orders_of(schedule: Schedule) -> list[Order]:
    orders, stock = [], round(schedule.stock_length / MM)
    for (diameter, steel), marks in by_size(schedule).items():
        lengths = {mark: max(round(mark.length / MM), 1) for mark in marks}
        patterns = tuple(_patterns({mark: own for mark, own in lengths.items() if own <= stock}, stock))
        overlong = tuple(mark for mark, own in lengths.items() if own > stock)
        orders.append(Order(diameter, steel, schedule.stock_length, patterns, overlong))
    return orders


def _patterns(lengths: Mapping[Mark, int], stock: int) -> Iterator[Pattern]:
    """The longest piece left starts a bar, the best mix fills it, and that is repeated while it can be."""
    left = {mark: mark.count for mark in sorted(lengths, key=lambda mark: -lengths[mark])}
    while left:
        longest = next(iter(left))
        left[longest] -= 1
        cuts = _best_fill(left, lengths, stock - lengths[longest])
        left[longest] += 1
        cuts[longest] = cuts.get(longest, 0) + 1
        bars = min(left[mark] // pieces for mark, pieces in cuts.items())
        for mark, pieces in cuts.items():
            left[mark] -= bars * pieces
            if not left[mark]:
                del left[mark]
        yield Pattern(bars, tuple(sorted(cuts.items(), key=lambda cut: -lengths[cut[0]])))


def _best_fill(left: Mapping[Mark, int], lengths: Mapping[Mark, int], room: int) -> dict[Mark, int]:
    """The pieces that come nearest to filling the room; long ones where there is a choice."""
    # Bit n of `sums` says that the pieces so far can add up to n.
    sums, within, steps = 1, (2 << room) - 1, []
    for mark, count in left.items():
        if (length := lengths[mark]) > room:
            continue
        for _ in range(min(count, room // length)):
            if (more := sums | (sums << length) & within) == sums:
                break
            steps.append((mark, sums))
            sums = more
        if sums >> room:
            break
    cuts: dict[Mark, int] = {}
    total = sums.bit_length() - 1
    for mark, before in reversed(steps):
        if not before >> total & 1:
            cuts[mark] = cuts.get(mark, 0) + 1
            total -= lengths[mark]
    return cuts
