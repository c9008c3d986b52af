"""The schedule by type of member, and what must be settled before its steel is ordered."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ifcbridge.detailing.marks import as_shown
from ifcbridge.model.reinforcement import BarSet
from ifcbridge.model.schedule import Mark, StrandMark
from ifcbridge.model.study import Study

NO_HOST = "Not in a known member"


@dataclass(frozen=True, eq=False)
class Batch:
    """Elements of one type that have the very same marks and numbers."""

    name: str
    elements: tuple[str, ...]
    bars: Mapping[Mark, tuple[BarSet, ...]]  # of the first of them
    strands: Mapping[StrandMark, int]  # in each
    is_held: bool  # one of them fails

    @cached_property
    def counts(self) -> dict[Mark, int]:
        """In each."""
        return {mark: sum(len(each.copies) for each in sets) for mark, sets in self.bars.items()}


@dataclass(frozen=True, eq=False)
class ScheduledType:
    name: str  # unique
    elements: tuple[str, ...]  # with any whose bars are counted in a neighbour
    volume: float | None  # of them all; None if one is not measured
    batches: tuple[Batch, ...]
    held: int  # how many of them fail

    @cached_property
    def totals(self) -> Counter[Mark]:
        totals: Counter[Mark] = Counter()
        for batch in self.batches:
            totals.update({mark: count * len(batch.elements) for mark, count in batch.counts.items()})
        return totals

    @property
    def mass(self) -> float:
        return sum(mark.unit_mass * count for mark, count in self.totals.items())

    @property
    def strand_mass(self) -> float:
        return sum(
            mark.unit_mass * count * len(batch.elements)
            for batch in self.batches
            for mark, count in batch.strands.items()
        )

    @property
    def ratio(self) -> float | None:
        """Of the bars, in kg/m³."""
        return self.mass / self.volume if self.volume else None


class ByMember:
    def __init__(self, study: Study) -> None:
        self._study = study
        self.names = {each.guid: each.name or each.ifc_class for each in study.bridge.elements}
        self._bars: dict[str, dict[Mark, list[BarSet]]] = defaultdict(lambda: defaultdict(list))
        self._strands: dict[str, Counter[StrandMark]] = defaultdict(Counter)
        for mark in study.schedule.marks:
            for bars in mark.sets:
                self._bars[bars.host][mark].append(bars)
        for strand in study.schedule.strands:
            for each in strand.sets:
                self._strands[each.host][strand] += len(each.copies)
        self._hosts = dict.fromkeys([*self._bars, *self._strands])

    @cached_property
    def holds(self) -> dict[str, str]:
        """By GlobalId: why an element's steel must not be ordered."""
        titles = defaultdict(list)
        for verdict in self._study.verdicts:
            if verdict.status == "fail" and verdict.element in self._hosts:
                titles[verdict.element].append(verdict.title or verdict.clause)
        failures = {guid: f"Fails: {'; '.join(dict.fromkeys(own))}." for guid, own in titles.items()}
        return {**failures, **self._study.reinforcement.shortfalls}

    def is_held(self, mark: Mark | StrandMark) -> bool:
        return any(each.host in self.holds for each in mark.sets)

    @cached_property
    def unchecked(self) -> list[str]:
        """The elements with steel that fail nothing, but of which a check was not made, or none was."""
        verdicts = self._study.verdicts
        made = {each.element for each in verdicts if each.status == "pass"}
        made -= {each.element for each in verdicts if each.status == "not_checked"}
        return [guid for guid in self._hosts if guid not in made and guid not in self.holds]

    @cached_property
    def bare(self) -> list[str]:
        """The concrete of the structure that has no steel in the schedule."""
        study, covered = self._study, {guid for each in self.types for guid in each.elements}
        return [
            guid
            for guid, identity in study.identities.items()
            if identity.material.family == "concrete"
            and study.dispositions[guid].use == "structure"
            and guid not in covered
            and self.volume_of([guid])
        ]

    @cached_property
    def types(self) -> list[ScheduledType]:
        """The detailers' own. Elements that are in none are gathered by name."""
        names: dict[str, str] = {}
        for each in self._study.reinforcement.types:
            names |= {guid: each.name for guid in each.elements if guid not in names}
        names |= {guid: self.names.get(guid, guid) or NO_HOST for guid in self._hosts if guid not in names}
        groups = defaultdict(list)
        for guid, name in names.items():
            groups[as_shown(name)].append(guid)
        return [
            ScheduledType(
                name, tuple(own), self.volume_of(own), batches, sum(map(self.holds.__contains__, own))
            )
            for name, own in groups.items()
            if (batches := tuple(self._batches(name, own)))
        ]

    @property
    def ratio(self) -> float | None:
        """In kg/m³, over the types whose volume is known."""
        known = [(each.mass, each.volume) for each in self.types if each.volume]
        return sum(mass for mass, _ in known) / sum(volume for _, volume in known) if known else None

    def volume_of(self, guids: Iterable[str]) -> float | None:
        measured = [self._study.quantities.get(guid) for guid in guids]
        volumes = [each.volume for each in measured if each and each.volume]
        return sum(volumes) if len(volumes) == len(measured) else None

    def _batches(self, name: str, guids: Iterable[str]) -> Iterator[Batch]:
        alike = defaultdict(list)
        for guid in filter(self._hosts.__contains__, guids):
            counts = [(mark, sum(len(each.copies) for each in own)) for mark, own in self._bars[guid].items()]
            alike[(*counts, *self._strands[guid].items()), guid in self.holds].append(guid)
        for number, ((_, is_held), own) in enumerate(alike.items(), 1):
            bars = {mark: tuple(sets) for mark, sets in self._bars[own[0]].items()}
            title = f"{name}, group {number}" if len(alike) > 1 else name
            yield Batch(title, tuple(own), bars, self._strands[own[0]], is_held)
