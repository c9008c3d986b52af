"""One mark for the bars that are cut and bent alike."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from ifcbridge.detailing.shapes import Shape, rounded, shape_of
from ifcbridge.geometry.arrays import cross
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSet, BarSteel, Reinforcement, StrandSet
from ifcbridge.model.schedule import Mark, Schedule, StrandMark
from ifcbridge.project.settings import Project
from ifcbridge.units import MM, MPA

# What a tag on a bundle has room for, and a BVBS field can hold.
USABLE_MARK = re.compile(r"[A-Za-z0-9][A-Za-z0-9._/+-]{0,15}")
ALIASES_SHOWN = 4
SPRUNG = "Sprung into place where it curves."
TIGHT = "The model draws a bend tighter than this mandrel; the cut length is as drawn."


@dataclass
class _Lot:
    diameter: float
    steel: BarSteel
    shape: Shape  # the greatest of theirs, as is the length, so that neither depends on their order
    sets: list[BarSet] = field(default_factory=list)
    length: float = 0.0
    is_sprung: bool = False
    is_tight: bool = False

    @property
    def own_marks(self) -> list[str]:
        return sorted({each.mark.strip() for each in self.sets} - {""}, key=in_order)


def schedule_of(reinforcement: Reinforcement, project: Project) -> Schedule:
    """Each set of bars is in just one mark."""
    step, stock = project.reinforcement.rounding_mm * MM, project.reinforcement.stock_length_m
    lots = _lots(_by_member(reinforcement), step)
    marks = [_mark(name, lot, step, stock) for name, lot in zip(_names(lots), lots, strict=True)]
    marks.sort(key=lambda mark: in_order(mark.name))
    return Schedule(tuple(marks), _strand_marks(reinforcement.strands, step), stock, step, is_made=True)


def in_order(name: str) -> tuple[list[str], str]:
    """A key by which 9 comes before 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())], name


def as_shown(name: str) -> str:
    """Names that would be printed alike are totalled as one."""
    return " ".join("".join(each if each.isprintable() else " " for each in name).split())


def _by_member(reinforcement: Reinforcement) -> list[BarSet]:
    order: dict[str, int] = {}
    for guid in (guid for each in reinforcement.types for guid in each.elements):
        order.setdefault(guid, len(order))
    for bars in reinforcement.bars:
        order.setdefault(bars.host, len(order))
    return sorted(
        (bars for bars in reinforcement.bars if len(bars.copies)), key=lambda bars: order[bars.host]
    )


def _lots(sets: Sequence[BarSet], step: float) -> list[_Lot]:
    lots: dict[tuple[float, BarSteel, Hashable], _Lot] = {}
    prints: dict[Bent, bytes] = {}
    shapes: dict[tuple[float, bytes], tuple[Shape, float]] = {}
    for bars in sets:
        diameter, line = round(bars.diameter, 5), bars.line
        if line not in prints:
            prints[line] = _fingerprint(line)
        if (key := (diameter, prints[line])) not in shapes:
            shapes[key] = shape_of(line, diameter, step), line.length
        shape, length = shapes[key]
        lot = lots.setdefault((diameter, bars.steel, shape.likeness), _Lot(diameter, bars.steel, shape))
        lot.sets.append(bars)
        lot.length = max(lot.length, length)
        lot.shape = max(lot.shape, shape, key=lambda each: each.bending)
        lot.is_sprung |= shape.is_sprung
        lot.is_tight |= shape.is_tight
    return list(lots.values())


def _fingerprint(line: Bent) -> bytes:
    """The same, to a hundredth of a millimetre, for a line that is only moved or turned."""
    arms = line.corners[1:] - line.corners[0]
    parts = [np.sqrt(np.square(arms).sum(axis=1))]
    if len(arms) > 1:
        second = arms - arms[0]
        parts += [line.legs, line.radii, np.sqrt(np.square(second).sum(axis=1)), line.turns]
    if len(arms) > 2:
        parts.append((cross(line.directions[:-2], line.directions[1:-1]) * line.directions[2:]).sum(axis=1))
    return np.rint(1e5 * np.concatenate(parts)).astype(np.int64).tobytes()


def _names(lots: Sequence[_Lot]) -> Iterator[str]:
    """The model's own where it has one. One that it gives to unlike bars is numbered on, as 12.1 and 12.2."""
    owns = [[name for name in lot.own_marks if USABLE_MARK.fullmatch(name)] for lot in lots]
    users: dict[str, int] = defaultdict(int)
    for name in (name.casefold() for own in owns for name in own):
        users[name] += 1
    taken, counters = set(users), defaultdict[str, Iterator[int]](lambda: count(1))
    for own in owns:
        name = next((name for name in own if users[name.casefold()] == 1), "")
        if not name:
            stem = f"{own[0]}." if own and len(own[0]) <= 11 else ""
            name = next(
                new for number in counters[stem] if (new := f"{stem}{number}").casefold() not in taken
            )
            taken.add(name.casefold())
        yield name


def _mark(name: str, lot: _Lot, step: float, stock: float) -> Mark:
    shape, length = lot.shape, max(rounded(lot.length, step), step)
    remarks = [SPRUNG] * lot.is_sprung + [TIGHT] * lot.is_tight
    if length > stock + MM and not shape.bending.pitch:
        remarks.append(f"Longer than the stock length of {stock:g} m.")
    if aliases := [own for own in lot.own_marks if own != name]:
        more = f" and {len(aliases) - ALIASES_SHOWN} more" * (len(aliases) > ALIASES_SHOWN)
        remarks.append(f"In the model: {', '.join(aliases[:ALIASES_SHOWN])}{more}.")
    sizes, sets = dict(shape.dimensions), tuple(lot.sets)
    return Mark(
        name,
        lot.diameter,
        lot.steel,
        shape.code,
        sizes,
        length,
        shape.mandrel,
        sets,
        shape.bending,
        (*remarks,),
    )


def _strand_marks(sets: Sequence[StrandSet], step: float) -> tuple[StrandMark, ...]:
    lots: dict[tuple[float, tuple[object, ...]], list[StrandSet]] = defaultdict(list)
    for each in sets:
        size = round(each.diameter, 5), round(each.area, 8), each.grade
        use = round((each.jacking_stress or 0) / MPA), *sorted(rounded(end, step) for end in each.debonded)
        if len(each.copies):
            lots[rounded(each.line.length, step), (*size, *use)].append(each)
    return tuple(StrandMark(f"S{n}", key[0], tuple(own)) for n, (key, own) in enumerate(lots.items(), 1))
