"""Level lines drawn across each other, as a grillage's are, with no node where they meet."""

from collections import Counter
from itertools import pairwise

import numpy as np

from ifcbridge.geometry.arrays import unit
from ifcbridge.idealise.frame.bars import is_rod
from ifcbridge.idealise.frame.girders import STEEPEST
from ifcbridge.idealise.frame.joining import join_along_edges
from ifcbridge.idealise.frame.nearby import crossings, welded
from ifcbridge.idealise.frame.wires import Network


def join_grillage(net: Network) -> None:
    """Unjoined, the inner girders would carry none of the deck. A lone crossing is more likely a brace's."""
    legs = [
        (wire, pair)
        for wire in (net.bars if net.frame.is_drawn else ())
        if not is_rod(wire)
        for pair in pairwise(wire.nodes)
        if abs(unit(net.points[pair[1]] - net.points[pair[0]])[2]) < STEEPEST
    ]
    if not legs:
        return
    pairs, points = crossings(net.at(pair for _, pair in legs), net.tolerance)
    wires = [(legs[a][0], legs[b][0]) for a, b in pairs]
    counts = Counter(wire for both in wires for wire in both)
    in_grid = np.array([max(counts[a], counts[b]) > 1 for a, b in wires], bool)
    if len(joints := points[in_grid]):
        join_along_edges(net, net.add_nodes(joints[np.unique(welded(joints, net.tolerance))]))
    text = "Level lines that cross several others are a grillage, and are rigidly joined where they cross."
    net.assume([w.element for i in np.flatnonzero(in_grid) for w in wires[i]], text, "model.contact_mm")
    text = (
        "Some pairs of level lines cross, and are joined only if that is on a face. Break one to join them."
    )
    net.notice([w.element for i in np.flatnonzero(~in_grid) for w in wires[i]], text)
