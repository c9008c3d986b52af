"""Pieces that nothing holds, and plane models that nothing holds out of their plane."""

import numpy as np

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.arrays import UP, Floats, axes_from, rigid_link, unit
from ifcbridge.idealise.frame.bearings import solid_pairs
from ifcbridge.idealise.frame.wires import PLUMB, Ground, Network, Sheet, Wire, X, holding
from ifcbridge.idealise.groups import groups_of
from ifcbridge.model.frame import RIGID

MOSTLY = 0.25  # of the mass: with more than this loose, what is left is not the structure that was meant
OUT_OF_PLANE = holding(["y", "rx", "rz"]) > 0  # of an upright plane, in axes whose y is its normal


def mass_of(part: Wire | Sheet) -> float:
    return sum(solid.volume for solid in part.solids) * part.identity.material.density


def drop_loose(net: Network) -> dict[str, float]:
    """Leaves out what does not reach the ground. Returns its mass by GlobalId."""
    held = {node for ground in net.grounds for node in ground.nodes}
    pairs = [*solid_pairs(net), *((joint.upper, joint.lower) for joint in net.joints)]
    groups = groups_of(range(len(net.points)), pairs)
    parts = net.members
    real = {node for part in parts for node in part.nodes}
    kept = {n for group in groups if not held.isdisjoint(group) and not real.isdisjoint(group) for n in group}
    loose = {part: mass_of(part) for part in parts if kept.isdisjoint(part.nodes)}
    stranded: dict[str, float] = {}
    for part, mass in loose.items():
        stranded[part.element] = stranded.get(part.element, 0.0) + mass
    if loose:
        _require_unimportant(net, loose, sum(map(mass_of, parts)))
    text = "Lines and faces that are joined to nothing that reaches the ground are left out of the analysis."
    net.notice(stranded, text)
    gone = [wire for wire in net.links if wire.nodes[0] not in kept]
    net.wires = [wire for wire in net.wires if wire not in loose and wire not in gone]
    net.sheets = [sheet for sheet in net.sheets if sheet not in loose]
    net.rigid = [pair for pair in net.rigid if pair[0] in kept]
    net.joints = [joint for joint in net.joints if joint.upper in kept]
    for ground in net.grounds:
        ground.nodes = [node for node in ground.nodes if node in kept]
    net.grounds = [ground for ground in net.grounds if ground.nodes]
    return stranded


def _require_unimportant(net: Network, loose: dict[Wire | Sheet, float], total: float) -> None:
    loads = [load for case in net.frame.cases for load in case.loads]
    elements, nodes = {load.element for load in loads}, {load.node for load in loads}
    loaded = [part for part in loose if part.element in elements or not nodes.isdisjoint(part.nodes)]
    if loaded or sum(loose.values()) > MOSTLY * total:
        worst = max(loaded or loose, key=lambda part: loose[part])
        why = (
            "carries loads"
            if loaded
            else f"with all that is loose is {sum(loose.values()) / total:.0%} of the mass"
        )
        raise AnalysisError(
            f"{net.elements[worst.element].label}, at {net.place(net.points[min(worst.nodes)])}, is "
            f"joined to nothing that reaches the ground, and {why}. End it on what carries it, join it "
            'with a line whose role is "link", or give `supports` in the project file.',
            tuple(dict.fromkeys(part.element for part in loose)),
        )


def hold_in_plane(net: Network, along: Floats) -> None:
    """A plane model leaves out the supports that only the third dimension needs. No load acts on them."""
    points = net.at(sorted({node for pair in solid_pairs(net) for node in pair}))
    across = np.cross(UP, along)
    if np.ptp(points @ across) <= net.tolerance and not _is_loaded(net, across, points[0]):
        hold = _hold_elevation if net.project.model.up == "y" else _hold_upright_plane
        hold(net, axes_from(along, UP))
    if np.ptp(points[:, 2]) <= net.tolerance and not _is_loaded_level(net):
        _hold_level_plane(net)


def _is_loaded(net: Network, across: Floats, on_plane: Floats) -> bool:
    """Whether anything pushes an upright plane out of itself."""
    for case in net.frame.cases:
        if abs(case.gravity @ across) > PLUMB:
            return True
        for load in case.loads:
            forces, moments = load.values[:, :3], load.values[:, 3:]
            stray = max(np.abs(forces @ across).max(), np.abs(np.cross(moments, across)).max())
            if stray > PLUMB * np.abs(load.values).max():
                return True
            if np.abs((load.points - on_plane) @ across).max() > net.tolerance:
                return True
    return False


def _is_loaded_level(net: Network) -> bool:
    return any(
        case.gravity[:2].any()
        or any(
            np.abs(load.values[:, [0, 1, 5]]).max() > PLUMB * np.abs(load.values).max() for load in case.loads
        )
        for case in net.frame.cases
    )


