"""Bars drawn beside a face, with their sections touching it: girders under a slab, stiffeners on a wall."""

from itertools import pairwise

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats
from ifcbridge.idealise.frame.joining import expanded, live_nodes, near_each
from ifcbridge.idealise.frame.nearby import lengths_of, point_along, share_along, welded
from ifcbridge.idealise.frame.shells import Between
from ifcbridge.idealise.frame.solids import outline_at
from ifcbridge.idealise.frame.wires import Network, Sheet, Wire

ALONGSIDE = 0.05  # the sine of the greatest angle between such a bar and the face
SAME_STATION = 0.02  # m: a face's node this near to the foot of a bar's node moves with that one

Rider = tuple[Wire, list[int]]  # a bar, and the nodes of its trace on a face


def find_riders(net: Network) -> list[Rider]:
    """Only in a drawing: another program says what is joined."""
    legs = [(wire, leg) for wire in net.bars for leg in range(len(wire.nodes) - 1)]
    if not (net.frame.is_drawn and net.plates and legs):
        return []
    ends = np.array([wire.path[leg : leg + 2] for wire, leg in legs])
    axes = np.concatenate([wire.axes() for wire in net.bars])
    reach = lengths_of(ends) / 2 + [2 * wire.sides.max() for wire, _ in legs]
    reach += max(sheet.face.thickness or 0 for sheet in net.plates)
    found = []
    for sheet, near in zip(net.plates, near_each(net.plates, ends.mean(axis=1), reach), strict=True):
        heights = sheet.local(ends[near])[..., 2]
        beside = np.abs(heights).min(axis=1, initial=np.inf) > net.tolerance
        for index in near[beside & (np.abs(axes[near, 0] @ sheet.normal) < ALONGSIDE)]:
            wire, leg = legs[index]
            if _touches(wire, leg, axes[index], sheet, net.tolerance):
                found += [(wire, trace) for trace in _traces(sheet, ends[index])]
    if not found:
        return []
    known = live_nodes(net)
    nodes = np.array(known + net.add_nodes(np.concatenate([trace for _, trace in found])))
    pairs = nodes[welded(net.at(nodes), net.tolerance)][len(known) :].reshape(-1, 2).tolist()
    riders = [(wire, pair) for (wire, _), pair in zip(found, pairs, strict=True) if pair[0] != pair[1]]
    text = (
        "Bars whose sections touch a face alongside them are rigidly joined to it, with their true offsets."
    )
    net.assume([wire.element for wire, _ in riders], text, "model.contact_mm")
    return riders


def join_riders(net: Network, riders: list[Rider], between: Between) -> None:
    meshed = {int(node) for sheet in net.plates for node in sheet.quads.flat}
    for wire, trace in riders:
        for node in expanded(trace, between):
            if node in meshed:
                net.rigid.append((net.node_on(wire, net.points[node], SAME_STATION), node))


def _touches(wire: Wire, leg: int, axes: Floats, sheet: Sheet, tolerance: float) -> bool:
    outline = shapely.get_coordinates(outline_at(wire.line, float(wire.shares[leg : leg + 2].mean())))
    heights = (
        sheet.local(wire.path[leg : leg + 2].mean(axis=0) + outline @ axes[1:])[:, 2] - sheet.face.offset
    )
    return bool(max(heights.min(), -heights.max()) <= (sheet.face.thickness or 0) / 2 + tolerance)


def _traces(sheet: Sheet, ends: Floats) -> list[Floats]:
    """The (2, 3) ends of each length of a leg that is over a face, on the face."""
    flat = sheet.local(ends) * [1, 1, 0]
    clipped = shapely.intersection(shapely.LineString(flat[:, :2]), sheet.outline.buffer(1e-6, quad_segs=1))
    traces: list[Floats] = []
    for part in shapely.get_parts(clipped):
        shares = np.sort(share_along(flat[:, :2], shapely.get_coordinates(part)))
        for pair in pairwise(shares):
            traces.append(sheet.centre + point_along(flat, np.array(pair)) @ sheet.axes)
    return traces
