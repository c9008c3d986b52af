"""Gathers what is said of many elements, so that each thing is said once."""

from ifcbridge.model.records import Assumption, Notice


class Findings:
    def __init__(self) -> None:
        self._assumed: dict[tuple[str, str], list[str]] = {}
        self._noticed: dict[str, list[str]] = {}

    def assume(self, text: str, setting: str, guid: str) -> None:
        self._assumed.setdefault((text, setting), []).append(guid)

    def notice(self, text: str, *guids: str) -> None:
        self._noticed.setdefault(text, []).extend(guids)

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        return tuple(Assumption(*said, tuple(guids)) for said, guids in self._assumed.items())

    @property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(Notice(text, tuple(guids)) for text, guids in self._noticed.items())
