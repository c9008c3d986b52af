"""Where the ground holds a frame: as its source and the project file say, or else as is usual."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import shapely

from ifcbridge.geometry.arrays import UP, Floats, axes_from, unit
from ifcbridge.idealise.frame.joining import expanded, nodes_between
from ifcbridge.idealise.frame.nearby import lengths_of, nearest_on_segments
from ifcbridge.idealise.frame.wires import FORWARDS, UPRIGHT, Ground, Network, Wire, X, edge, holding
from ifcbridge.idealise.layout.stated import NEAR
from ifcbridge.model.bridge import FREEDOMS
from ifcbridge.project.settings import Restraint

LENGTHWISE = 0.7  # the cosine within which an edge runs along the bridge
GIRDER = 8  # a structure this many times longer than it is high spans along its upright faces
RAKING = 0.5  # the sine of the flattest slope of a leg or a brace that comes down to a foot
BENEATH = 0.5  # m aside for each metre down: an end with structure in that cone hangs, and is no foot
END_ZONE = 0.3  # of the deck's length: how far skew may set a girder's end back
SAME_LEVEL, CROSSFALL = 0.15, 0.1  # m, and m per m: ends that differ by less are equally low


def heading_of(net: Network) -> Floats:
    """The direction in plan that the structure is longest in, taken along an edge where one is near that."""
    ends = net.at(net.edges())[..., :2]
    spread = ends.reshape(-1, 2) - ends.mean(axis=(0, 1))
    sizes, ways = np.linalg.eigh(spread.T @ spread)
    main = ways[:, 1] if sizes[1] > 1.01 * sizes[0] else X[:2]
    steps = ends[:, 1] - ends[:, 0]
    steps = steps[np.abs(unit(steps) @ main) > 0.85]
    along = unit(np.append(np.sign(steps @ main) @ steps if len(steps) else main, 0.0))
    return along if along @ FORWARDS > 0 else -along


def turned(restraint: Restraint) -> Floats:
    turn = np.radians(restraint.turn_deg)
    return axes_from(np.array([np.cos(turn), np.sin(turn), 0.0]), UP)


def attach(net: Network, at: Floats) -> int | None:
    """A node at a point, rigidly joined to the structure that is there or near; None if there is none."""
    nodes = sorted(net.users())
    gaps = np.linalg.norm(net.at(nodes) - at, axis=1)
    if gaps.min() <= net.tolerance:
        return nodes[gaps.argmin()]
    found: list[tuple[float, Wire | Floats]] = []
    for wire in (*net.bars, *net.links):
        gap = nearest_on_segments(np.stack([wire.path[:-1], wire.path[1:]], axis=1), at[None])[2][0]
        if gap <= NEAR + wire.sides.max() / 2:
            found.append((float(gap), wire))
    for sheet in net.plates:
        line = shapely.shortest_line(sheet.outline, shapely.Point(sheet.local(at)[:2]))
        foot = sheet.centre + np.array(line.coords[0]) @ sheet.axes[:2]
        if (gap := np.linalg.norm(foot - at)) <= NEAR + (sheet.face.thickness or 0) / 2:
            found.append((float(gap), foot))
    if not found:
        return None
    nearest = min(found, key=lambda pair: round(pair[0], 6))[1]
    if isinstance(nearest, Wire):
        node = net.node_on(nearest, at, net.tolerance)
    else:
        gaps = np.linalg.norm(net.at(nodes) - nearest, axis=1)
        node = nodes[gaps.argmin()] if gaps.min() <= net.tolerance else net.add_node(nearest)
    held = node if np.linalg.norm(net.points[node] - at) <= net.tolerance else net.add_node(at)
    net.rigid.append((node, held))
    return held


def _node_to_hold(net: Network, at: Floats, undersides: list[int]) -> int | None:
    """A support by a bearing is under it. An arm to the deck would bypass the bearing, and clamp the deck."""
    if undersides and np.linalg.norm(net.at(net.users()) - at, axis=1).min() > net.tolerance:
        gaps = np.linalg.norm(net.at(undersides) - at, axis=1)
        if gaps.min() <= NEAR:
            return undersides[gaps.argmin()]
    return attach(net, at)


def add_stated_grounds(net: Network, undersides: list[int]) -> None:
    """`undersides` are the bearings' lower nodes."""
    for held in net.frame.restraints:
        nodes = list(held.nodes)
        net.grounds.append(Ground(held.name, None, nodes, held.stiffness, held.axes, is_line=len(nodes) > 1))
    _add_marked(net, undersides)
    _note_idle_points(net)
    given = list(net.grounds)
    for index, support in enumerate(net.project.supports):
        at = np.array(support.at_m) - net.bridge.origin
        gaps = [np.linalg.norm(net.at(ground.nodes).mean(axis=0) - at) for ground in given]
        if min(gaps, default=np.inf) <= NEAR:
            # Of several that are close together, each is corrected by its own entry.
            ground = given.pop(int(np.argmin(gaps)))
            ground.stiffness, ground.axes = holding(support.holds), turned(support)
            ground.is_guessed = False
        elif (node := _node_to_hold(net, at, undersides)) is not None:
            net.grounds.append(Ground("", None, [node], holding(support.holds), turned(support)))
        else:
            raise net.project.document.error(
                ("supports", index),
                f"no line or face lies within {NEAR} m of {list(support.at_m)}. Give at_m in the model's "
                "coordinates, in metres.",
            )


