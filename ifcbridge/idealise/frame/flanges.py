"""The width of slab that belongs to each girder of a frame."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ifcbridge.geometry.arrays import UP, Flags, Floats, Ints, unit
from ifcbridge.idealise.frame.nearby import lengths_of
from ifcbridge.idealise.frame.wires import UPRIGHT
from ifcbridge.idealise.groups import groups_of
from ifcbridge.idealise.mesh.flanges import OUTSTAND
from ifcbridge.model.analytical import AnalyticalModel

LEVEL = 0.3  # the sine of the steepest slope of a girder
ALIGNED = 0.8  # the cosine within which girders continue each other or run side by side


def lying_shells(model: AnalyticalModel) -> Flags:
    corners = model.nodes[model.shells.nodes]
    return unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))[:, 2] > UPRIGHT


def with_flanges(model: AnalyticalModel) -> AnalyticalModel:
    """By the rule for solids: half way to the next girder, and no more than an eighth of the length."""
    beams, shells, lying = model.beams, model.shells, lying_shells(model)
    if not lying.any() or not len(beams.nodes):
        return model
    body = np.arange(len(model.nodes))
    body[[tie.node for tie in model.ties]] = [tie.masters[0] for tie in model.ties]
    quads = body[shells.nodes[lying]]
    graph = sparse.coo_array((np.ones(quads.size), (quads.ravel(), quads[:, 0].repeat(4))), (len(body),) * 2)
    floor = np.where(np.isin(np.arange(len(body)), quads), connected_components(graph, directed=False)[1], -1)
    floors = floor[body[beams.nodes]]
    ends = model.nodes[beams.nodes]
    joined = (floors[:, 0] >= 0) & (floors[:, 0] == floors[:, 1])
    joined &= np.abs(unit(ends[:, 1] - ends[:, 0])[:, 2]) < LEVEL
    # One whose nodes are only partly the slab's still acts with it all along.
    on_slab = np.bincount(beams.member, joined) >= 0.3 * np.maximum(np.bincount(beams.member), 1)
    flange, members = np.zeros_like(beams.flange), list(model.members)
    for level in np.unique(floors[joined, 0]):
        girders = np.unique(beams.member[joined & (floors[:, 0] == level) & on_slab[beams.member]])
        own = np.flatnonzero(np.isin(beams.member, girders))
        if not len(own):
            continue
        flange[own] = _widths(model, own, _run_lengths(model, girders)[beams.member[own]])
        slab = np.flatnonzero(lying)[floor[quads[:, 0]] == level]
        tree = shapely.STRtree(shapely.polygons(model.nodes[shells.nodes[slab], :2]))
        beam, near = tree.query(shapely.linestrings(ends[own, :, :2]), "dwithin", flange[own].max(axis=1))
        for girder in girders:
            plates = np.unique(shells.member[slab[near[beams.member[own[beam]] == girder]]])
            members[girder] = replace(members[girder], slabs=tuple(plates.tolist()))
    return replace(model, members=tuple(members), beams=replace(beams, flange=flange))


def _run_lengths(model: AnalyticalModel, girders: Ints) -> Floats:
    """By member: the length of the girder that it is part of, since one is often given in many lines."""
    leaving = defaultdict(list)
    for girder in girders.tolist():
        nodes = model.members[girder].nodes
        for end, onward in (nodes[:2], nodes[:-3:-1]):
            leaving[end].append((girder, unit(model.nodes[onward] - model.nodes[end])))
    pairs = [
        (a, b) for met in leaving.values() for (a, u), (b, v) in combinations(met, 2) if u @ v < -ALIGNED
    ]
    lengths = np.bincount(model.beams.member, lengths_of(model.nodes[model.beams.nodes])).astype(float)
    for run in groups_of(girders.tolist(), pairs):
        lengths[run] = lengths[run].sum()
    return lengths


def _widths(model: AnalyticalModel, own: Ints, lengths: Floats) -> Floats:
    ends, member = model.nodes[model.beams.nodes[own]], model.beams.member[own]
    across = unit(np.cross(UP, ends[:, 1] - ends[:, 0]))[:, :2]
    places = ends.mean(axis=1)[:, :2]
    breadths = np.array([s.outline.bounds[2] - s.outline.bounds[0] for s in model.sections])
    half = breadths[model.beams.sections[own, 0]] / 2
    widest = half + OUTSTAND * lengths
    widths = np.column_stack([widest, widest])
    tree = shapely.STRtree(shapely.linestrings(ends[..., :2]))
    for column, side in enumerate((-1, 1)):
        rays = shapely.linestrings(np.stack([places, places + 2 * side * widest[:, None] * across], axis=1))
        ray, other = tree.query(rays, "dwithin", 1e-6)
        beside = (member[ray] != member[other]) & (
            np.abs((across[ray] * across[other]).sum(axis=1)) > ALIGNED
        )
        ray, other = ray[beside], other[beside]
        spacing = np.abs(
            ((places[other] - places[ray]) * across[other]).sum(axis=1)
            / (across[ray] * across[other]).sum(axis=1)
        )
        ray, spacing = ray[spacing > half[ray]], spacing[spacing > half[ray]]
        np.minimum.at(widths[:, column], ray, spacing / 2)
        # Near a skew end the neighbour has stopped, but the slab there still goes to it.
        met = np.isin(np.arange(len(own)), ray)
        for girder in np.unique(member[met]):
            widths[~met & (member == girder), column] = np.median(widths[met & (member == girder), column])
    return widths
