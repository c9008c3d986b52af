"""The chapter on reinforcement: the steel of each type of member, in words and in a few drawings."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.detailing.cutting import by_size
from ifcbridge.detailing.marks_by_member import Batch, ByMember, ScheduledType
from ifcbridge.model.reinforcement import BarSet
from ifcbridge.model.study import Study
from ifcbridge.report.numbers import fixed
from ifcbridge.report.reinforcement_sections import Section, section_of
from ifcbridge.units import MM

TYPES_DRAWN, TYPES_DESCRIBED = 12, 60  # the heaviest; the workbook has them all
USES_SHOWN, MARKS_SHOWN = 12, 4
LEAST_IN_A_ROW = 6  # bars, for their spacing to be worth giving


@dataclass(frozen=True)
class Size:
    diameter: float
    steel: str
    marks: int
    count: int
    length: float
    mass: float


@dataclass(frozen=True)
class Use:
    """The bars of one purpose in one member."""

    purpose: str
    bars: str  # such as "24 Ø12 at 150 mm"
    marks: str
    mass: float


@dataclass(frozen=True, eq=False)
class Description:
    kind: ScheduledType
    batch: Batch  # its heaviest
    uses: list[Use]
    section: Section | None


class Steel(ByMember):
    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self._elements = {each.guid: each for each in study.bridge.elements}

    @property
    def sizes(self) -> list[Size]:
        return [
            Size(
                diameter,
                steel,
                len(marks),
                sum(mark.count for mark in marks),
                sum(mark.count * mark.length for mark in marks),
                sum(mark.mass for mark in marks),
            )
            for (diameter, steel), marks in by_size(self._study.schedule).items()
        ]

    @property
    def heaviest_first(self) -> list[ScheduledType]:
        return sorted(self.types, key=lambda kind: -round(kind.mass + kind.strand_mass))

    @property
    def descriptions(self) -> list[Description]:
        found = []
        for rank, kind in enumerate(self.heaviest_first[:TYPES_DESCRIBED]):
            batch = max(kind.batches, key=lambda each: sum(m.unit_mass * n for m, n in each.counts.items()))
            element, section = self._elements.get(batch.elements[0]), None
            if element and element.solids and rank < TYPES_DRAWN:
                strands = [own for mark in batch.strands for own in mark.sets if own.host == element.guid]
                section = section_of(
                    element.solids, [own for sets in batch.bars.values() for own in sets], strands
                )
            found.append(Description(kind, batch, _uses(batch), section))
        return found


def _uses(batch: Batch) -> list[Use]:
    """The heaviest first, and the lightest as one."""
    groups = defaultdict(list)
    for mark, sets in batch.bars.items():
        for bars in sets:
            groups[bars.purpose or "Bars"].append((mark, bars))
    masses = {name: sum(m.unit_mass * len(bars.copies) for m, bars in own) for name, own in groups.items()}
    names = sorted(groups, key=lambda name: -round(masses[name], 3))
    parts = {name: [name] for name in names[:USES_SHOWN]} | (
        {"Others": names[USES_SHOWN:]} if names[USES_SHOWN:] else {}
    )
    uses = []
    for title, own in parts.items():
        marks, sets = zip(*(pair for name in own for pair in groups[name]), strict=True)
        uses.append(
            Use(title, _in_words(sets), _listed(m.name for m in marks), sum(masses[name] for name in own))
        )
    for strand, count in batch.strands.items():
        words = f"{count} Ø{strand.sets[0].diameter / MM:g}" + ", debonded" * any(strand.sets[0].debonded)
        uses.append(Use("Strands", words, strand.name, count * strand.unit_mass))
    return uses


def _in_words(sets: Sequence[BarSet]) -> str:
    counts: Counter[float] = Counter()
    for bars in sets:
        counts[round(bars.diameter / MM, 1)] += len(bars.copies)
    return " + ".join(f"{fixed(counts[size])} Ø{size:g}" for size in sorted(counts, reverse=True)) + _spacing(
        sets
    )


def _spacing(sets: Iterable[BarSet]) -> str:
    """Where the bars are in even rows; nothing if a fifth of them are not."""
    gaps: Counter[int] = Counter()
    total = 0
    for bars in sets:
        total += len(bars.copies)
        if len(bars.copies) >= LEAST_IN_A_ROW:
            # Measured square to straight bars, whose ends may follow a skew edge.
            steps = np.diff(bars.copies.of(bars.line.corners[:1])[:, 0], axis=0)
            if not len(bars.line.radii):
                along = bars.line.directions[0] @ bars.copies.axes[1:]
                steps -= along * (steps * along).sum(axis=1, keepdims=True)
            own = Counter((5 * np.rint(np.linalg.norm(steps, axis=1) / (5 * MM))).astype(int).tolist())
            gaps.update({gap: count + 1 for gap, count in own.items() if count >= LEAST_IN_A_ROW - 1 and gap})
    if 5 * gaps.total() < 4 * total or not gaps:
        return ""
    least, most = min(gaps), max(gaps)
    return f" at {least} mm" if least == most else f" at {least} to {most} mm"


def _listed(names: Iterable[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:MARKS_SHOWN]) + f" and {len(names) - MARKS_SHOWN} more" * (
        len(names) > MARKS_SHOWN
    )