def _add_marked(net: Network, undersides: list[int]) -> None:
    """The points and lines whose role is "support"."""
    users, seen, guessed = net.users(), set(), []
    for guid, nodes in net.marks("support"):
        identity = net.identities[guid]
        touched = [node for node in nodes if node in users or node in undersides]
        steps = unit(np.diff(net.at(nodes), axis=0))
        if len(touched) == 1 and (np.abs(steps[:, 2]) > UPRIGHT).all():
            nodes = touched  # a symbol that stands under a node
        elif len(nodes) == 1 and not touched:
            node = _node_to_hold(net, net.points[nodes[0]], undersides)
            nodes = nodes if node is None else [node]
        if (key := frozenset(nodes)) in seen:
            net.left_out[guid] = "repeats another support"
            continue
        seen.add(key)
        ground = Ground("", guid, nodes, holding(identity.holds or FREEDOMS[:3]), is_line=len(nodes) > 1)
        ground.is_guessed = identity.holds is None
        guessed += [guid] * ground.is_guessed
        net.grounds.append(ground)
    text = "Nothing says what these supports hold. They are pins: they hold movements, and no rotation."
    net.assume(guessed, text, "members.holds")


def _note_idle_points(net: Network) -> None:
    """A point on the structure was most likely meant to hold it."""
    known = net.identities
    held = {node for ground in net.grounds for node in ground.nodes}
    idle = [p for p in net.frame.points if known[p.element].role == "ignored" and p.node not in held]
    idle = [p for p in idle if not known[p.element].stated]
    if not idle:
        return
    gaps = nearest_on_segments(net.at(net.edges()), net.at(p.node for p in idle))[2]
    guids = [p.element for p, gap in zip(idle, gaps, strict=True) if gap <= NEAR]
    layers = ", ".join(dict.fromkeys(f'"{net.elements[guid].layer}"' for guid in guids))
    text = (
        f"Points on {layers} lie on or by the structure, but hold nothing. If they are supports, give their "
        'layer role = "support" under `members`; if not, role = "ignored".'
    )
    net.notice(guids, text)


def _stands(wire: Wire) -> bool:
    return wire.identity.role == "link" or bool(np.abs(wire.legs[:, 2]).min() > UPRIGHT)


def add_foundations(net: Network) -> None:
    """Lines and faces whose role is "foundation" stand on their lower end or side, or lie on the ground."""
    held = {node for ground in net.grounds for node in ground.nodes}
    for part in net.members:
        if part.identity.role != "foundation" or not held.isdisjoint(part.nodes):
            continue
        if isinstance(part, Wire):
            nodes, stands = part.nodes, _stands(part)
        else:
            nodes, stands = np.unique(part.quads).tolist(), not part.lies
        if stands:
            levels = net.at(nodes)[:, 2]
            nodes = np.array(nodes)[levels <= levels.min() + net.tolerance].tolist()
        is_line = isinstance(part, Wire) and not stands
        net.grounds.append(Ground("", part.element, list(nodes), holding(FREEDOMS), is_line=is_line))


def find_feet(net: Network, along: Floats) -> list[Ground]:
    """The free lower ends of upright lines and lower sides of upright faces, with nothing beneath."""
    users = net.users()
    points = net.at(users)
    length, height = np.ptp(points @ np.column_stack([along, UP]), axis=0)
    taken = {node for pair in net.rigid for node in pair} | {joint.upper for joint in net.joints}
    taken |= {node for ground in net.grounds for node in ground.nodes}
    rises = defaultdict(list)
    for pair, rise in zip(edges := net.edges(), unit(np.diff(net.at(edges), axis=1))[:, 0, 2], strict=True):
        rises[pair[0]].append(rise)
        rises[pair[1]].append(-rise)
    feet = []
    for node, own in rises.items():
        # A tower's feet may be tied together by level lines.
        is_base = height > length and net.points[node][2] <= points[:, 2].min() + net.tolerance
        of_lines = node not in taken and all(isinstance(part, Wire) for part in users[node])
        if of_lines and max(own) > UPRIGHT and (is_base or min(own) > RAKING):
            feet.append(Ground("", users[node][0].element, [node], holding(FREEDOMS)))
    sharers = Counter(edges)
    for sheet in (sheet for sheet in net.plates if not sheet.lies):
        for side in sheet.rings[0]:
            way = unit(net.points[side[-1]] - net.points[side[0]])
            # The free lower edge of a girder drawn as faces is no foot.
            is_web = abs(way @ along) > LENGTHWISE and length > GIRDER * height
            is_free = all(sharers[edge(*pair)] == 1 for pair in pairwise(side)) and taken.isdisjoint(side)
            if np.cross(way, sheet.normal)[2] < -UPRIGHT and is_free and not is_web:
                feet.append(Ground("", sheet.element, list(side), holding(FREEDOMS), is_line=True))
    return [foot for foot in feet if not _is_over(net.at(foot.nodes).mean(axis=0), points)]


