"""What the ties and shared nodes of a model join, before any of it is given a meaning."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ifcbridge.geometry.arrays import Flags, Floats, Ints, cross, unit
from ifcbridge.model.analytical import AnalyticalModel

MASSIVE = ("concrete", "masonry")
GUSSET = 1.5  # m: a metal plate that is smaller than this is part of a joint
STRIP = (4.0, 0.6)  # m: so is one that is no longer and no wider than this, as a web stiffener is
LYING = 0.8  # the cosine of the steepest slope of a slab


@dataclass(frozen=True, eq=False)
class Wiring:
    """Members are slender bars; fittings, such as gussets; or solids, which are all the rest.

    A knot is a set of nodes and anchors that move as one point.
    """

    is_slender: Flags  # these three by member
    is_fitting: Flags
    normals: Floats  # of a plate; zero for the others
    knots: Ints  # by node
    anchors: dict[int, list[tuple[int, Floats]]]  # by slender member: knots between its nodes, and where
    solids: dict[int, set[int]]  # by knot: the solid members at it

    def is_lying(self, member: int) -> bool:
        return bool(abs(self.normals[member, 2]) > LYING)


def components(count: int, pairs: list[tuple[int, int]]) -> Ints:
    a, b = np.array(pairs, int).reshape(-1, 2).T
    graph = sparse.coo_array((np.ones(len(a)), (a, b)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def wiring_of(model: AnalyticalModel, *, all_bars: bool = False) -> Wiring:
    """With `all_bars`, those of massive materials are slender too."""
    light = np.array([member.material.family not in MASSIVE for member in model.members])
    is_slender = (light | all_bars) & [member.form == "bar" for member in model.members]
    is_fitting = light & ~is_slender & [_is_small(model.nodes[member.nodes]) for member in model.members]
    owner, pairs = np.full(len(model.nodes), -1), []
    for index, member in enumerate(model.members):
        owner[member.nodes] = index
        if is_fitting[index]:
            pairs += [(member.nodes[0], node) for node in member.nodes[1:]]
    followed = []
    for tie in model.ties:
        leader = owner[tie.masters[0]]
        if len(tie.masters) == 1 or leader < 0 or is_fitting[leader]:
            pairs.append((tie.node, tie.masters[0]))
        else:
            shared = leader != tie.master_member and tie.masters[0] in model.members[tie.master_member].nodes
            followed.append((tie, tie.master_member if shared else int(leader)))
    knots, anchors, solids = components(len(model.nodes), pairs), defaultdict(list), defaultdict(set)
    for tie, leader in followed:
        if is_slender[leader]:
            anchors[leader].append((int(knots[tie.node]), tie.anchor))
        else:
            solids[int(knots[tie.node])].add(leader)
    for index in np.flatnonzero(~is_slender & ~is_fitting).tolist():
        for knot in knots[model.members[index].nodes].tolist():
            solids[knot].add(index)
    return Wiring(is_slender, is_fitting, _normals(model), knots, dict(anchors), dict(solids))


def _is_small(points: Floats) -> bool:
    if len(points) == 1:
        return True
    centred = points - points.mean(axis=0)
    _, width, length = np.sort(np.ptp(centred @ np.linalg.eigh(centred.T @ centred)[1], axis=0))
    return bool(length < GUSSET or (length < STRIP[0] and width < STRIP[1]))


def _normals(model: AnalyticalModel) -> Floats:
    corners, normals = model.nodes[model.shells.nodes], np.zeros((len(model.members), 3))
    areas = cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    np.add.at(normals, model.shells.member, areas)
    return unit(normals)
