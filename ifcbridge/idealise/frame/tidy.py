"""A frame as given, made into lines and faces that share their nodes and do not repeat each other."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats, Ints, unit
from ifcbridge.geometry.faces import area_vector
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.idealise.frame.joining import join_along_edges
from ifcbridge.idealise.frame.nearby import welded
from ifcbridge.idealise.frame.solids import CROSSED
from ifcbridge.idealise.frame.wires import Edge, Network, Sheet, Wire, edge
from ifcbridge.model.bridge import FREEDOMS, Bridge, Identity
from ifcbridge.model.frame import RIGID, Face, Frame, Line
from ifcbridge.project.settings import Project

CORNER = np.cos(np.radians(25))  # a line that turns more than this at a node is two bars
NOTHING = 1e-6  # m: a length that is only round-off
OVERLAP = 0.02  # of the smaller of two faces: less is the inaccuracy of a drawing
OUR_CASES = ("self_weight", "superimposed", "traffic")


def tidy(bridge: Bridge, identities: Mapping[str, Identity], project: Project) -> Network:
    net = Network(bridge, identities, project)
    if net.frame.is_drawn:
        _weld(net)
    _name_cases(net)
    for line in net.frame.lines:
        net.wires += _wires_of(net, line)
    net.sheets = [sheet for face in net.frame.faces if (sheet := _sheet_of(net, face))]
    _forget_used(net)
    for why in dict.fromkeys(net.left_out.values()):
        guids = [guid for guid, own in net.left_out.items() if own == why]
        wanted = [guid for guid in guids if identities[guid].role != "ignored"]
        net.notice(wanted, f"Left out: what {why}.")
    join_along_edges(net)
    _drop_repeated_lines(net)
    _drop_repeated_faces(net)
    _note_overlaps(net)
    _forget_used(net)
    return net


def _forget_used(net: Network) -> None:
    """An element is left out only if all of its lines and faces are."""
    for guid in {wire.element for wire in net.wires} | {sheet.element for sheet in net.sheets}:
        if net.left_out.get(guid) != CROSSED:
            net.left_out.pop(guid, None)


def _weld(net: Network) -> None:
    frame = net.frame
    # What is ignored or only weighs must not pull the structure's nodes to its own.
    passive = np.ones(len(frame.nodes), bool)
    for line in frame.lines:
        passive[list(line.nodes)] &= net.identities[line.element].role in ("ignored", "load")
    for face in frame.faces:
        passive[list(face.rings[0])] &= net.identities[face.element].role in ("ignored", "load")
    order = np.argsort(passive, kind="stable")
    target = np.empty(len(order), int)
    target[order] = order[welded(frame.nodes[order], net.tolerance)]
    net.frame = _renumbered(frame, target)
    net.assume(
        [None],
        f"Ends and corners within {net.project.model.contact_mm:g} mm of each other, or of another line or "
        "face, are rigidly joined to it. Lines that only cross are not, except in a grillage.",
        "model.contact_mm",
    )


def _renumbered(frame: Frame, target: Ints) -> Frame:
    def new(nodes: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(target[list(nodes)].tolist())

    return replace(
        frame,
        lines=tuple(replace(line, nodes=new(line.nodes)) for line in frame.lines),
        faces=tuple(
            replace(face, rings=tuple(map(new, face.rings)), inner_nodes=new(face.inner_nodes))
            for face in frame.faces
        ),
        points=tuple(replace(point, node=int(target[point.node])) for point in frame.points),
        restraints=tuple(replace(held, nodes=new(held.nodes)) for held in frame.restraints),
        couplings=tuple(replace(c, nodes=(new(c.nodes)[0], new(c.nodes)[1])) for c in frame.couplings),
        masses=tuple((int(target[node]), mass) for node, mass in frame.masses),
    )


def _name_cases(net: Network) -> None:
    """Gives the source's cases and combinations names that differ from ours and from each other's."""
    taken = set(OUR_CASES)

    def unique(name: str) -> str:
        found, count = name or "unnamed", 0
        while found.casefold().replace(" ", "_") in taken:
            count += 1
            found = f"{name or 'unnamed'} (source{f' {count}' * (count > 1)})"
        taken.add(found.casefold().replace(" ", "_"))
        return found

    given = net.frame
    cases = tuple(replace(case, name=unique(case.name)) for case in given.cases)
    combinations = [replace(each, name=unique(each.name)) for each in given.combinations]
    old = [each.name for each in given.cases] + [each.name for each in given.combinations]
    new = [each.name for each in cases] + [each.name for each in combinations]
    names = dict(zip(old[::-1], new[::-1], strict=True))
    combinations = [
        replace(each, factors=tuple((names.get(name, name), factor) for name, factor in each.factors))
        for each in combinations
    ]
    net.frame = replace(given, cases=cases, combinations=tuple(combinations))


def _wires_of(net: Network, line: Line) -> list[Wire]:
    identity = net.identities[line.element]
    if identity.profile:
        line = replace(line, profile=identity.profile, end_profile=None)
    nodes = [line.nodes[0]]
    for node in line.nodes[1:]:
        if np.linalg.norm(net.points[node] - net.points[nodes[-1]]) > NOTHING:
            nodes.append(node)
        elif node != nodes[-1] and identity.role not in ("ignored", "load", "bearing"):
            net.rigid.append((nodes[-1], node))
    if len(nodes) < 2:
        if identity.role not in ("bearing", "support"):
            net.left_out[line.element] = "has no length"
        return []
    nodes, path = _offset(net, nodes, line.offsets)
    if len(nodes) < 2:
        net.left_out[line.element] = "has no length between its rigid ends"
        return []
    stations = distances_along(path)
    wire = Wire(line, identity, nodes, path, stations / stations[-1], _ends(line, identity))
    turns = (wire.legs[:-1] * wire.legs[1:]).sum(axis=1)
    parts = wire.cut(np.flatnonzero(turns < CORNER) + 1)
    if identity.ends == "pinned" and not identity.releases:
        for part in parts:
            part.ends[:, 4:] = 0
    return parts


def _ends(line: Line, identity: Identity) -> Floats:
    if identity.releases:
        return np.where([np.isin(FREEDOMS, end) for end in identity.releases], 0.0, RIGID)
    return np.full((2, 6), RIGID) if identity.ends == "rigid" else line.ends


def _offset(net: Network, nodes: list[int], offsets: Floats) -> tuple[list[int], Floats]:
    """The path between the rigid arms. Nodes that lie beside an arm move with the node that it starts at."""
    points = net.at(nodes)
    if not offsets.any():
        return nodes, points
    stations, legs = distances_along(points), unit(np.diff(points, axis=0))[[0, -1]]
    inward = (offsets * legs).sum(axis=1)
    start, end = inward[0], stations[-1] + inward[1]
    if end - start <= NOTHING:
        net.rigid += pairwise(nodes)
        return [], points
    aside = offsets - inward[:, None] * legs
    path = points + aside[0] + np.outer((stations - start) / (end - start), aside[1] - aside[0])
    path[[0, -1]] = points[[0, -1]] + offsets
    kept = (stations > start + net.tolerance) & (stations < end - net.tolerance)
    kept[[0, -1]] = True
    for index in np.flatnonzero(~kept):
        net.rigid.append((nodes[0 if stations[index] < (start + end) / 2 else -1], nodes[index]))
    return np.array(nodes)[kept].tolist(), path[kept]


def _sheet_of(net: Network, face: Face) -> Sheet | None:
    identity = net.identities[face.element]
    if identity.role in ("link", "support", "bearing"):
        net.left_out[face.element] = f'is a face, and the role "{identity.role}" is for lines and points'
        return None
    face = replace(face, thickness=identity.thickness or face.thickness)
    numbered = [
        {
            index: [a, b]
            for index, (a, b) in enumerate(pairwise((*ring, ring[0])))
            if np.linalg.norm(net.points[a] - net.points[b]) > NOTHING
        }
        for ring in face.rings
        if ring
    ]
    if not numbered or len(numbered[0]) < 3:
        net.left_out[face.element] = "has no area"
        return None
    starts = [[side[0] for side in sides.values()] for sides in numbered if len(sides) > 2]
    rings = [[[a, b] for a, b in pairwise((*ring, ring[0]))] for ring in starts]
    corners = [net.at(ring) for ring in starts]
    hinges = {
        side: face.edge_stiffness[index]
        for side, index in enumerate(numbered[0])
        if np.isfinite(face.edge_stiffness.get(index, RIGID)).any()
    }
    area = area_vector(corners[0])
    if np.linalg.norm(area) < NOTHING * np.ptp(corners[0]):
        net.left_out[face.element] = "has no area"
        return None
    sheet = Sheet(face, identity, rings, corners, unit(area), hinges)
    outline = sheet.outline
    if not outline.is_valid and abs(shapely.make_valid(outline).area - outline.area) > OVERLAP * outline.area:
        net.left_out[face.element] = CROSSED
        return None
    return sheet


def _drop_repeated_lines(net: Network) -> None:
    """In a drawing, the heaviest of the lines that lie on each other stays. Another program means them."""
    seen: set[tuple[str, Edge]] = set()
    kept: dict[Wire, list[Wire]] = {}
    repeated = []
    for wire in sorted(net.wires, key=lambda w: -w.line.profile.outline.area if w.line.profile else 0):
        kind, again = "bar" if wire.carries else wire.identity.role, []
        for leg, pair in enumerate(pairwise(wire.nodes)):
            if (kind, edge(*pair)) in seen and kind != "ignored":
                again.append(leg)
            seen.add((kind, edge(*pair)))
        if again and (wire.carries or net.frame.is_drawn):
            repeated.append(wire.element)
        if again and net.frame.is_drawn:
            places = sorted({0, *again, *(leg + 1 for leg in again), len(wire.nodes) - 1})
            kept[wire] = [
                part for leg, part in zip(places, wire.cut(places), strict=False) if leg not in again
            ]
            net.left_out[wire.element] = "repeats another line"
    net.wires = [part for wire in net.wires for part in kept.get(wire, [wire])]
    if net.frame.is_drawn:
        net.notice(
            repeated, "Some lines lie on others. Each shared length counts once, with the larger section."
        )
    else:
        net.notice(
            repeated, "Some members lie on others. All are analysed and measured, as the source has them."
        )


def _drop_repeated_faces(net: Network) -> None:
    if not net.frame.is_drawn:
        return
    first: dict[tuple[str, frozenset[Edge]], Sheet] = {}
    for sheet in sorted(net.sheets, key=lambda sheet: -(sheet.face.thickness or 0)):
        first.setdefault(("plate" if sheet.carries else sheet.identity.role, frozenset(sheet.rim)), sheet)
    kept = set(first.values())
    repeated = [sheet.element for sheet in net.sheets if sheet not in kept]
    net.left_out |= dict.fromkeys(repeated, "repeats another face")
    net.sheets = [sheet for sheet in net.sheets if sheet in kept]
    net.notice(repeated, "Some faces are drawn twice. Each counts once, with the greater thickness.")


def _note_overlaps(net: Network) -> None:
    planes, found = defaultdict(list), []
    for sheet in net.plates:
        normal = sheet.facing
        level = float(normal @ (sheet.centre + sheet.face.offset * sheet.normal))
        planes[(*normal.round(2).tolist(), round(level / (5 * net.tolerance)))].append(sheet)
    for sheets in (sheets for sheets in planes.values() if len(sheets) > 1):
        rings = [[sheets[0].local(ring)[:, :2] for ring in sheet.corners] for sheet in sheets]
        shapes = shapely.make_valid([shapely.Polygon(outer, holes) for outer, *holes in rings])
        pairs = shapely.STRtree(shapes).query(shapely.buffer(shapes, -net.tolerance), "intersects")
        pairs = pairs[:, pairs[0] != pairs[1]]
        shared = shapely.area(shapely.intersection(*shapes[pairs])) / shapely.area(shapes[pairs]).min(axis=0)
        found += [sheets[index].element for index in np.unique(pairs[:, shared > OVERLAP])]
    text = "Some faces overlap in one plane. The overlap is weighed, measured and analysed twice: trim them."
    net.notice(found, text)
