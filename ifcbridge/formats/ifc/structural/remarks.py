"""What could not be taken as the file gives it, gathered so that each kind is said once."""

from collections import defaultdict
from collections.abc import Iterable

from ifcbridge.formats.ifc.entities import Entity, ShapeError, named, optional, text
from ifcbridge.model.records import Notice

NAMES_SHOWN = 6


def title(entity: Entity) -> str:
    name = text(optional(entity, "Name"))
    return f'"{name}" (#{entity.id()})' if name else named(entity)


def listed(names: Iterable[str]) -> str:
    names = list(names)
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(names[:NAMES_SHOWN]) + more


def reason_of(error: Exception) -> str:
    return str(error) if isinstance(error, ShapeError) else "it has missing or invalid attributes"


class Remarks:
    def __init__(self, guids: dict[int, str]) -> None:
        self._guids = guids  # of the elements, by instance number
        self._about: dict[str, dict[int, Entity]] = defaultdict(dict)

    def add(self, sentence: str, entity: Entity) -> None:
        self._about[sentence][entity.id()] = entity

    @property
    def notices(self) -> list[Notice]:
        return [
            Notice(
                f"{sentence} This concerns {listed(map(title, about.values()))}.",
                tuple(self._guids[number] for number in about if number in self._guids),
            )
            for sentence, about in self._about.items()
        ]
