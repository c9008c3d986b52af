"""What the report picks out of the load cases and the modes."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import UP, Floats, axes_from
from ifcbridge.model.analytical import AnalyticalModel, Member
from ifcbridge.model.effects import SHELL_FORCES, Case, MemberForces, Mode
from ifcbridge.report.drawings import moments_of

DIAGRAMS = 8
MAIN_BAR = 0.01  # of the largest area under a moment diagram
LEAST_MOMENT = 50.0  # N·m: less prints as zero, and its diagram would be magnified rounding errors
LOCAL_MODE = (
    0.02  # of the mass that sags under its own weight: a mode that moves less is a hanger's or a brace's
)
MOVEMENTS = ("along", "across", "vertical", "twist")


@dataclass(frozen=True)
class ForceRow:
    member: Member
    forces: MemberForces
    least: Floats  # (6,)
    greatest: Floats


@dataclass(frozen=True)
class PlateRow:
    member: Member
    least: Floats  # (8,)
    greatest: Floats


@dataclass(frozen=True)
class ModeRow:
    number: int
    mode: Mode
    movement: str  # one of MOVEMENTS: where most of its kinetic energy is
    local: bool
    cumulative: Floats  # (3,): mass ratios up to and including this mode


def force_rows(model: AnalyticalModel, case: Case) -> list[ForceRow]:
    """The bars, those that do the most bending first."""
    rows = [
        ForceRow(model.members[index], forces, forces.forces.min(axis=0), forces.forces.max(axis=0))
        for index, forces in case.member_forces.items()
    ]
    # Rounding keeps twin girders in their own order.
    return sorted(rows, key=lambda row: -float(f"{_bending(row):.3g}"))


def main_bars(rows: list[ForceRow]) -> list[ForceRow]:
    """Of rows in the order of `force_rows`, the few that deserve a diagram."""
    bent = [row for row in rows[:DIAGRAMS] if np.abs(moments_of(row.forces)).max() >= LEAST_MOMENT]
    return [row for row in bent if _bending(row) > MAIN_BAR * _bending(rows[0])]


def plate_rows(model: AnalyticalModel, case: Case) -> list[PlateRow]:
    """The plates, those with the largest moment first."""
    order = np.argsort(model.shells.member, kind="stable")
    plates, firsts = np.unique(model.shells.member[order], return_index=True)
    least, greatest = (pick.reduceat(case.shell_forces[order], firsts) for pick in (np.minimum, np.maximum))
    moments = np.maximum(-least, greatest)[:, [SHELL_FORCES.index(name) for name in ("mx", "my")]]
    ranks = np.argsort(-moments.max(axis=1), kind="stable")
    return [PlateRow(model.members[plates[k]], least[k], greatest[k]) for k in ranks]


def _bending(row: ForceRow) -> float:
    return float(np.trapezoid(np.abs(moments_of(row.forces)), row.forces.stations))


def reaction_total(case: Case) -> Floats:
    return np.sum([np.zeros(3), *(reaction.force for reaction in case.reactions)], axis=0)


def mode_rows(model: AnalyticalModel, modes: tuple[Mode, ...], weight: Case) -> list[ModeRow]:
    masses = _nodal_masses(model)
    # Against the whole mass, every mode of a light deck on heavy foundations would seem local.
    sag = np.abs(weight.displacements[:, 2])
    sagging = (masses @ sag) ** 2 / (masses @ sag**2 or 1)
    axes = axes_from(model.along, UP)
    rows, cumulative = [], np.zeros(3)
    for number, mode in enumerate(modes, 1):
        squares = (mode.shape[:, :3] @ axes.T) ** 2
        energy = masses @ squares
        # The shape has unit modal mass, so what translation lacks of one is rotation.
        movement = MOVEMENTS[np.argmax([*energy, 1 - energy.sum()])]
        moving = energy.sum() ** 2 / (masses @ squares.sum(axis=1) ** 2 or 1)
        local = bool(movement != "twist" and moving < LOCAL_MODE * sagging)
        cumulative = cumulative + mode.bridge_mass_ratio
        rows.append(ModeRow(number, mode, movement, local, cumulative))
    return rows


def first_vertical(rows: list[ModeRow]) -> ModeRow | None:
    """Judged by shape, because an antisymmetric vertical mode has no effective mass."""
    return next((row for row in rows if (row.movement == "vertical" and not row.local) or _main(row)), None)


def first_main_vertical(rows: list[ModeRow]) -> ModeRow | None:
    return next(filter(_main, rows), None)


def _main(row: ModeRow) -> bool:
    return row.mode.is_main_vertical


def _nodal_masses(model: AnalyticalModel) -> Floats:
    masses = np.zeros(len(model.nodes))
    for pieces in (model.beams, model.shells):
        np.add.at(masses, pieces.nodes, pieces.mass[:, None] / pieces.nodes.shape[1])
    for lumps in (model.masses, model.superimposed):
        np.add.at(masses, lumps.nodes, lumps.mass)
    return masses
