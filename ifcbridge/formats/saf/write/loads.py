"""Load cases, their loads and their combinations."""

from collections.abc import Mapping, Sequence

import numpy as np

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.write.members import Shortfall
from ifcbridge.formats.saf.write.nodes import Nodes
from ifcbridge.formats.saf.write.tables import Row, Tables
from ifcbridge.model.analytical import AnalyticalModel, Masses
from ifcbridge.units import GRAVITY

# A weight nearer to its node than these, in plan and in height, is put on the node. Others get a link.
NEAR_IN_PLAN, NEAR_IN_HEIGHT = 0.025, 0.5  # m
NEGLIGIBLE = 1e-4  # of a member's own mass

Weights = list[tuple[int, float]]  # node and kg


class Loads:
    """Made before the links are written, since it adds some."""

    def __init__(self, model: AnalyticalModel, nodes: Nodes, moved: Mapping[int, int]) -> None:
        self._model, self._nodes, self._moved = model, nodes, moved
        self._carried = self._placed(model.masses)
        self._superimposed = self._placed(model.superimposed)
        self._groups: dict[bool, str] = {}

    def name_nodes(self) -> None:
        for node, _ in (*self._carried, *self._superimposed):
            self._nodes.name(node)

    def write(self, tables: Tables, shortfalls: Sequence[Shortfall]) -> None:
        text = "Generated from the members' sections and materials"
        weight = [self._add_case(tables, "Members' weight", text, kind=schema.OWN_WEIGHT)]
        shortfalls = [each for each in shortfalls if abs(each.share) > NEGLIGIBLE]
        if self._carried or shortfalls:
            text = "Self weight of blocks, bearings and carried parts, less material that members share"
            weight.append(self._add_case(tables, "Other weight", text))
            self._add_weights(tables, weight[-1], self._carried, schema.OWN_WEIGHT)
            _add_shortfalls(tables, weight[-1], shortfalls)
        _add_combination(tables, "All weight", dict.fromkeys(weight, 1.0), "ifcbridge's case self_weight")
        if self._superimposed:
            case = self._add_case(
                tables, "Superimposed load", "Permanent load that is not in the physical model"
            )
            self._add_weights(tables, case, self._superimposed, "Standard")

    def _placed(self, masses: Masses) -> Weights:
        """What each node carries, at its centre of gravity."""
        carriers, where = np.unique(masses.nodes, return_inverse=True)
        totals = np.zeros((len(carriers), 4))
        np.add.at(
            totals, where, masses.mass[:, None] * np.column_stack([np.ones(len(where)), masses.offsets])
        )
        weights = []
        for node, (mass, *moment) in zip(carriers.tolist(), totals.tolist(), strict=True):
            if mass:
                centre = self._model.nodes[node] + np.array(moment) / mass
                node = self._moved.get(node, node)
                x, y, z = centre - self._nodes.points[node]
                is_near = np.hypot(x, y) < NEAR_IN_PLAN and abs(z) < NEAR_IN_HEIGHT
                weights.append((node if is_near else self._nodes.hang(node, centre), mass))
        return weights

    def _add_case(
        self, tables: Tables, name: str, text: str, kind: str = "Standard", is_permanent: bool = True
    ) -> str:
        action = "Permanent" if is_permanent else "Variable"
        if is_permanent not in self._groups:
            group = {"Load group type": action, "Relation": "Standard"}
            self._groups[is_permanent] = tables.add(
                schema.GROUP, action, group if is_permanent else group | {"Load type": "Domestic"}
            )
        cells = {
            "Description": text,
            "Action type": action,
            "Load group": self._groups[is_permanent],
            "Load type": kind,
        }
        return tables.add(schema.CASE, name, cells if is_permanent else cells | {"Duration": "Short"})

    def _add_weights(self, tables: Tables, case: str, weights: Weights, kind: str) -> None:
        for node, mass in weights:
            cells = {"Force action": "In node", "Reference node": self._nodes.name(node)}
            tables.numbered(schema.POINT_FORCE, "F", _downwards(case, kind, "Value", mass) | cells)


def _downwards(case: str, kind: str, title: str, mass: float) -> Row:
    return {
        "Type": kind,
        "Direction": "Z",
        title: -GRAVITY * mass,
        "Load case": case,
        "Coordinate system": "Global",
    }


def _add_shortfalls(tables: Tables, case: str, shortfalls: Sequence[Shortfall]) -> None:
    for each in shortfalls:
        cells = _downwards(case, schema.OWN_WEIGHT, "Value 1" if each.is_bar else "Value", each.mass)
        cells["Location"] = "Length"
        if each.is_bar:
            tables.numbered(schema.LINE_FORCE, "LF", cells | _all_along(each.member))
        else:
            cells |= {"Force action": "On 2D member", "2D Member": each.member}
            tables.numbered(schema.PRESSURE, "SF", cells)


def _all_along(member: str) -> Row:
    return {
        "Force action": "On beam",
        "Distribution": "Uniform",
        "Member": member,
        "Coordinate definition": "Relative",
        "Origin": "From start",
        "Extent": "Full",
        "Start point": 0.0,
        "End point": 1.0,
        "Eccentricity ey": 0.0,
        "Eccentricity ez": 0.0,
    }


def _add_combination(tables: Tables, name: str, factors: Mapping[str, float], text: str = "") -> None:
    cells: Row = {"Description": text, "Category": "Not defined", "Type": "Linear"}
    for number, (case, factor) in enumerate(factors.items(), 1):
        cells[f"Load factor {number}"], cells[f"Multiplier {number}"] = factor, 1.0
        cells[f"Load case name {number}"] = case
    tables.add(schema.COMBINATION, name, cells)
