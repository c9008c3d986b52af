"""Which way the deck runs at a point, where its girders curve in plan."""

from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np

from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.idealise.frame.nearby import nearest_on_segments
from ifcbridge.idealise.frame.wires import PLUMB, Edge, Network, edge
from ifcbridge.idealise.groups import groups_of

STEEPEST = 0.2  # the sine of a girder's slope; a leaning arch also curves in plan, and is no guide
ONWARD = np.cos(np.radians(25))  # a girder turns by less than this at a node
SHORTEST = 0.25  # of the longest girder: shorter runs are braces
REACH = 10.0  # m: half of a wide deck
AS_NEAR = 0.1  # m: of girders that are equally near, to within this, the longest counts


def headings_at(net: Network, points: Floats, along: Floats) -> Floats:
    """In plan: the tangent of the nearest girder if that curves, and otherwise `along`."""
    headings, nearest = np.tile(along, (len(points), 1)), np.full(len(points), REACH)
    for path in _girders(net, along) if len(points) else ():
        leg, share, gap = nearest_on_segments(np.stack([path[:-1], path[1:]], axis=1), points)
        tangents = _tangents(path * [1, 1, 0], along)
        own = gap < nearest - AS_NEAR
        between = tangents[leg] + share[:, None] * (tangents[leg + 1] - tangents[leg])
        headings[own], nearest[own] = unit(between)[own], gap[own]
    return headings


def _tangents(plan: Floats, along: Floats) -> Floats:
    legs = unit(np.diff(plan, axis=0))
    if np.linalg.norm(legs - legs[0], axis=1).max() < PLUMB:
        return np.tile(along, (len(plan), 1))
    return unit(np.gradient(plan, distances_along(plan), axis=0, edge_order=2))


def _girders(net: Network, along: Floats) -> list[Floats]:
    """The long, smooth and nearly level runs of bars that lead along the bridge, the longest first."""
    legs = {edge(*pair) for wire in net.bars for pair in pairwise(wire.nodes)}
    ways: defaultdict[int, dict[Edge, Floats]] = defaultdict(dict)
    for a, b in sorted(legs):
        if abs((way := unit(net.points[b] - net.points[a]))[2]) < STEEPEST:
            ways[a][a, b], ways[b][a, b] = way, -way
    level = sorted({leg for own in ways.values() for leg in own})
    runs = groups_of(level, [pair for own in ways.values() for pair in _continuations(own)])
    paths = [net.at(nodes) for run in runs if (nodes := _in_order(run))]
    chords = [(path, unit(path[-1] - path[0]) @ along) for path in paths]
    paths = [path if lead > 0 else path[::-1] for path, lead in chords if abs(lead) > np.sqrt(0.5)]
    sized = sorted(((distances_along(path)[-1], path) for path in paths), key=lambda pair: -pair[0])
    return [path for length, path in sized if length >= SHORTEST * sized[0][0]]


def _continuations(ways: dict[Edge, Floats]) -> list[tuple[Edge, Edge]]:
    """The legs at one node in pairs, the straightest first."""
    pairs: list[tuple[Edge, Edge]] = []
    for cosine, a, b in sorted((float(ways[a] @ ways[b]), a, b) for a, b in combinations(ways, 2)):
        if -cosine > ONWARD and not any(a in pair or b in pair for pair in pairs):
            pairs.append((a, b))
    return pairs


def _in_order(legs: list[Edge]) -> list[int]:
    """The nodes from one end to the other; none for a ring."""
    beside = defaultdict(set)
    for a, b in legs:
        beside[a].add(b)
        beside[b].add(a)
    nodes = [node for node, others in beside.items() if len(others) == 1][:1]
    while nodes and beside[nodes[-1]]:
        nodes.append(beside[nodes[-1]].pop())
        beside[nodes[-1]].discard(nodes[-2])
    return nodes
