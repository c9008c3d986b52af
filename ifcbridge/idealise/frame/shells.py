"""One conforming mesh of quadrilaterals over all of a frame's faces.

Each edge is divided once, for every face and line that has it, so no ties are needed and nothing locks.
"""

from itertools import pairwise

import numpy as np
import shapely

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.quad_shape import corner_sines
from ifcbridge.geometry.triangles import edges_of, triangulate
from ifcbridge.idealise.frame.joining import expanded
from ifcbridge.idealise.frame.nearby import lengths_of
from ifcbridge.idealise.frame.wires import Edge, Network, Sheet, edge
from ifcbridge.idealise.groups import groups_of
from ifcbridge.idealise.mesh.sizing import COARSEST, FINEST, SHELLS

FEWEST_ACROSS = 12  # shells across a square with the area of all faces, however small that is
MOST_SHELLS = 40_000  # that the default size gives: a drawing in the wrong unit must not exhaust the memory
CONVEX = 0.25  # the least sine of a corner of a face that gets a mapped grid
PAIRED = 0.5  # and of the quadrilateral that two triangles are joined into
CLEAR = 0.55  # of a cell: the room between a seed and an edge

Between = dict[Edge, list[int]]


def mesh_faces(net: Network) -> Between:
    """Gives each plate its quads. Returns the new nodes along each edge that is on a plate."""
    plates = net.plates
    if not plates:
        return {}
    area = sum(sheet.outline.area for sheet in plates)
    usual = min(np.clip(np.sqrt(area / SHELLS), FINEST, COARSEST), np.sqrt(area) / FEWEST_ACROSS)
    size = net.project.model.element_size_m or float(max(usual, np.sqrt(area / MOST_SHELLS)))
    mapped = {sheet for sheet in plates if _is_plain_quad(sheet)}
    between = {}
    for pair, count in _divisions(net, mapped, size).items():
        start, end = net.at(pair)
        between[pair] = net.add_nodes(start + np.arange(1, count)[:, None] / count * (end - start))
    for sheet in plates:
        for side in sheet.sides:
            side[:] = expanded(side, between)
        sheet.quads = _mapped(net, sheet) if sheet in mapped else _free(net, sheet, between, size)
    return between


def _is_plain_quad(sheet: Sheet) -> bool:
    if len(sheet.rings) > 1 or len(sheet.sides) != 4 or len(sheet.rim) != 4:
        return False
    convex = corner_sines(sheet.local(sheet.corners[0])[:, :2], np.arange(4)[None]).min() > CONVEX
    return bool(convex and not sheet.inner_nodes and not sheet.inner_edges)


def _divisions(net: Network, mapped: set[Sheet], size: float) -> dict[Edge, int]:
    """Opposite sides of a mapped grid are divided alike; the edges of any other face, into an even number."""
    edges = sorted({pair for sheet in net.plates for pair in (*sheet.rim, *sheet.inner_edges)})
    lengths = dict(zip(edges, lengths_of(net.at(edges)).tolist(), strict=True))
    even = {pair for sheet in net.plates if sheet not in mapped for pair in (*sheet.rim, *sheet.inner_edges)}
    opposite = [sheet.rim[first::2] for sheet in net.plates if sheet in mapped for first in (0, 1)]
    counts: dict[Edge, int] = {}
    for group in groups_of(edges, opposite):
        step = 1 if even.isdisjoint(group) else 2
        steps = np.ceil(max(lengths[pair] for pair in group) / (step * size) - 0.2)
        counts |= dict.fromkeys(group, step * max(int(steps), 1))
    return counts


def _mapped(net: Network, sheet: Sheet) -> Ints:
    bottom, right, top, left = sheet.sides
    grid = np.empty((len(right), len(bottom)), int)
    grid[0], grid[:, -1], grid[-1], grid[:, 0] = bottom, right, top[::-1], left[::-1]
    if min(grid.shape) > 2:
        v, u = (np.linspace(0, 1, count)[1:-1, None] for count in grid.shape)
        a, b, c, d = sheet.corners[0]
        points = (a + u * (b - a)) * (1 - v[:, None]) + (d + u * (c - d)) * v[:, None]
        grid[1:-1, 1:-1] = np.reshape(net.add_nodes(points.reshape(-1, 3)), points.shape[:2])
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1).reshape(-1, 4)