def _held_motions(net: Network, axes: Floats, freedoms: list[int]) -> int:
    """How many independent rigid movements, of those three in these axes, the ground resists."""
    rows = [np.zeros((0, 6))]
    origin = net.points[net.grounds[0].nodes[0]]
    for ground in net.grounds:
        turn = np.kron(np.eye(2), ground.axes @ axes.T)[ground.stiffness > 0]
        rows.append((turn @ rigid_link((net.at(ground.nodes) - origin) @ axes.T)).reshape(-1, 6))
    found = np.concatenate(rows)[:, freedoms]
    return int(np.linalg.matrix_rank(found, tol=net.tolerance)) if len(found) else 0


def _hold_elevation(net: Network, axes: Floats) -> None:
    """The rest of the bridge braces it. Left free, it would sway out of its plane in a false low mode."""
    held = np.where(OUT_OF_PLANE, RIGID, 0.0)
    for ground in list(net.grounds):
        _also_hold(net, ground, axes, held)
    nodes = {node for wire in net.bars for node in wire.nodes}
    nodes |= {int(node) for sheet in net.plates for node in sheet.quads.flat}
    if nodes := nodes - {node for ground in net.grounds for node in ground.nodes}:
        net.grounds.append(Ground("Plane", None, sorted(nodes), held, axes))
    text = (
        'The drawing is an elevation, so every node is held in that plane, by the support "Plane". Nothing '
        "is found out about its sideways stiffness, stability or modes."
    )
    net.assume([None], text, "model.up")


def _hold_upright_plane(net: Network, axes: Floats) -> None:
    hinged = [wire for wire in net.bars if (wire.ends[:, 4:] == 0).all(axis=1).any()]
    if _held_motions(net, axes, [1, 3, 5]) == 3 and not hinged:
        return
    # Holding a rotation about the vertical as well would stiffen a beam's sideways modes for no reason.
    needed = OUT_OF_PLANE & [True, True, True, True, True, len(net.grounds) == 1]
    for ground in list(net.grounds):
        _also_hold(net, ground, axes, np.where(needed, RIGID, 0.0))
    grounded = {node for ground in net.grounds for node in ground.nodes}
    pins = {wire.nodes[end] for wire in hinged for end in (0, -1) if not wire.ends[end, 4:].any()} - grounded
    if pins:
        net.grounds.append(Ground("Plane", None, sorted(pins), holding(["y"]), axes))
    text = (
        "The model and its loads lie in one upright plane, and it is held in that plane at its supports"
        f"{' and its pins' * bool(pins)}. Modes out of the plane depend on that, and are not the structure's."
    )
    net.assume([None], text, "supports")


def _hold_level_plane(net: Network) -> None:
    """No more is held than stops it sliding and spinning, so no force changes."""
    count, added = _held_motions(net, np.eye(3), [0, 1, 5]), False
    first = net.grounds[0]
    last = max(
        net.grounds,
        key=lambda g: round(np.linalg.norm(net.points[g.nodes[0]] - net.points[first.nodes[0]]), 3),
    )
    chord = net.points[last.nodes[0]] - net.points[first.nodes[0]]
    axes = axes_from(unit(chord * [1, 1, 0]) if last is not first else X, UP)
    for ground, name in ((first, "x"), (first, "y"), (last, "y"), (first, "rz")):
        if count == 3:
            break
        before = list(net.grounds), ground.stiffness, ground.axes
        _also_hold(net, ground, axes, holding([name]))
        if (now := _held_motions(net, np.eye(3), [0, 1, 5])) > count:
            count, added = now, True
        else:
            net.grounds, ground.stiffness, ground.axes = before
    text = (
        "The model is level and has only upright loads, and its supports let it slide. It is held just "
        "enough to stop that. Modes in its plane depend on that, and are not the structure's."
    )
    net.assume([None] * added, text, "supports")


def _also_hold(net: Network, ground: Ground, axes: Floats, more: Floats) -> None:
    """In the ground's own axes, or in those given, if either serves both; else as a support of its own."""
    if (turned := _in_axes(more, axes, ground.axes)) is not None:
        ground.stiffness = np.where(ground.stiffness > 0, ground.stiffness, turned)
    elif (turned := _in_axes(ground.stiffness, ground.axes, axes)) is not None:
        ground.stiffness, ground.axes = np.where(turned > 0, turned, more), axes
    else:
        net.grounds.append(Ground("", None, ground.nodes[:1], more, axes))


def _in_axes(stiffness: Floats, old: Floats, new: Floats) -> Floats | None:
    """The same springs in other axes; None if they would be coupled there."""
    shares = np.kron(np.eye(2), new @ old.T) ** 2 > PLUMB**2
    values = [np.unique(stiffness[row]) for row in shares]
    return np.concatenate(values) if all(len(value) == 1 for value in values) else None
