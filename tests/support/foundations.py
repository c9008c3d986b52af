"""Small piers on footings and caps, with their analysed forces or with given ones."""

from dataclasses import replace

import numpy as np
from manifold3d import Manifold

from ifcbridge.design.concrete.foundations.checks import foundation_findings
from ifcbridge.detailing.foundations.place import reinforce_foundations
from ifcbridge.geometry.boolean import body_of
from ifcbridge.model.reinforcement import STEEL_DENSITY, Reinforcement
from tests.support.concrete import by_title, design_of
from tests.support.solids import box, part, turned

# Only the weight, so that the analysis is short.
WEIGHT_ALONE = {
    "traffic": {"kind": "none"},
    "earth": {"pressure": "none"},
    "loads": {"superimposed_kN_m2": 0},
}


def pier(base, piles=(), columns=((0, 0),), side=0.8, degrees=0, more=(), **settings):
    """The base is element 0, with its top at z = 0. Each column carries a square of slab."""
    low = base.bounding_box()[2]
    half = side / 2
    elements = [
        part(base, ifc_class="IfcFooting"),
        *(part(box(x - half, x + half, y - half, y + half, 0, 5), ifc_class="IfcColumn") for x, y in columns),
        part(box(columns[0][0] - 4, columns[-1][0] + 4, -3, 3, 5, 5.4), ifc_class="IfcSlab"),
        *(part(box(x - 0.3, x + 0.3, y - 0.3, y + 0.3, low - 8, low), ifc_class="IfcPile") for x, y in piles),
        *more,
    ]
    return design_of(turned(elements, degrees, (degrees, -degrees, 0)), **(WEIGHT_ALONE | settings))


def base_in(design, element="0"):
    return next(member for member in design.members if element in member.elements)


def only(forces, values):
    """The ultimate situation alone, with one set."""
    each = forces["uls"]
    values = np.broadcast_to(np.array(values, float), (len(each.places), 1, len(values)))
    return {"uls": replace(each, values=values, restraint=0 * values, combinations=each.combinations[:, :1])}


def loaded(design, column=0.0, pile=0.0, reaction=(0,) * 6):
    """With these compressions in all columns and all piles, and this reaction at each support."""
    pushes = {"column": column, "pile": pile}
    members = tuple(
        replace(each, forces=only(each.forces, [-pushes[each.kind], 0, 0, 0, 0, 0]))
        if each.kind in pushes
        else each
        for each in design.members
    )
    return replace(
        design, members=members, held={**design.held, "supports": only(design.held["supports"], reaction)}
    )


def detailed(design, element="0"):
    """Its steel, and its verdicts by title."""
    steel = reinforce_foundations(design, [base_in(design, element)], Reinforcement())
    return steel, by_title(design, steel, foundation_findings, element)


def steps(verdict):
    return {step.symbol: step.value for step in verdict.working.steps}


def mass(steel):
    return STEEL_DENSITY * sum(each.line.length * each.area * len(each.copies) for each in steel.bars)


def least_cover(solid, steel):
    """By manifold3d alone: the gap from some bars of each set to the air round the solid."""
    low, high = solid.bounds
    air = Manifold.cube(high - low + 2).translate(low - 1) - body_of(solid)
    covers = []
    for each in steel.bars:
        lines = each.copies.of(each.line.polyline(0.002))
        lines = lines[np.unique(np.r_[: len(lines) : len(lines) // 3 + 1, len(lines) - 1])]
        specks = 1e-5 * np.vstack([np.eye(3), -np.ones(3)])
        for line in lines:
            pairs = np.stack([line[:-1], line[1:]], axis=1)
            gaps = [
                Manifold.hull_points((pair[:, None] + specks).reshape(-1, 3)).min_gap(air, 0.2)
                for pair in pairs
            ]
            covers.append(min(gaps) - each.diameter / 2)
    return min(covers)
