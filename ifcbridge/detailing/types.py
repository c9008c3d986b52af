"""Like members, and the few types that they are grouped into by demand."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.geometry.arrays import Floats, axes_from
from ifcbridge.model.concrete import ConcreteBar, ConcreteMember
from ifcbridge.model.reinforcement import Copies, MemberType
from ifcbridge.units import MM

SAME_SHAPE = 2 * MM
SAME_JOINT = 0.15  # m
BANDS = 0.6, 0.3  # of the greatest demand: the least of the first type, and of the second
UPRIGHT = 0.9  # the cosine within which a copy keeps the same side up, and so its bond
_WORDS = re.compile(r"(?:[^\W\d_]{3,}(?:\s+|$)){1,2}")

# By name, points that like members must share, and within what distance.
Marks = Mapping[str, tuple[Floats, float]]


@dataclass(frozen=True, eq=False)
class Posed:
    """A member, and the move that takes the first of its family onto it: p goes to shift + p @ turn."""

    bar: ConcreteBar
    turn: Floats
    shift: Floats

    def there(self, points: Floats) -> Floats:
        return self.shift + points @ self.turn

    def back(self, points: Floats) -> Floats:
        return (points - self.shift) @ self.turn.T

    def copies(self, copies: Copies) -> Copies:
        return Copies(self.there(copies.origins), copies.axes @ self.turn)


def families_of(bars: Iterable[ConcreteBar], marks_of: Callable[[ConcreteBar], Marks]) -> list[list[Posed]]:
    """Of one kind, concrete, cover and shape, and with the same marks, whichever way they are turned."""
    found: list[tuple[object, Marks, list[Posed]]] = []
    for bar in bars:
        marks = {**marks_of(bar), "shape": (bar.solid.vertices, SAME_SHAPE)}
        key = bar.kind, bar.f_ck, bar.durability, sorted(marks)
        for other, theirs, family in found:
            first = family[0].bar
            is_like = other == key and np.isclose(first.solid.volume, bar.solid.volume, rtol=0.01)
            if is_like and (
                posed := next((p for p in _poses(first, bar) if _matches(p, theirs, marks)), None)
            ):
                family.append(posed)
                break
        else:
            found.append((key, marks, [Posed(bar, np.eye(3), np.zeros(3))]))
    return [family for *_, family in found]


def by_demand(demands: Sequence[float]) -> list[list[int]]:
    """Up to three types, each with its most loaded member first."""
    sizes = np.array(demands) / max(*demands, 1e-12)
    bands, order = (sizes[:, None] <= BANDS).sum(axis=1), np.argsort(-sizes.round(4), kind="stable")
    return [order[bands[order] == band].tolist() for band in np.unique(bands)]


def named(groups: Iterable[Sequence[ConcreteMember]], names: Mapping[str, str]) -> tuple[MemberType, ...]:
    """Of members that have the same bars. An element that is not one whole member is a type of its own.

    `names` are those of the elements, by GlobalId.
    """
    counts, found = Counter[str](), []
    for group in groups:
        if elements := tuple(bar.elements[0] for bar in group if len(bar.elements) == 1):
            stem = _stem([names.get(guid, "") for guid in elements]) or group[0].kind.capitalize()
            counts[stem] += 1
            found.append(MemberType(f"{stem} type {counts[stem]}", elements))
    return tuple(found)


def _stem(names: Sequence[str]) -> str:
    """The words that all begin with, up to the first number or code."""
    starts = [match[0].split() if (match := _WORDS.match(name)) else [] for name in names]
    shared = takewhile(lambda words: len(set(words)) == 1, zip(*starts, strict=False))
    return " ".join(words[0] for words in shared).capitalize()


def _poses(first: ConcreteBar, bar: ConcreteBar) -> Iterator[Posed]:
    own, theirs = (
        axes_from(each.points[-1] - each.points[0], each.axes[:, 2].sum(axis=0)) for each in (bar, first)
    )
    rolls = [np.array([[1, 0, 0], [0, c, s], [0, -s, c]]) for c, s in ((1, 0), (-1, 0), (0, 1), (0, -1))]
    turns = [theirs.T @ (roll * [[way], [way], [1]]) @ own for roll in rolls for way in (1, -1)]
    # The axes of a round section are arbitrary, so it may only have been moved.
    for turn in (*turns, np.eye(3)):
        if turn[2, 2] > UPRIGHT:
            yield Posed(bar, turn, bar.solid.centroid - first.solid.centroid @ turn)


def _matches(posed: Posed, theirs: Marks, own: Marks) -> bool:
    for name, (points, within) in own.items():
        moved = posed.there(theirs[name][0])
        if any(KDTree(a).query(b)[0].max() > within for a, b in ((points, moved), (moved, points))):
            return False
    return True
