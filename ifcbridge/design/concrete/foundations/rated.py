"""A utilisation with its working, before it is a finding. Detailers read the same ones as the checks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from ifcbridge.design.findings import Check, Finding
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteMember, Forces
from ifcbridge.model.envelopes import Group
from ifcbridge.model.verdicts import Step, Working


@dataclass(frozen=True)
class Source:
    """Of a set of forces, as a `Finding` names it."""

    combination: str = ""
    loading: tuple[str, Group, int, int] | None = None

    @staticmethod
    def of(forces: Forces, which: int) -> "Source":
        """One set of the first row."""
        loading = forces.situation, forces.group, int(forces.rows[0]), which
        return Source(forces.names[forces.combinations[0, which]], loading)


@dataclass(frozen=True, eq=False)
class Rated:
    check: Check
    utilisation: float
    working: Callable[[], Working]
    point: Floats
    source: Source = Source()
    reason: str = ""

    @staticmethod
    def of(check: Check, working: Working, point: Floats, source: Source, reason: str = "") -> "Rated":
        size = float(ratio(working.demand, working.resistance))
        return Rated(check, size, lambda: working, point, source, reason)


def ratio(demand: Floats | float, resistance: Floats | float) -> Floats:
    return np.asarray(demand / np.maximum(resistance, 1e-12))


def peak(utilisations: Floats) -> tuple[int, int]:
    row, column = np.unravel_index(utilisations.argmax(), utilisations.shape)
    return int(row), int(column)


def compared(steps: Iterable[Step], demand: Step, resistance: Step) -> Working:
    """Its last two steps are the two sides of the criterion."""
    formula = f"{demand.symbol} ≤ {resistance.symbol}"
    steps = tuple(replace(step, value=float(step.value)) for step in (*steps, demand, resistance))
    return Working(formula, steps, steps[-2].value, steps[-1].value, demand.unit)


def findings(member: ConcreteMember, rated: Iterable[Rated]) -> list[Finding]:
    """For each element of a foundation, which acts as one; for the nearest element of anything else."""
    found = []
    for each in (each for each in rated if each.utilisation > 0):
        nearest = member.members[[np.linalg.norm(member.points - each.point, axis=1).argmin()]]
        for index in np.unique(member.members if member.kind in ("cap", "footing") else nearest).tolist():
            finding = Finding(
                index,
                each.check,
                float(each.utilisation),
                each.working,
                each.reason,
                combination=each.source.combination,
                point=each.point,
                loading=each.source.loading,
            )
            found.append(finding)
    return found
