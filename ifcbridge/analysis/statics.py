"""One load case: movements, reactions and section forces."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.analysis.elements import bearing_nodes, pin_ended
from ifcbridge.analysis.section_cut import STATIONS
from ifcbridge.analysis.structure import Solution, Structure
from ifcbridge.fem.assembly import sum_at
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.effects import Case, MemberForces, Reaction

_SAG_PLACES = np.linspace(0, 1, 41)  # finds the peak of a span made of one beam to a thousandth


@dataclass(frozen=True, eq=False)
class Loading:
    """In model axes."""

    on_nodes: Floats  # (nodes, 6)
    on_beams: Floats  # (beams, 3): the total on each, spread along its centroid as the area is


def analyse(structure: Structure, name: str, loading: Loading) -> Case:
    model = structure.model
    from_beams = sum_at(model.beams.nodes, structure.beams.nodal_loads(loading.on_beams), len(model.nodes))
    loads = loading.on_nodes + from_beams
    solution = structure.solve(loads)
    movements = solution.movements
    beam_forces = structure.beams.section_forces(movements[model.beams.nodes], loading.on_beams, STATIONS)
    applied, applied_moment = _resultant(loads, model.nodes)
    deflection, deflection_node = _deflection(structure, movements, loading)
    return Case(
        name=name,
        applied=applied,
        applied_moment=applied_moment,
        displacements=movements,
        deflection=deflection,
        deflection_node=deflection_node,
        reactions=_reactions(structure, solution),
        bearing_forces=structure.springs.forces(movements[bearing_nodes(model)]),
        beam_forces=beam_forces,
        shell_forces=structure.shells.section_forces(movements[model.shells.nodes]),
        member_forces=_member_forces(structure, solution, loading, beam_forces),
    )


def _resultant(forces: Floats, arms: Floats) -> tuple[Floats, Floats]:
    return forces[:, :3].sum(axis=0), (forces[:, 3:] + np.cross(arms, forces[:, :3])).sum(axis=0)


def _reactions(structure: Structure, solution: Solution) -> tuple[Reaction, ...]:
    model = structure.model
    ends = np.cumsum([len(support.nodes) for support in model.supports], dtype=int)
    forces = np.split(solution.constraint_forces.on_held, ends)[:-1]
    return tuple(
        Reaction(support.name, *_resultant(force, model.nodes[support.nodes] - support.at))
        for support, force in zip(model.supports, forces, strict=True)
    )


def _deflection(structure: Structure, movements: Floats, loading: Loading) -> tuple[float, int]:
    model, beams = structure.model, structure.model.beams
    nodes = np.concatenate([member.nodes for member in model.members])
    within = structure.beams.translations(movements[beams.nodes], loading.on_beams, _SAG_PLACES)[..., 2]
    nearest = beams.nodes[:, np.round(_SAG_PLACES).astype(int)]
    # A rod's sag between its pins says nothing of the bridge, and its tension would take most of it out.
    counted = ~(pin_ended(model) & (np.bincount(beams.member)[beams.member] == 1))
    drops = -np.r_[movements[nodes, 2], within[counted].ravel()]
    lowest = drops.argmax()
    return max(0.0, float(drops[lowest])), int(np.r_[nodes, nearest[counted].ravel()][lowest])


def _member_forces(
    structure: Structure, solution: Solution, loading: Loading, beam_forces: Floats
) -> dict[int, MemberForces]:
    cuts, member = structure.slab_cuts, structure.model.beams.member
    forces = beam_forces.copy()
    if cuts.flanged.any():
        on_slaves = solution.constraint_forces.on_slaves
        forces[cuts.flanged] = cuts.forces(solution.movements, on_slaves, loading.on_nodes, loading.on_beams)
    diagrams = {}
    for index, first, count in zip(*np.unique(member, return_index=True, return_counts=True), strict=True):
        own = slice(first, first + count)
        ends = np.r_[0.0, np.cumsum(structure.beams.length[own])]
        stations = np.outer(ends[:-1], 1 - STATIONS) + np.outer(ends[1:], STATIONS)
        with_slab = bool(cuts.flanged[own].any())
        diagrams[int(index)] = MemberForces(stations.ravel(), forces[own].reshape(-1, 6), with_slab)
    return diagrams
