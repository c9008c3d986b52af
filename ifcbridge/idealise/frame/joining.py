"""Gives lines and faces a node wherever something else meets them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.idealise.frame.nearby import (
    crossings,
    on_segments,
    point_along,
    share_along,
    welded,
    within,
)
from ifcbridge.idealise.frame.wires import Edge, Network, Sheet, Wire, edge


def live_nodes(net: Network) -> list[int]:
    """The nodes of everything that carries, holds or loads."""
    frame = net.frame
    nodes = {*net.users(), *(node for pair in net.rigid for node in pair), *(n for n, _ in frame.masses)}
    nodes.update(node for _, marked in (*net.marks("bearing"), *net.marks("support")) for node in marked)
    nodes.update(node for held in frame.restraints for node in held.nodes)
    nodes.update(node for coupling in frame.couplings for node in coupling.nodes)
    nodes.update(node for sheet in net.plates for node in sheet.face.inner_nodes)
    nodes.update(node for ground in net.grounds for node in ground.nodes)
    return sorted(nodes)


def join_along_edges(net: Network, more: Iterable[int] = ()) -> None:
    """Puts each node that lies part way along a line, or along a face's side, into it."""
    wires = [wire for wire in net.wires if wire.identity.role not in ("ignored", "bearing")]
    sides = [side for sheet in net.plates for side in sheet.sides]
    edges = sorted({edge(*pair) for run in (*(w.nodes for w in wires), *sides) for pair in pairwise(run)})
    between = nodes_between(net, edges, sorted({*live_nodes(net), *more}))
    if not between:
        return
    for wire in wires:
        insert(net, wire, between)
    for side in sides:
        side[:] = expanded(side, between)


def nodes_between(net: Network, edges: list[Edge], nodes: list[int]) -> dict[Edge, list[int]]:
    """The nodes along each edge that has any, in order. Of several at one place, one stands for all."""
    if not edges:
        return {}
    between: dict[Edge, list[int]] = defaultdict(list)
    sprung = {edge(*coupling.nodes) for coupling in net.frame.couplings}
    segment, point, _ = on_segments(net.at(edges), net.at(nodes), net.tolerance)
    for index, node in zip(segment.tolist(), np.array(nodes, int)[point].tolist(), strict=True):
        run = between[edges[index]]
        if not run or np.linalg.norm(net.points[node] - net.points[run[-1]]) > net.tolerance:
            run.append(node)
        elif edge(run[-1], node) not in sprung:
            net.rigid.append((run[-1], node))
    return dict(between)


def expanded(run: list[int], between: dict[Edge, list[int]]) -> list[int]:
    """A run of nodes with those between them. A node that it already has is not met twice."""
    nodes, own = run[:1], set(run)
    for a, b in pairwise(run):
        inner = [node for node in between.get(edge(a, b), ()) if node not in own]
        nodes += [*(inner if a < b else inner[::-1]), b]
    return nodes


def insert(net: Network, wire: Wire, between: dict[Edge, list[int]]) -> None:
    """The wire's path stays as it is, whatever small distance the new nodes are from it."""
    if not any(edge(*pair) in between for pair in pairwise(wire.nodes)):
        return
    nodes, places = wire.nodes[:1], [0.0]
    for leg, (a, b) in enumerate(pairwise(wire.nodes)):
        ends = wire.path[leg : leg + 2]
        margin = 0.1 * net.tolerance / np.linalg.norm(ends[1] - ends[0])
        for node in expanded([a, b], between)[1:-1]:
            share = float(share_along(ends, net.points[node]))
            if node in wire.nodes:
                continue
            if places[-1] - leg + margin < share < 1 - margin:
                nodes.append(node)
                places.append(leg + share)
            elif wire.identity.role != "load":  # beside a rigid arm
                net.rigid.append((b if share >= 1 - margin else nodes[-1], node))
        nodes.append(b)
        places.append(leg + 1)
    wire.refine(nodes, places)


def join_within_faces(net: Network, guides: list[list[int]]) -> None:
    """Finds the nodes and edges inside each plate. Edges that cross there get a node in common.

    `guides` are further runs of nodes that the plates' meshes must follow; they are split in place.
    """
    if not net.plates:
        return
    more = [node for run in guides for node in run]
    more += net.add_nodes(_meeting_points(net, _edges_with(net, guides)))
    join_along_edges(net, more)
    nodes = sorted({*live_nodes(net), *more})
    between = nodes_between(net, sorted({edge(*pair) for run in guides for pair in pairwise(run)}), nodes)
    for run in guides:
        run[:] = expanded(run, between)
    neighbours = defaultdict(list)
    for a, b in _edges_with(net, guides):
        neighbours[a].append(b)
    points = net.at(nodes)
    for sheet, near in zip(net.plates, near_each(net.plates, points, np.full(1, net.tolerance)), strict=True):
        _take_nodes(net, sheet, [nodes[index] for index in near])
        _take_stated_nodes(net, sheet)
        own = sheet.nodes
        inner = sorted({(a, b) for a in own for b in neighbours[a] if b in own} - set(sheet.rim))
        if inner:
            inside = _is_inside(sheet, net.at(inner).mean(axis=1), np.inf, 0.0)
            sheet.inner_edges = {pair for pair, kept in zip(inner, inside, strict=True) if kept}