def _free(net: Network, sheet: Sheet, between: Between, size: float) -> Ints:
    """Cells of twice the size, on every second node of the edges, each then cut into quads."""
    inner = [expanded(list(pair), between) for pair in sorted(sheet.inner_edges)]
    # An edge given twice is followed by the triangles, but does not bound them.
    runs = [*sheet.sides, *inner, *inner]
    bounds = [pair for run in runs for pair in pairwise(run[::2])]
    middles = {edge(a, b): m for run in runs for a, m, b in zip(run[::2], run[1::2], run[2::2], strict=False)}
    if len(bounds) == 3 and not sheet.inner_nodes:
        return _quartered(net, np.array([[a for a, _ in bounds]]), middles)
    nodes = sorted({node for pair in bounds for node in pair} | sheet.inner_nodes)
    nodes += net.add_nodes(_seeds(sheet, net.at(nodes), net.at(bounds), 2 * size))
    places, numbers = sheet.local(net.at(nodes))[:, :2], np.array(nodes)
    local = np.searchsorted(numbers, bounds)
    try:
        triangles = triangulate(places, local)
    except RuntimeError:
        triangles = np.zeros((0, 3), int)
    if not len(triangles) or triangles.max() >= len(nodes):
        raise AnalysisError(
            f"{net.elements[sheet.element].label} cannot be meshed: its outline, its openings or the lines "
            f"on it touch or cross each other, near {net.place(sheet.centre)}. Redraw it as simpler faces.",
            (sheet.element,),
        )
    cells = _paired(places, triangles, {edge(*pair) for pair in local.tolist()})
    return np.concatenate([_quartered(net, numbers[group], middles) for group in cells if len(group)])


def _seeds(sheet: Sheet, known: Floats, bounds: Floats, cell: float) -> Floats:
    """Points of a regular grid that are well inside the face and clear of what is on it."""
    low, high = np.reshape(sheet.outline.bounds, (2, 2))
    counts = np.maximum(np.ceil((high - low) / cell - 0.2), 1).astype(int)
    lines = [np.linspace(a, b, count + 1)[1:-1] for a, b, count in zip(low, high, counts, strict=True)]
    grid = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    grid = grid[shapely.contains_xy(sheet.outline, *grid.T)]
    if not len(grid):
        return np.zeros((0, 3))
    fixed = [*shapely.linestrings(sheet.local(bounds)[..., :2]), *shapely.points(sheet.local(known)[:, :2])]
    room = CLEAR * ((high - low) / counts).min()
    grid = np.delete(grid, shapely.STRtree(fixed).query(shapely.points(grid), "dwithin", room)[0], axis=0)
    corners = sheet.local(sheet.corners[0])
    weights = 1 / np.square(grid[:, None] - corners[:, :2]).sum(axis=2)
    return sheet.centre + np.column_stack([grid, weights @ corners[:, 2] / weights.sum(axis=1)]) @ sheet.axes


def _paired(places: Floats, triangles: Ints, bounds: set[Edge]) -> tuple[Ints, Ints]:
    """Quadrilaterals from pairs of triangles, the squarest first; and the triangles that are left."""
    edges, numbers, uses = edges_of(triangles)
    shared = np.flatnonzero((uses == 2) & [(a, b) not in bounds for a, b in edges.tolist()])
    order = np.argsort(numbers.ravel(), kind="stable")
    starts = np.searchsorted(numbers.ravel()[order], shared)
    (one, i), (other, j) = (np.divmod(order[starts + second], 3) for second in (0, 1))
    quads = np.column_stack(
        [triangles[one, i], triangles[other, j - 1], triangles[other, j], triangles[one, i - 1]]
    )
    quality = corner_sines(places, quads).min(axis=1).round(6)
    free, chosen = np.ones(len(triangles), bool), []
    for pair in np.argsort(-quality, kind="stable")[: np.count_nonzero(quality > PAIRED)]:
        if free[one[pair]] and free[other[pair]]:
            free[one[pair]] = free[other[pair]] = False
            chosen.append(pair)
    return quads[chosen], triangles[free]


def _quartered(net: Network, cells: Ints, middles: dict[Edge, int]) -> Ints:
    """A quad at each corner of each cell. `middles` holds the node half way along each edge, and grows."""
    sides = [
        edge(*pair) for pair in np.stack([cells, np.roll(cells, -1, axis=1)], -1).reshape(-1, 2).tolist()
    ]
    if new := sorted(set(sides) - set(middles)):
        middles.update(zip(new, net.add_nodes(net.at(new).mean(axis=1)), strict=True))
    onward = np.reshape([middles[side] for side in sides], cells.shape)
    centres = np.array(net.add_nodes(net.at(cells).mean(axis=1)))[:, None].repeat(cells.shape[1], axis=1)
    return np.stack([cells, onward, centres, np.roll(onward, 1, axis=1)], axis=-1).reshape(-1, 4)
