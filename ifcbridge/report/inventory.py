"""Elements gathered into the groups that the report lists."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from ifcbridge.model.bridge import Element, Material, Use
from ifcbridge.model.study import Quantities, Study

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Group(Generic[Key]):
    """Its totals are None when none of its elements has that quantity."""

    key: Key
    guids: list[str]
    unmeasured: int
    volume: float | None
    mass: float | None
    length: float | None
    surface_area: float | None


class Inventory:
    def __init__(self, study: Study) -> None:
        self._study = study
        self.elements = {element.guid: element for element in study.bridge.elements}
        self.index = {guid: place for place, guid in enumerate(self.elements)}

    def places(self, guids: Iterable[str | None]) -> str:
        """The elements' indices, as the 3D view reads them from an attribute."""
        return " ".join(str(self.index[guid]) for guid in dict.fromkeys(guids) if guid in self.index)

    def counted(self) -> list[str]:
        """The elements of the bridge itself: not terrain, markers or what is counted inside concrete."""
        return [guid for guid in self.elements if self._study.identities[guid].role != "ignored"]

    def ignored(self) -> list[str]:
        return [guid for guid in self.elements if self._study.identities[guid].role == "ignored"]

    def total(self, guids: list[str]) -> Group[None]:
        return self._group(None, guids)

    def by_name(self, guids: Iterable[str]) -> list[Group[str]]:
        return self._grouped(guids, lambda element: element.name or element.ifc_class)

    def by_material(self, guids: Iterable[str]) -> list[Group[Material]]:
        return self._by_share(guids, lambda _, material: material)

    def by_class(self, guids: Iterable[str]) -> list[Group[tuple[str, str]]]:
        """By material name and IFC class."""
        groups = self._by_share(guids, lambda element, material: (material.name, element.ifc_class))
        return sorted(groups, key=lambda group: group.key)

    def by_reason(self, use: Use) -> list[Group[str]]:
        """The elements of one use, by why they have it."""
        dispositions = self._study.dispositions
        guids = [guid for guid in self.elements if dispositions[guid].use == use]
        return self._grouped(guids, lambda element: dispositions[element.guid].reason)

    def by_evidence(self, guids: Iterable[str]) -> list[Group[str]]:
        """By the evidence for their roles."""
        return self._grouped(guids, lambda element: self._study.identities[element.guid].reason)

    def unmeasured(self) -> list[Group[str]]:
        """The elements that were not measured, or only in part, by why."""
        quantities = self._study.quantities
        guids = [guid for guid, q in quantities.items() if q.volume is None or (q.volume and q.reason)]
        return self._grouped(guids, lambda element: quantities[element.guid].reason)

    def heaviest_first(self) -> list[Element]:
        return sorted(self.elements.values(), key=lambda e: -(self._study.quantities[e.guid].mass or 0))

    def _by_share(self, guids: Iterable[str], key: Callable[[Element, Material], Key]) -> list[Group[Key]]:
        """Heaviest first. An element of several materials is in the group of each, with that share."""
        found: dict[Key, dict[str, Quantities]] = defaultdict(dict)
        for guid in filter(self.elements.__contains__, dict.fromkeys(guids)):
            element, whole = self.elements[guid], self._study.quantities[guid]
            for share in whole.shares:
                part = replace(whole, volume=share.volume, mass=share.mass, surface_area=share.surface_area)
                found[key(element, share.material)][guid] = part
            if not whole.shares:
                found[key(element, self._study.identities[guid].material)][guid] = whole
        groups = [_totalled(name, list(parts), list(parts.values())) for name, parts in found.items()]
        return sorted(groups, key=lambda group: -round(group.mass or 0))

    def _grouped(self, guids: Iterable[str], key: Callable[[Element], Key]) -> list[Group[Key]]:
        """Heaviest first."""
        found = defaultdict(list)
        for guid in dict.fromkeys(guids):
            if guid in self.elements:
                found[key(self.elements[guid])].append(guid)
        groups = [self._group(*item) for item in found.items()]
        return sorted(groups, key=lambda group: -round(group.mass or 0))

    def _group(self, key: Key, guids: list[str]) -> Group[Key]:
        return _totalled(key, guids, [self._study.quantities[guid] for guid in guids])


def _totalled(key: Key, guids: list[str], measured: list[Quantities]) -> Group[Key]:
    return Group(
        key,
        guids,
        unmeasured=sum(item.volume is None for item in measured),
        volume=_sum(item.volume for item in measured),
        mass=_sum(item.mass for item in measured),
        length=_sum(item.length for item in measured),
        surface_area=_sum(item.surface_area for item in measured),
    )


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None
