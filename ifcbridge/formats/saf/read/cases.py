"""Load cases and combinations, and the loads that are part of the structure's own weight."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.book import Book, Row, plain
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.geometry.faces import area_vector
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.model.frame import Combination, Frame, Load, LoadCase
from ifcbridge.units import GRAVITY

WHOLE = 1e-3  # relative: within this a load covers its member, is even and is vertical
ACTIONS = ("Permanent", "Variable", "Accidental")

Factors = dict[Row, float]  # by case
Sizes = dict[tuple[str, str], float]  # lengths of lines and areas within outlines, by spread and GlobalId


@dataclass
class OwnWeight:
    """What the members' sections and thicknesses do not account for."""

    at_nodes: list[tuple[int, float]] = field(default_factory=list)  # kg
    spread: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # kg/m or kg/m², by GlobalId
    cases: list[str] = field(default_factory=list)  # those that it was taken from


def read_cases(
    book: Book, loads: dict[Row, list[Load]], frame: Frame
) -> tuple[tuple[LoadCase, ...], tuple[Combination, ...], OwnWeight]:
    rows: dict[Row, list[Row]] = {case: [] for case in book.rows(schema.CASE)}
    for row in loads:
        rows[row.refers("Load case", schema.CASE)].append(row)
    combinations = {row: factors for row in book.rows(schema.COMBINATION) if (factors := _factors(row))}
    weight, sizes = OwnWeight(), _sizes(frame)
    generated = [case for case in rows if _is_own_weight(case, "Load type")]
    for case in list(rows):
        # Without a generated case, such loads are the members' weight itself, which would count twice.
        if rows[case] and len(generated) == 1 and _acts_with(case, generated[0], combinations):
            rows[case] = [row for row in rows[case] if not _weigh(row, loads[row], sizes, weight)]
            if not rows[case] and case not in generated:
                del rows[case]
    cases = tuple(
        LoadCase(
            case.name,
            tuple(load for row in own for load in loads[row]),
            -UP * (case in generated),
            _is_permanent(case),
        )
        for case, own in rows.items()
    )
    combined = tuple(
        Combination(row.name, tuple((case.name, factor) for case, factor in factors.items() if case in rows))
        for row, factors in combinations.items()
    )
    return cases, combined, weight


def _factors(row: Row) -> Factors:
    """Empty, with a notice, unless it is a plain sum."""
    if plain(row.text("Category")).startswith("according") or plain(row.text("Type")) == "envelope":
        row.note(
            "it leaves its factors or its cases to a program's rules, so it is left out. Export linear ones."
        )
        return {}
    if plain(row.text("Type")) not in ("", "linear"):
        row.note("it is summed from linear results, whatever its type says.")
    factors: Factors = defaultdict(float)
    for number in row.numbered("Load case name"):
        case = row.refers(f"Load case name {number}", schema.CASE)
        factors[case] += row.value(f"Load factor {number}") * row.value(f"Multiplier {number}", 1.0)
    if not factors:
        row.note("it names no load case, so it is left out.")
    return dict(factors)


def _is_permanent(case: Row) -> bool:
    return case.choice("Action type", ACTIONS) == "Permanent"


def _is_own_weight(row: Row, title: str) -> bool:
    return plain(row.text(title)) == plain(schema.OWN_WEIGHT)


def _acts_with(case: Row, generated: Row, combinations: dict[Row, Factors]) -> bool:
    """Whether moving its loads into the generated case leaves every combination as it was."""
    return _is_permanent(case) and all(
        factors.get(case, 0) == factors.get(generated, 0) for factors in combinations.values()
    )


def _sizes(frame: Frame) -> Sizes:
    sizes: Sizes = defaultdict(float)
    for line in frame.lines:
        points = frame.nodes[list(line.nodes)]
        centroids = points[[0, -1]] + line.offsets if line.offsets.any() else points
        sizes["line", line.element] += _size("line", centroids)
    for face in frame.faces:
        sizes["area", face.element] += _size("area", frame.nodes[list(face.rings[0])])
    return sizes


def _size(spread: str, points: Floats) -> float:
    return float(distances_along(points)[-1] if spread == "line" else np.linalg.norm(area_vector(points)))


def _weigh(row: Row, loads: list[Load], sizes: Sizes, weight: OwnWeight) -> bool:
    """Takes a row that is marked as weight, is vertical, and lies on a node or evenly over a member."""
    if not loads or not _is_own_weight(row, "Type"):
        return False
    first, values = loads[0], np.vstack([load.values for load in loads])
    force = values[0, 2]
    if not np.allclose(values, [0, 0, force, 0, 0, 0], rtol=WHOLE, atol=WHOLE * abs(force)):
        return False
    if first.node is not None and force < 0:
        weight.at_nodes.append((first.node, -force / GRAVITY))
    elif first.spread != "point" and first.element and _covers(loads, sizes):
        weight.spread[first.element] -= force / GRAVITY
    else:
        return False
    weight.cases.append(row.text("Load case"))
    return True


def _covers(loads: list[Load], sizes: Sizes) -> bool:
    kinds = {(load.spread, load.element or "") for load in loads}
    covered = sum(_size(load.spread, load.points) for load in loads)
    return len(kinds) == 1 and abs(sizes[kinds.pop()] - covered) < WHOLE * covered
