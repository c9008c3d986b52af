"""Bars and strands as the 3D view draws them: each shape once, and where its copies are."""

from collections.abc import Mapping

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSet, Reinforcement, StrandSet
from ifcbridge.report.packing import counted
from ifcbridge.units import MM

SAG = 0.003  # m: of the chords of a bend
TURN_STEP = 2.0**-15  # of a direction, which moves the end of a stock length by 0.2 mm
SIZES = (8, 10, 12, 16, 20, 25, 32, 40)  # mm: viewer.css has a colour for each
Kind = tuple[bool, float]  # whether it is a strand, and its diameter in mm


def steel_legend(steel: Reinforcement) -> list[tuple[str, float, str]]:
    """The label, the diameter and the colour's name of each kind. An odd size may borrow a free colour."""
    kinds, legend = _kinds(steel), []
    free = [size for size in SIZES if (False, size) not in kinds]
    for is_strand, size in kinds:
        nearest = min(SIZES if size in SIZES or is_strand or not free else free, key=lambda s: abs(s - size))
        if not is_strand and nearest in free:
            free.remove(nearest)
        label = f"Strand Ø{size:g}" if is_strand else f"Ø{size:g}"
        legend.append((label, size * MM, "steel-strand" if is_strand else f"steel-{nearest}"))
    return legend


def steel_tables(
    steel: Reinforcement, index: Mapping[str, int], centre: Floats, grid: float
) -> dict[str, Ints]:
    """A set's row is its first point, its numbers of points and of copies, its kind and its host.

    A copy's row is its origin, and its x and y. What has no host is given the element after the last.
    """
    if not steel.sets:
        return {}
    kinds = {kind: number for number, kind in enumerate(_kinds(steel))}
    firsts: dict[bytes, int] = {}
    lines: dict[Bent, Floats] = {}  # like members share theirs
    shapes, rows, places, total = [], [], [], 0
    for each in steel.sets:
        if (line := lines.get(each.line)) is None:
            line = lines[each.line] = each.line.polyline(SAG)
        shape = counted(line - line[0], grid)
        if firsts.setdefault(shape.tobytes(), total) == total:
            shapes.append(shape)
            total += len(shape)
        host = index.get(each.host, len(index))
        rows.append((firsts[shape.tobytes()], len(shape), len(each.copies), kinds[_kind(each)], host))
        origins, axes = each.copies.of(line[:1])[:, 0] - centre, each.copies.axes[:, :2].reshape(-1, 6)
        places.append(np.column_stack([counted(origins, grid), counted(axes, TURN_STEP)]))
    return {
        "steel-shapes": np.concatenate(shapes),
        "steel-sets": np.array(rows),
        "steel-copies": np.concatenate(places),
    }


def _kind(steel: BarSet | StrandSet) -> Kind:
    return isinstance(steel, StrandSet), round(steel.diameter / MM, 1)


def _kinds(steel: Reinforcement) -> list[Kind]:
    return sorted(set(map(_kind, steel.sets)))
