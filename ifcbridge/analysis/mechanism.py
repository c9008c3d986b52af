"""Puts a mechanism into an engineer's words."""

import numpy as np

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.arrays import UP, Floats, axes_from, unit
from ifcbridge.model.analytical import AnalyticalModel

_MOVES = ("move along the bridge", "move across the bridge", "move vertically")
_TURNS = ("turn about the bridge's axis", "turn about an axis across the bridge", "turn about the vertical")
_TAKES_PART = 1e-3  # of the largest movement
_SLENDER = 0.1  # what moves less than its rotation times this share of its size is rolling about its own line


def mechanism_error(model: AnalyticalModel, movements: Floats, origin: Floats) -> AnalysisError:
    """`movements` is the (nodes, 6) shape of the mechanism."""
    shifts, turns = np.linalg.norm(movements.reshape(-1, 2, 3), axis=2).T
    activity = shifts + turns
    moving = activity > _TAKES_PART * activity.max()
    size = max(float(np.linalg.norm(np.ptp(model.nodes[moving], axis=0))), 1.0)
    turning = shifts.max() < _SLENDER * size * turns.max()
    amounts = turns if turning else shifts

    # Rounded, so that the first of several members that move alike is named on every machine.
    amounts = np.round(amounts / amounts.max(), 6)
    members = [member for member in model.members if moving[member.nodes].any()]
    members.sort(key=lambda member: -amounts[member.nodes].max())
    nodes = members[0].nodes if members else np.flatnonzero(moving)
    node = int(nodes[amounts[nodes].argmax()])
    if members:
        name, elements = members[0].label, [member.element for member in members]
    else:
        name, elements = _outside_members(model, node)

    direction = unit(movements[node, 3:] if turning else movements[node, :3])
    direction = direction * np.sign(direction[np.abs(direction).argmax()])
    words = (_TURNS if turning else _MOVES)[np.abs(axes_from(model.along, UP) @ direction).argmax()]
    elements = list(dict.fromkeys(elements))
    others = len(elements) - 1
    company = f", taking {others} other element{'s' * (others > 1)} with it" if others > 0 else ""
    return AnalysisError(
        f"The structure is a mechanism: {name} is free to {words} (direction {_triple(direction, 2)}) "
        f"at {_triple(model.nodes[node] + origin, 3)} m{company}. Check that it touches what should carry "
        "it, or hold it there with `supports` or `bearings` in the project file.",
        tuple(elements),
    )


def _outside_members(model: AnalyticalModel, node: int) -> tuple[str, list[str]]:
    for bearing in model.bearings:
        if node in bearing.nodes:
            return f"bearing {bearing.name}", [bearing.element] if bearing.element else []
    return "a mass that no member carries", []


def _triple(vector: Floats, decimals: int) -> str:
    return "[" + ", ".join(f"{value:z.{decimals}f}" for value in vector) + "]"
