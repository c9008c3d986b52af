"""How finely a frame's bars are divided, and which of them are rods."""

from itertools import pairwise

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.idealise.frame.nearby import nearest_on_segments
from ifcbridge.idealise.frame.wires import Edge, Network, Wire, edge
from ifcbridge.idealise.parts import ROD_SIZE, ROD_SLENDERNESS

MOST_BEAMS = 400  # in one bar by default, however long
SAME_STATION = 0.02  # m: a load this near to a node needs none of its own


def add_load_stations(net: Network) -> None:
    """A node under each point load on a bar, where its diagrams have their peak and their jump."""
    loads = [load for case in net.frame.cases for load in case.loads if load.spread == "point"]
    legs = [(wire, leg) for wire in net.bars for leg in range(len(wire.nodes) - 1)]
    if not loads or not legs:
        return
    points = np.array([load.points[0] for load in loads])
    nearest, _, gaps = nearest_on_segments(net.at([(w.nodes[i], w.nodes[i + 1]) for w, i in legs]), points)
    for load, point, leg, gap in zip(loads, points, nearest, gaps, strict=True):
        wire = legs[leg][0]
        if gap <= net.tolerance + wire.sides.max() and load.element in (None, wire.element):
            net.node_on(wire, point, SAME_STATION)


def is_rod(wire: Wire) -> bool:
    """Slender, solid, straight and of steel, with nothing joined between its ends."""
    assert wire.line.profile is not None
    outline, size = wire.line.profile.outline, wire.sides.max()
    return bool(
        wire.identity.material.family == "steel"
        and len(wire.nodes) == 2
        and size < min(ROD_SIZE, 1.5 * wire.sides.min())
        and wire.length > ROD_SLENDERNESS * size
        and outline.area > 0.9 * shapely.convex_hull(outline).area
    )


def find_rods(net: Network) -> set[Wire]:
    """The pinned rods, which are one beam each. A drawing cannot say how they end, so there all are."""
    users = net.users()
    joined = {node for pair in net.rigid for node in pair} | {n for g in net.grounds for n in g.nodes}
    joined |= {node for node, parts in users.items() if len(parts) > 1}
    rods = [w for w in net.bars if is_rod(w) and joined.issuperset(w.nodes) and w.identity.ends != "rigid"]
    # Where only rods meet, they are a frame of their own or one rod drawn in lengths, and pins would fold it.
    firm = {node for node, parts in users.items() if not set(rods).issuperset(parts)}
    firm |= {node for pair in net.rigid for node in pair} | {n for g in net.grounds for n in g.nodes}
    rods = [rod for rod in rods if firm.issuperset(rod.nodes) or not rod.ends[:, 4:].any()]
    if not net.frame.is_drawn:
        return {rod for rod in rods if not rod.ends[:, 4:].any()}
    guessed = [rod for rod in rods if not (rod.identity.ends or rod.identity.releases)]
    for rod in guessed:
        rod.ends[:, 4:] = 0
    text = (
        "Slender solid steel rods are pinned at both ends. They have no pretension, and their own sag and "
        "vibration are left out."
    )
    net.assume([rod.element for rod in guessed], text, "members.ends")
    return {rod for rod in rods if not rod.ends[:, 4:].any()}


def divide_bars(net: Network, rods: set[Wire]) -> None:
    """Legs that are on a face keep its nodes."""
    quads = np.concatenate([np.zeros((0, 4), int), *(sheet.quads for sheet in net.plates)])
    meshed: set[Edge] = {edge(*pair) for pair in quads[:, [0, 1, 1, 2, 2, 3, 3, 0]].reshape(-1, 2).tolist()}
    for wire in net.bars:
        if wire in rods:
            continue
        counts = np.ceil(np.diff(distances_along(wire.path)) / _size(net, wire) - 0.05).astype(int)
        places: list[Floats] = [
            leg + np.arange(1, count) / count
            for leg, (count, pair) in enumerate(zip(counts, pairwise(wire.nodes), strict=True))
            if count > 1 and edge(*pair) not in meshed
        ]
        if places:
            net.add_stations(wire, np.concatenate(places))


def _size(net: Network, wire: Wire) -> float:
    """As for a bar from a solid, but a stubby line, which is one of many in a row, is only halved."""
    length, depth = wire.length, float(wire.sides.max())
    usual = net.project.model.element_size_m or max(np.clip(depth, 1.0, 2.0), length / MOST_BEAMS)
    fewest = 8 if length > 5 or net.frame.cases else 4
    return float(min(usual, max(length / fewest, min(depth, length / 2))))