def _is_over(point: Floats, others: Floats) -> bool:
    arms = point - others
    return bool((arms[:, 2] > SAME_LEVEL + np.linalg.norm(arms[:, :2], axis=1) / BENEATH).any())


def add_deck_ends(net: Network, along: Floats) -> None:
    """Simple supports under the lowest nodes at which the structure stops, at each of its two ends."""
    edges = np.array(net.edges())
    ends = net.at(edges)
    runs = unit((ends[:, 1] - ends[:, 0]) * [1, 1, 0]) @ along
    runs[lengths_of(ends[..., :2]) < net.tolerance] = 0
    onward = np.concatenate([edges[runs > LENGTHWISE], edges[runs < -LENGTHWISE, ::-1]])
    if not len(onward):
        return
    axes = axes_from(along, UP)
    first, last = (ends @ along).min(), (ends @ along).max()
    for end, limit in enumerate((first, last)):
        nodes = np.setdiff1d(onward[:, end], onward[:, 1 - end])
        x, y, z = (net.at(nodes) @ axes.T).T
        chosen = np.abs(x - limit) <= END_ZONE * (last - first)
        lower = z[:, None] - z > SAME_LEVEL + CROSSFALL * np.abs(y[:, None] - y)
        chosen &= ~(lower & chosen).any(axis=1)
        if not chosen.any():
            continue
        _support_end(net, nodes[chosen].tolist(), axes, is_fixed=end == 0)
    text = (
        "No support is given, and nothing stands under the deck. It is simply supported at its two ends: "
        "fixed along its length at the first, and held sideways at one point of each."
    )
    net.assume([None], text, "supports")


def _support_end(net: Network, ends: list[int], axes: Floats, *, is_fixed: bool) -> None:
    """Under each bar that ends here; or, if none does, all along the faces' sides between these nodes."""
    of_wires = {node for wire in (*net.bars, *net.links) for node in wire.nodes}
    corners, nodes = set(ends), set(ends)
    if is_slab := of_wires.isdisjoint(ends):
        for side in (side for sheet in net.plates for side in sheet.sides):
            if places := [place for place, node in enumerate(side) if node in corners]:
                nodes.update(side[places[0] : places[-1]])
    ordered = sorted(nodes if is_slab else nodes & of_wires)
    y = net.at(ordered) @ axes[1]
    guide = ordered.pop(np.abs(y - y.mean()).round(3).argmin())
    holds = ["z", *["x"] * is_fixed, *["rx"] * bool(np.ptp(y) < 2 * SAME_LEVEL)]
    net.grounds.append(Ground("", None, [guide], holding([*holds, "y"]), axes))
    for group in [ordered] if is_slab and ordered else [[node] for node in ordered]:
        net.grounds.append(Ground("", None, group, holding(holds), axes))


def spread_grounds(net: Network) -> None:
    """Gives each ground the structure's nodes along it, and drops those that hold nothing."""
    used = {node for wire in (*net.bars, *net.links) for node in wire.nodes}
    used |= {int(node) for sheet in net.plates for node in sheet.quads.flat}
    lines = [ground for ground in net.grounds if ground.is_line]
    edges = sorted({edge(*pair) for ground in lines for pair in pairwise(ground.nodes)})
    between = nodes_between(net, edges, sorted(used))
    used |= {node for pair in net.rigid for node in pair}
    used |= {node for joint in net.joints for node in (joint.upper, joint.lower)}
    for ground in net.grounds:
        nodes = expanded(ground.nodes, between) if ground.is_line else ground.nodes
        ground.nodes = [node for node in nodes if node in used]
    idle = [ground for ground in net.grounds if not ground.nodes]
    net.notice([ground.element for ground in idle], "Supports that touch no line or face are left out.")
    net.left_out |= {ground.element: "touches no line or face" for ground in idle if ground.element}
    net.grounds = [ground for ground in net.grounds if ground.nodes and ground.stiffness.any()]