def _edges_with(net: Network, guides: list[list[int]]) -> list[Edge]:
    held = [ground.nodes for ground in net.grounds if ground.is_line]
    edges = sorted({edge(*pair) for run in held for pair in pairwise(run)})
    between = nodes_between(net, edges, live_nodes(net))
    runs = [*guides, *(expanded(run, between) for run in held)]
    return sorted({*net.edges(), *(edge(*pair) for run in runs for pair in pairwise(run))})


def near_each(sheets: list[Sheet], points: Floats, reach: Floats) -> list[Ints]:
    """The points that may be on each sheet, or within their `reach` of it."""
    centres = np.array([sheet.centre for sheet in sheets])
    radii = np.array([np.linalg.norm(sheet.corners[0] - sheet.centre, axis=1).max() for sheet in sheets])
    sheet, point = within(points, centres, radii + reach.max())
    close = np.linalg.norm(points[point] - centres[sheet], axis=1)
    kept = close < radii[sheet] + np.broadcast_to(reach, len(points))[point]
    return np.split(point[kept], np.searchsorted(sheet[kept], np.arange(1, len(sheets))))


def _flatness(net: Network, sheet: Sheet) -> float:
    """How far from a sheet's mean plane a point may be and yet lie on it."""
    return net.tolerance + float(np.abs(sheet.local(sheet.corners[0])[:, 2]).max())


def _is_inside(sheet: Sheet, points: Floats, height: float, margin: float) -> Flags:
    """Which points are on a sheet, at least `margin` in from its rim; a negative one lets them be out."""
    local = sheet.local(points)
    inside = np.abs(local[:, 2]) <= height
    if inside.any():
        spots = shapely.points(local[inside, :2])
        depth = shapely.distance(sheet.outline.boundary, spots)
        inside[inside] = np.where(shapely.contains(sheet.outline, spots), depth, -depth) > margin
    return inside


def _take_nodes(net: Network, sheet: Sheet, near: list[int]) -> None:
    own = sheet.nodes
    others = [node for node in near if node not in own]
    if others:
        inside = np.array(others)[_is_inside(sheet, net.at(others), _flatness(net, sheet), net.tolerance)]
        sprung = {edge(*coupling.nodes) for coupling in net.frame.couplings}
        for node, first in zip(inside, inside[welded(net.at(inside), net.tolerance)], strict=True):
            if node == first:
                sheet.inner_nodes.add(int(node))
            elif edge(first, node) not in sprung:
                net.rigid.append((int(first), int(node)))


def _take_stated_nodes(net: Network, sheet: Sheet) -> None:
    """Nodes that the source joins to a face, though they are not on it, move with its nearest node."""
    own = sorted(sheet.nodes)
    for node in sorted(set(sheet.face.inner_nodes) - set(own)):
        gaps = np.linalg.norm(net.at(own) - net.points[node], axis=1)
        foot = (sheet.centre + (sheet.local(net.points[node]) * [1, 1, 0]) @ sheet.axes)[None]
        clear = np.linalg.norm(net.at(own) - foot, axis=1).min() > net.tolerance
        if clear and _is_inside(sheet, foot, np.inf, net.tolerance)[0]:
            own += net.add_nodes(foot)
            sheet.inner_nodes.add(own[-1])
            net.rigid.append((own[-1], node))
        else:
            net.rigid.append((own[gaps.argmin()], node))


def _meeting_points(net: Network, edges: list[Edge]) -> Floats:
    """Where edges cross each other on a plate, and where drawn bars pass through one."""
    ends, plates = net.at(edges), net.plates
    found: list[Floats] = [np.zeros((0, 3))]
    points = crossings(ends, net.tolerance)[1]
    for sheet, near in zip(plates, near_each(plates, points, np.full(1, net.tolerance)), strict=True):
        if len(near):
            found.append(points[near][_is_inside(sheet, points[near], _flatness(net, sheet), -net.tolerance)])
    piercings = _piercings(net)
    if net.frame.is_drawn:
        found += [point[None] for _, point in piercings]
    else:
        text = (
            "Some bars pass through a face with no node there. They are not joined to it, as in the source."
        )
        net.notice([guid for guid, _ in piercings], text)
    known = net.at(live_nodes(net))
    points = np.concatenate([known, *found])
    is_new = welded(points, net.tolerance) == np.arange(len(points))
    return points[len(known) :][is_new[len(known) :]]


def _piercings(net: Network) -> list[tuple[str, Floats]]:
    """The element and the point, wherever a bar passes through a plate between two of its own nodes."""
    legs = [(wire.element, pair) for wire in net.bars for pair in pairwise(wire.nodes)]
    if not legs:
        return []
    ends, found = net.at(pair for _, pair in legs), []
    halves = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 2
    for sheet, near in zip(net.plates, near_each(net.plates, ends.mean(axis=1), halves), strict=True):
        heights = sheet.local(ends[near])[..., 2]
        through = (heights.min(axis=1) < 0) & (heights.max(axis=1) > 0)
        through &= np.abs(heights).min(axis=1) > _flatness(net, sheet)
        if through.any():
            above, below = heights[through].T
            points = point_along(ends[near][through], above / (above - below))
            inside = _is_inside(sheet, points, np.inf, -net.tolerance)
            found += [
                (legs[leg][0], at) for leg, at in zip(near[through][inside], points[inside], strict=True)
            ]
    return found
