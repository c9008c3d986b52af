"""Connected groups of anything."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def groups_of(things: Iterable[T], links: Iterable[Sequence[T]]) -> list[list[T]]:
    """Things joined by links, in their first order. Links to anything else are ignored."""
    leader = {thing: thing for thing in things}

    def find(thing: T) -> T:
        while leader[thing] != thing:
            leader[thing] = leader[leader[thing]]
            thing = leader[thing]
        return thing

    for a, b in links:
        if a in leader and b in leader:
            leader[find(b)] = find(a)
    groups: dict[T, list[T]] = {}
    for thing in leader:
        groups.setdefault(find(thing), []).append(thing)
    return list(groups.values())
