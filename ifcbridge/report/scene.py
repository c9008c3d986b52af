"""Everything that the 3D view needs, as data for JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.actions import TRAFFIC
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.bridge import Element
from ifcbridge.model.effects import SHELL_FORCES
from ifcbridge.model.envelopes import GREATEST, LEAST, Envelope
from ifcbridge.model.study import Study
from ifcbridge.report.bars import TURN_STEP, steel_legend, steel_tables
from ifcbridge.report.buckling import buckling_rows
from ifcbridge.report.cases import FEW
from ifcbridge.report.measures import MEASURES, Measure
from ifcbridge.report.numbers import figures
from ifcbridge.report.outcome import Outcome
from ifcbridge.report.packing import counted, pack
from ifcbridge.report.ratings import LEGENDS, rating_of
from ifcbridge.report.skeleton import Skeleton
from ifcbridge.report.solids import feature_edges, framed, joined, long_direction

GRID = 5e-4  # m: finer than any plate is thin
CASE_STEPS = 10_000  # in the largest movement: the colour scale prints three figures of it
MANY_CASE_STEPS = 2000  # which halves the size of a page with many cases
MODE_STEPS = 250  # a step is then a quarter of a pixel or less when the whole bridge is in view
COLOUR_STEP = 0.01  # of a colour scale
COLOURED_ENVELOPES, COLOURED_FORCES = ("uls", TRAFFIC), ("mx", "my", "nx", "ny")


@dataclass(frozen=True, eq=False)
class PlateField:
    envelope: Envelope
    component: int
    side: int

    @property
    def measure(self) -> Measure:
        return MEASURES["shells"][self.component]


def scene(study: Study, index: Mapping[str, int], outcome: Outcome) -> dict[str, Any]:
    """`index` gives each element's place in the bridge. Coordinates are from the middle of the view."""
    mesh, owners = joined(study)
    in_frame = framed(study, mesh, owners)
    points = mesh.vertices[in_frame[owners]]
    if not len(points) and study.reinforcement.sets:
        points = np.concatenate(
            [each.copies.of(each.line.corners[:1])[:, 0] for each in study.reinforcement.sets]
        )
    centre = (points.min(axis=0) + points.max(axis=0)) / 2 if len(points) else np.zeros(3)
    tables: dict[str, Ints] = {
        "vertices": np.column_stack([counted(mesh.vertices - centre, GRID), owners]),
        "triangles": mesh.triangles,
        "creases": feature_edges(mesh) @ np.array([[1], [2], [4]]),
    }
    if failures := [each for each in outcome.failures if each.point is not None]:
        places = counted(np.array([each.point for each in failures]) - centre, GRID)
        tables["failures"] = np.column_stack([places, [index[each.element] for each in failures]])
    tables |= steel_tables(study.reinforcement, index, centre, GRID)
    shapes = {}
    if study.model is not None:
        skeleton = Skeleton(study.model, index, is_frame=study.bridge.frame is not None)
        tables |= skeleton.layers
        tables["points"] = np.column_stack([counted(skeleton.positions - centre, GRID), skeleton.nodes])
        fineness = CASE_STEPS if len(study.cases) <= FEW else MANY_CASE_STEPS
        movements = [(f"case-{name}", case.displacements, fineness) for name, case in study.cases.items()]
        movements += [(f"mode-{k}", mode.shape, MODE_STEPS) for k, mode in enumerate(study.modes, 1)]
        movements += [(f"buckling-{row.key}", row.mode.shape, MODE_STEPS) for row in buckling_rows(study)]
        radii = skeleton.twist_radii()
        for name, movement, steps in movements:
            tables[name], shapes[name] = _shape(study.model, skeleton, radii, movement, steps)
        for name, field in plate_fields(study).items():
            tables[f"field-{name}"], shapes[f"field-{name}"] = _colours(study.model, field)
    return {
        "grid": GRID,
        "along": (study.model.along if study.model else long_direction(points)).tolist(),
        "elements": [[*_card(study, each), *rating_of(outcome, each.guid)] for each in study.bridge.elements],
        "legends": LEGENDS if outcome.made else {},
        "framed": in_frame.astype(int).tolist(),
        "shapes": shapes,
        "steel": {"kinds": steel_legend(study.reinforcement), "turn": TURN_STEP},
        **pack(tables),
    }


def _shape(
    model: AnalyticalModel, skeleton: Skeleton, radii: Floats, movement: Floats, steps: int
) -> tuple[Ints, dict[str, float]]:
    """The nodes' movements in whole steps, the size of those steps, and the largest movement."""
    arms = np.linalg.norm(skeleton.arms, axis=1)
    moved = movement[skeleton.nodes, :3] + np.cross(movement[skeleton.nodes, 3:], skeleton.arms)
    # Without its twist, a bar's torsion mode would be drawn as magnified rounding errors.
    twists = np.einsum("ij,ij->i", movement[model.beams.nodes[:, 0], 3:], radii)
    peak = float(max(np.linalg.norm(moved, axis=1).max(initial=0), np.abs(twists).max(initial=0)))
    step = peak / steps or 1.0
    turn = step / max(float(arms.max(initial=0)), GRID)
    turns = np.zeros_like(movement[:, 3:])
    armed = skeleton.nodes[arms > 0]
    turns[armed] = movement[armed, 3:]
    table = np.column_stack([counted(movement[:, :3], step), counted(turns, turn)])
    return table, {"step": step, "turn": turn, "peak": peak}


def plate_fields(study: Study) -> dict[str, PlateField]:
    """The plate forces that the view can colour, by the key that selects them."""
    if study.model is None or not len(study.model.shells.nodes):
        return {}
    return {
        f"{name}-{force}-{word}": PlateField(study.envelopes[name], SHELL_FORCES.index(force), side)
        for name in COLOURED_ENVELOPES
        if name in study.envelopes
        for force in COLOURED_FORCES
        for side, word in ((GREATEST, "greatest"), (LEAST, "least"))
    }


def _colours(model: AnalyticalModel, field: PlateField) -> tuple[Ints, dict[str, float]]:
    """Each node takes the worst of its shells, so that no peak is smoothed away. The worst is red."""
    values = field.envelope.bounds("shells")[:, field.side, field.component]
    low, high = sorted((float(values.min()), float(values.max())), reverse=field.side == LEAST)
    levels = (values - low) / (high - low or 1)
    at_nodes = np.zeros(len(model.nodes))
    np.maximum.at(at_nodes, model.shells.nodes, levels[:, None])
    scale = {"low": low / field.measure.size, "high": high / field.measure.size, "step": COLOUR_STEP}
    return counted(at_nodes[:, None], COLOUR_STEP), scale


def _card(study: Study, element: Element) -> list[str]:
    """What a click on the element shows, in the order that static/viewer.js reads it."""
    identity = study.identities[element.guid]
    return [
        element.name,
        element.ifc_class,
        element.guid,
        study.dispositions[element.guid].use,
        identity.role,
        identity.material.name,
        identity.material.family,
        figures(study.quantities[element.guid].mass),
    ]
