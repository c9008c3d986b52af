"""The chapter on reinforcement: the steel of each type of member, in words and in a few drawings."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.detailing.cutting import by_size
from ifcbridge.detailing.marks import in_order
from ifcbridge.detailing.marks_by_member import Batch, ByMember, ScheduledType
from ifcbridge.detailing.shapes import rounded
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.reinforcement import BarSet
from ifcbridge.model.study import Study
from ifcbridge.report.numbers import fixed
from ifcbridge.report.reinforcement_sections import Section, section_of
from ifcbridge.units import MM

TYPES_DRAWN, TYPES_DESCRIBED = 12, 60  # the heaviest; the workbook has them all
USES_SHOWN, MARKS_SHOWN = 12, 3
LEAST_IN_A_ROW = 12  # bars, for their spacing to be worth giving
SPACINGS = 0.07, 0.8  # m: closer bars are layers, and those further apart are no row
LAPPED = 1.6  # diameters between centres
SAMPLED = 60  # bars whose spacing is measured
ODD_SHARE = 0.15  # of them, at either end of the range, such as those at an edge
OTHERS = "Others"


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
        {OTHERS: names[USES_SHOWN:]} if names[USES_SHOWN:] else {}
    )
    uses = []
    for title, own in parts.items():
        marks, sets = zip(*(pair for name in own for pair in groups[name]), strict=True)
        words = _counted(sets) + ("" if title == OTHERS else _spacing(sets))
        uses.append(Use(title, words, _listed(m.name for m in marks), sum(masses[name] for name in own)))
    for strand, count in batch.strands.items():
        words = f"{count} Ø{strand.sets[0].diameter / MM:g}" + ", debonded" * any(strand.sets[0].debonded)
        uses.append(Use("Strands", words, strand.name, count * strand.unit_mass))
    return uses


def _counted(sets: Sequence[BarSet]) -> str:
    counts: Counter[float] = Counter()
    for bars in sets:
        counts[round(bars.diameter / MM, 1)] += len(bars.copies)
    return " + ".join(f"{fixed(counts[size])} Ø{size:g}" for size in sorted(counts, reverse=True))


def _spacing(sets: Sequence[BarSet]) -> str:
    """That of most of them, where they are in rows."""
    if sum(len(bars.copies) for bars in sets) < LEAST_IN_A_ROW:
        return ""
    # Links of several sets share a section, while the bars of several sets may take turns in one row.
    rows = [[bars] for bars in sets] if all(bars.is_link for bars in sets) else [list(sets)]
    gaps = np.concatenate([_gaps(row) for row in rows])
    least, most = np.quantile(gaps, (ODD_SHARE, 1 - ODD_SHARE), method="nearest")
    if not SPACINGS[0] <= least <= most <= SPACINGS[1]:
        return ""
    return f" at {' to '.join(dict.fromkeys(f'{rounded(gap, 5 * MM) / MM:.0f}' for gap in (least, most)))} mm"


def _gaps(sets: Sequence[BarSet]) -> Floats:
    """From the middle of some bars' longest legs to the nearest such leg that is not lapped with it."""
    legs = np.concatenate([bars.copies.of(bars.line.corners[bars.line.legs.argmax() :][:2]) for bars in sets])
    starts, steps = legs[:, 0], legs[:, 1] - legs[:, 0]
    arms = legs[:: len(legs) // SAMPLED + 1].mean(axis=1)[:, None] - starts
    shares = (arms * steps).sum(axis=2) / np.maximum(np.square(steps).sum(axis=1), MM**2)
    gaps = np.linalg.norm(arms - shares.clip(0, 1)[..., None] * steps, axis=2)
    return np.where(gaps > LAPPED * max(bars.diameter for bars in sets), gaps, np.inf).min(axis=1)


def _listed(names: Iterable[str]) -> str:
    names = sorted(set(names), key=in_order)
    return ", ".join(names[:MARKS_SHOWN]) + f" and {len(names) - MARKS_SHOWN} more" * (
        len(names) > MARKS_SHOWN
    )
