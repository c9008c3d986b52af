"""What every family of checks is given, and where it leaves its remarks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ifcbridge.geometry.arrays import Ints
from ifcbridge.model import actions
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.records import Assumption, Notice
from ifcbridge.model.steelwork import ForceSets, SteelBar
from ifcbridge.model.study import Study
from ifcbridge.model.verdicts import StudZone
from ifcbridge.project.settings import Project
from ifcbridge.sections.section import Section

ULTIMATE = ("uls", "accidental", "seismic")
SITUATIONS = (*ULTIMATE, "characteristic", "frequent", "quasi_permanent")
CASTING, FATIGUE = actions.CASTING, "fatigue"  # the first situation is named after its case


@dataclass(frozen=True, eq=False)
class Stretch:
    """The places of a bar that have one section."""

    bar: SteelBar
    section: Section
    rows: Ints  # among the bar's own places


@dataclass(frozen=True, eq=False)
class Basis:
    study: Study  # with its envelopes, modes and stability
    model: AnalyticalModel
    project: Project
    bars: tuple[SteelBar, ...]
    # For the places of those bars in turn, by situation: those of ULTIMATE that the bridge has;
    # "characteristic", "frequent" and "quasi_permanent"; CASTING, factored, on the steel alone under a wet
    # slab, if it is unpropped; FATIGUE, unfactored, under the fatigue load alone, if there is one.
    force_sets: Mapping[str, ForceSets]
    studs: list[StudZone] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    _assumed: dict[tuple[str, str], dict[str, None]] = field(default_factory=dict)

    def stretches(self, bar: SteelBar) -> Iterator[Stretch]:
        for index in np.unique(bar.sections[bar.sections >= 0]):
            yield Stretch(bar, self.model.sections[index], np.flatnonzero(bar.sections == index))

    def forces(self, situation: str, bar: SteelBar, rows: Ints | None = None) -> ForceSets:
        """At some of a bar's places, or all."""
        return self.force_sets[situation].at(
            self.row_of(bar, np.arange(len(bar.places)) if rows is None else rows)
        )

    def row_of(self, bar: SteelBar, rows: Ints | int) -> Ints:
        return self._first_rows[bar.member] + np.asarray(rows)

    def situations(self, names: Iterable[str] = ULTIMATE) -> list[str]:
        return [name for name in names if name in self.force_sets]

    def assume(self, text: str, setting: str, *elements: str) -> None:
        """Those of the same text are gathered into one."""
        self._assumed.setdefault((text, setting), {}).update(dict.fromkeys(elements))

    @property
    def assumptions(self) -> list[Assumption]:
        return [Assumption(text, setting, tuple(guids)) for (text, setting), guids in self._assumed.items()]

    @cached_property
    def _first_rows(self) -> dict[int, int]:
        starts = np.cumsum([0, *(len(bar.places) for bar in self.bars)]).tolist()
        return {bar.member: start for bar, start in zip(self.bars, starts, strict=False)}
