"""Cutting the scheduled bars from stock lengths."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ifcbridge.detailing.marks import as_shown
from ifcbridge.model.reinforcement import STEEL_DENSITY, bar_area
from ifcbridge.model.schedule import Mark, Schedule
from ifcbridge.units import MM

# Shares of a stock bar that may be left over. A perfect fit spends short pieces that later bars would need,
# so the plan is made with each, and the best is kept.
SLACKS = 0.0, 0.005, 0.02, 0.05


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
    steel: str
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


def by_size(schedule: Schedule) -> dict[tuple[float, str], list[Mark]]:
    """By diameter and steel, the thinnest first."""
    groups = defaultdict(list)
    for mark in schedule.marks:
        groups[mark.diameter, as_shown(mark.steel.name)].append(mark)
    return dict(sorted(groups.items()))


def orders_of(schedule: Schedule) -> list[Order]:
    orders, stock = [], round(schedule.stock_length / MM)
    for (diameter, steel), marks in by_size(schedule).items():
        lengths = {mark: max(round(mark.length / MM), 1) for mark in marks}
        fitting = {mark: own for mark, own in lengths.items() if own <= stock}
        plans = (tuple(_patterns(fitting, stock, int(slack * stock))) for slack in SLACKS)
        patterns = min(plans, key=lambda plan: (sum(each.bars for each in plan), len(plan)))
        overlong = tuple(mark for mark, own in lengths.items() if own > stock)
        orders.append(Order(diameter, steel, schedule.stock_length, patterns, overlong))
    return orders


def _patterns(lengths: Mapping[Mark, int], stock: int, slack: int) -> Iterator[Pattern]:
    """The longest piece left starts a bar, the best mix fills it, and that is repeated while it can be."""
    left = {mark: mark.count for mark in sorted(lengths, key=lambda mark: -lengths[mark])}
    while left:
        longest = next(iter(left))
        left[longest] -= 1
        cuts = _best_fill(left, lengths, stock - lengths[longest], slack)
        left[longest] += 1
        cuts[longest] = cuts.get(longest, 0) + 1
        bars = min(left[mark] // pieces for mark, pieces in cuts.items())
        for mark, pieces in cuts.items():
            left[mark] -= bars * pieces
            if not left[mark]:
                del left[mark]
        yield Pattern(bars, tuple(sorted(cuts.items(), key=lambda cut: -lengths[cut[0]])))


def _best_fill(
    left: Mapping[Mark, int], lengths: Mapping[Mark, int], room: int, slack: int
) -> dict[Mark, int]:
    """The longest pieces that fill the room to within the slack, or else those that come nearest."""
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
        if sums >> max(room - slack, 1):
            break
    cuts: dict[Mark, int] = {}
    total = sums.bit_length() - 1
    for mark, before in reversed(steps):
        if not before >> total & 1:
            cuts[mark] = cuts.get(mark, 0) + 1
            total -= lengths[mark]
    return cuts
