"""Load cases and combinations, and the loads that are part of the structure's own weight."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.book import Book, Row, plain
from ifcbridge.geometry.arrays import UP
from ifcbridge.model.frame import Combination, Frame, Load, LoadCase
from ifcbridge.units import GRAVITY

MASSES = (
    'its forces of type "Self weight" in nodes are taken as masses of the structure, so they act in the '
    "generated self-weight case instead."
)
ACTIONS = ("Permanent", "Variable", "Accidental")

Factors = dict[Row, float]  # by case


def with_cases(frame: Frame, book: Book, loads: dict[Row, list[Load]]) -> Frame:
    rows: dict[Row, list[Row]] = {case: [] for case in book.rows(schema.CASE)}
    for row in loads:
        rows[row.refers("Load case", schema.CASE)].append(row)
    combinations = {row: factors for row in book.rows(schema.COMBINATION) if (factors := _factors(row))}
    generated = [case for case in rows if _is_own_weight(case, "Load type")]
    masses: list[tuple[int, float]] = []
    for case, own in list(rows.items()):
        # Without a generated case, such loads are the members' weight itself, which would count twice.
        if len(generated) != 1 or not _acts_with(case, generated[0], combinations):
            continue
        if found := {row: mass for row in own if (mass := _mass_of(row, loads[row]))}:
            case.note(MASSES)
            masses += found.values()
            rows[case] = [row for row in own if row not in found]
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
    return replace(frame, masses=tuple(masses), cases=cases, combinations=combined)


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


def _mass_of(row: Row, loads: list[Load]) -> tuple[int, float] | None:
    """The node and the kilograms of a load that is marked as weight and acts straight down on a node."""
    if not loads or (node := loads[0].node) is None or not _is_own_weight(row, "Type"):
        return None
    force = loads[0].values[0]
    return (node, -force[2] / GRAVITY) if force[2] < 0 and np.count_nonzero(force) == 1 else None
