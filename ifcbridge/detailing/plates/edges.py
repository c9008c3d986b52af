"""U-bars, which close a free edge (EN 1992-1-1 9.3.1.4) and carry both faces' bars into a joint.

Those of two plates that meet at a corner loop through each other, as in Figures J.2 and J.3.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import product

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifcbridge.design.concrete.bond import bend_radius
from ifcbridge.design.concrete.plates.sheet import CELL
from ifcbridge.detailing.mats import SHORTEST, Layer, Runs, in_chart, points_on, stepped
from ifcbridge.detailing.plates.curves import Laid
from ifcbridge.detailing.plates.needs import Needs
from ifcbridge.detailing.plates.plan import Planner
from ifcbridge.geometry.arrays import Flags, Floats, Ints, axes_from
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.outlines import offset
from ifcbridge.model.reinforcement import Copies
from ifcbridge.units import MM

SAME_EDGE = 0.35  # m: between the ends of two faces' bars that one U-bar serves
HEIGHTS = ((0.01, 4), (0.025, 6), (0.05, np.inf))  # steps, and the most sizes for which each is kept
LEGS = ((0.05, 3), (0.1, 5), (0.25, np.inf))
LONG_LEG = 1.5  # m: over which legs go in the coarsest steps
DROPS, KEPT = (
    (0.025, 0.05, 0.075, 0.1, 0.15),
    0.7,
)  # m, of a leg at a step; the least share of the height left
FREE_LEGS = 2.0  # times a slab's thickness: Figure 9.8
FOOTING_MAT = 0.08  # m: of bars that starters stand on
FLUSH = 1 * MM  # by which a neighbour's face may lie inside the plate's own
LEANING = 16 * MM  # the thickest U-bar that is leant over to fit a thin plate


@dataclass(frozen=True, eq=False)
class Ends:
    """Of runs, at an edge."""

    lines: Ints
    signs: Ints  # of the way out
    at: Floats  # (n, 2): u and v
    room: Floats  # the length of its run
    gaps: Floats  # by which its bar may stop short
    diameters: Floats  # of its U-bar
    laps: Floats

    @staticmethod
    def of(runs: Runs, way: int, gap: float) -> "Ends":
        rows, ends = np.nonzero(runs.ends == runs.on_face)
        at, none = in_chart(way, runs.ends[rows, ends], runs.across[rows]), np.zeros(len(rows))
        return Ends(
            runs.lines[rows], 2 * ends - 1, at, np.diff(runs.on_face)[rows, 0], none + gap, none, none
        )

    def some(self, rows: Ints | Flags) -> "Ends":
        return Ends(*(getattr(self, column.name)[rows] for column in fields(self)))


def u_diameters(
    planner: Planner, layer: Layer, ends: Ends, needs: Needs, provided: Floats, *, is_extra: bool
) -> Ends:
    """The thinnest that make up for what the straight bars lack near their ends. Extra bars may need none."""
    sections, face, way = planner.sections, layer.face, layer.way
    sizes = np.array([each for each in planner.diameters if each < layer.diameter] + [layer.diameter])
    wanted: Floats = np.full(len(ends.lines), 0.0 if is_extra else sizes[0])
    for sign in np.unique(ends.signs):
        own = np.flatnonzero(ends.signs == sign)
        tree = KDTree(ends.at[own])
        distances, nearest = tree.query(sections.at)
        behind = distances - ends.gaps[own[nearest]] - FLUSH
        need = (
            np.where(behind < 0, needs.area[:, face, way], needs.anchored[:, face, way])
            / provided[:, face, way]
        )
        rows = np.flatnonzero(need > behind / planner.lap(face, way, layer.diameter))
        rows = rows[behind[rows] < planner.lap(face, way, layer.diameter)]
        chosen = sizes[np.searchsorted(sizes, layer.diameter * np.sqrt(need[rows])).clip(max=len(sizes) - 1)]
        reach = sections.widths[rows] + sections.extents[rows, 1 - way]
        for near, size in zip(tree.query_ball_point(ends.at[own[nearest[rows]]], reach), chosen, strict=True):
            wanted[own[near]] = np.maximum(wanted[own[near]], size)
        wanted[own] = _two_sizes(wanted[own])
    laps = np.array([0.0, *(max(planner.lap(f, way, size) for f in (0, 1)) for size in sizes)])
    return replace(ends, diameters=wanted, laps=laps[np.searchsorted(np.r_[0, sizes], wanted)]).some(
        wanted > 0
    )


def _two_sizes(sizes: Floats) -> Floats:
    """Each is raised to the thickest, or to the one other size that makes the lightest edge."""
    options = [np.where(sizes <= each, each, sizes.max()) for each in np.unique(sizes)]
    return min(options, key=lambda each: round(float((each**3).sum()), 12))


def u_bars(
    planner: Planner, way: int, ends: Sequence[Ends], above: tuple[float, float], cover: float, stock: float
) -> Iterator[tuple[float, bool, Laid]]:
    """Each with its diameter, and whether it runs on into a neighbour."""
    if not sum(len(each.lines) for each in ends):
        return
    merged = _merged(
        Ends(*(np.concatenate([getattr(e, column.name) for e in ends]) for column in fields(Ends))), way
    )
    for diameter in np.unique(merged.diameters).tolist():
        own = merged.some(merged.diameters == diameter)
        layers = [Layer(face, way, diameter, above[face] + diameter / 2) for face in (0, 1)]
        yield from _bent(planner, layers, own, cover, stock)


def _merged(ends: Ends, way: int) -> Ends:
    """One for the ends of both faces, with the greater needs and the lesser room."""
    ends = ends.some(np.lexsort((ends.signs * ends.at[:, way], ends.signs, ends.lines)))
    is_new = (
        (np.diff(ends.lines) != 0)
        | (np.diff(ends.signs) != 0)
        | (np.abs(np.diff(ends.at[:, way])) > SAME_EDGE)
    )
    firsts = np.flatnonzero(np.r_[True, is_new])
    most = {
        name: np.maximum.reduceat(getattr(ends, name), firsts)
        for name in ("gaps", "diameters", "laps", "room")
    }
    return replace(ends.some(firsts), **most)


def _bent(
    planner: Planner, layers: list[Layer], ends: Ends, cover: float, stock: float
) -> Iterator[tuple[float, bool, Laid]]:
    sheet, way, diameter = planner.sections.sheet, layers[0].way, layers[0].diameter
    least = FREE_LEGS * np.diff(sheet.levels(ends.at))[:, 0] * (planner.sections.plate.kind == "slab")
    legs: Floats = np.ceil(np.maximum(ends.laps + ends.gaps, least - cover) / LEGS[0][0] - 1e-6) * LEGS[0][0]
    legs = np.minimum(np.where(legs <= ends.room, legs, stepped(ends.room, LEGS[-1:])), stock / 4)
    origins, axes, heights = _frames(planner, layers, ends, legs)
    narrowest = np.ceil(2 * bend_radius(diameter) / (5 * MM)) * 5 * MM
    heights = np.where(
        heights > narrowest, stepped(heights.clip(narrowest), HEIGHTS).clip(narrowest), heights
    )
    # One that is too wide for the plate leans over, and may have to stand back from a skew edge.
    sways = np.sqrt(np.maximum(narrowest**2 - heights.clip(0) ** 2, 0))
    fits, backs = (heights >= 0) & (legs >= SHORTEST - 0.06), np.zeros(len(legs))
    if sways.any():
        inside = offset(sheet.outline, -cover - sheet.slack / 2 - diameter / 2)

        def is_inside(back: Floats) -> Flags:
            sides = (ends.at + in_chart(way, -ends.signs * back, (diameter + s * sways) / 2) for s in (-1, 1))
            return np.asarray(
                np.all([shapely.contains_xy(inside, *each.T) for each in sides], axis=0) | (sways == 0)
            )

        backs = ~is_inside(backs) * np.ceil(sways / LEGS[0][0]) * LEGS[0][0]
        fits &= is_inside(backs) & is_inside(backs + legs)
        if diameter > LEANING and (thinner := [each for each in planner.diameters if each < diameter]):
            again = [
                replace(each, diameter=thinner[-1], depth=each.depth - (diameter - thinner[-1]) / 2)
                for each in layers
            ]
            yield from _bent(planner, again, ends.some(sways > 0), cover, stock)
            fits &= sways == 0
    turn, heights = np.arctan2(sways, heights)[:, None], np.maximum(heights, narrowest)
    axes = axes_from(axes[:, 0], np.cos(turn) * axes[:, 2] + np.sin(turn) * axes[:, 1])
    origins, axes, heights, legs = (each[fits] for each in (origins, axes, heights, legs))
    depth, lap = cover + diameter / 2, min(ends.laps.max(), stock / 8)
    beyond = _beyond(planner, origins, axes, heights, depth, lap)
    for rows, drop, side, reaches in _lowered(planner, origins, axes, heights, beyond, depth, lap, narrowest):
        origins[rows] += side * drop / 2 * axes[rows, 2]
        heights[rows], beyond[rows] = heights[rows] - drop, reaches
    beyond = np.where(beyond > 0, beyond, -backs[fits])
    # Legs grow to a round length where their run has room, so that fewer shapes are bent.
    whole = legs + beyond.clip(0)
    step = np.where(whole > LONG_LEG, LEGS[2][0], LEGS[1][0])
    more = np.ceil(whole / step - 1e-3) * step - whole
    legs = legs + more * (legs + more - beyond.clip(max=0) <= ends.room[fits])
    shapes = np.column_stack([legs + beyond.clip(0), heights, beyond > 0]).round(4)
    origins = origins + beyond[:, None] * axes[:, 0]
    is_roomy = legs - beyond.clip(max=0) <= ends.room[fits]
    for leg, height, is_starter in np.unique(shapes[is_roomy], axis=0).tolist():
        own = (shapes == (leg, height, is_starter)).all(axis=1) & is_roomy
        corners = np.array([(-leg, 0, -0.5), (0, 0, -0.5), (0, 0, 0.5), (-leg, 0, 0.5)]) * [1, 1, height]
        line = Bent.through(corners, bend_radius(diameter))
        yield diameter, bool(is_starter), Laid(line, Copies(origins[own], axes[own]))


def _frames(planner: Planner, layers: list[Layer], ends: Ends, legs: Floats) -> tuple[Floats, Floats, Floats]:
    """The middle of each one's back, its axes with x outward, and the height that there is room for."""
    sheet, way = planner.sections.sheet, layers[0].way
    along = ends.at[:, way, None] - (ends.signs * np.maximum(legs, 0.1))[:, None] * np.linspace(0, 1, 9)
    unlimited = np.tile([-np.inf, np.inf], (len(legs), 1))
    runs = Runs(ends.lines, ends.at[:, 1 - way], unlimited, unlimited)
    lower, upper = (points_on(sheet, layer, runs, along, layer.diameter / 2) for layer in layers)
    middles, options = (lower[:, 0] + upper[:, 0]) / 2, []
    guides = (lower + upper) / 2, lower, upper
    if not (steps := shapely.union(*(face.steps for face in sheet.faces))).is_empty:
        # Beside a step, it keeps within the thinner side.
        lines = shapely.linestrings(in_chart(way, along[:, [0, -1]], runs.across[:, None]))
        aside = shapely.dwithin(steps, lines, layers[0].depth + layers[0].diameter)[:, None] * (
            layers[0].depth + 2 * CELL
        )
        lower, upper = (
            np.concatenate(
                [points_on(sheet, layer, runs, along, layer.diameter / 2 + s * aside) for s in (-1, 0, 1)],
                axis=1,
            )
            for layer in layers
        )
    normals = sheet.chart.rates(np.pad(ends.at, ((0, 0), (0, 1))), 2)
    for guide in guides:
        axes = axes_from(guide[:, 0] - guide[:, -1], normals)
        low, high = (np.einsum("nki,ni->nk", each - middles[:, None], axes[:, 2]) for each in (lower, upper))
        low, high = low.max(axis=1), high.min(axis=1)
        # A back that is not square to the chart stands off by as much as it leans.
        lean = np.abs(np.einsum("ni,ni->n", axes[:, 0], normals)) * np.maximum(np.abs(low), np.abs(high))
        origins = middles + ((low + high) / 2)[:, None] * axes[:, 2] - lean[:, None] * axes[:, 0]
        options.append((origins, axes, high - low))
    origins, axes, heights = map(np.array, zip(*options, strict=True))
    best = (heights - np.array([0, MM, 2 * MM])[:, None]).argmax(axis=0), np.arange(len(legs))
    return origins[best], axes[best], heights[best]


def _lowered(
    planner: Planner,
    origins: Floats,
    axes: Floats,
    heights: Floats,
    beyond: Floats,
    depth: float,
    lap: float,
    narrowest: float,
) -> Iterator[tuple[Ints, float, int, Floats]]:
    """Those that a small step keeps out of a neighbour, with how far one leg must move in, and their reach.

    The analysis has the joint rigid, so bars must cross it.
    """
    design, plate = planner.design, planner.sections.plate
    rows = np.flatnonzero(beyond < SHORTEST)
    if not (plate.joined and len(rows)):
        return
    rows = rows[design.interior(plate).depths(origins[rows] + lap / 2 * axes[rows, 0], MM) > 0]
    deep = depth + _more_cover(planner)
    for drop, side in product(DROPS, (-1, 1)):
        rows = rows[heights[rows] - drop >= np.maximum(narrowest, KEPT * heights[rows])]
        if not len(rows):
            break
        moved = origins[rows] + side * drop / 2 * axes[rows, 2]
        legs = np.array([-0.5, 0.5])[:, None, None] * (heights[rows, None] - drop) * axes[rows, 2]
        depths = design.interior(plate).depths((moved + legs + lap / 2 * axes[rows, 0]).reshape(-1, 3), deep)
        fits = depths.reshape(2, -1).min(axis=0) >= deep - FLUSH
        own, rows = rows[fits], rows[~fits]
        reaches = _beyond(planner, moved[fits], axes[own], heights[own] - drop, depth, lap)
        yield own[reaches >= SHORTEST], drop, side, reaches[reaches >= SHORTEST]


def _more_cover(planner: Planner) -> float:
    """That a neighbour needs."""
    plate = planner.sections.plate
    return (
        max(each.durability.cover for each in (plate, *planner.design.joined(plate))) - plate.durability.cover
    )


def _beyond(
    planner: Planner, origins: Floats, axes: Floats, heights: Floats, depth: float, limit: float
) -> Floats:
    """How far each can go on into other concrete: a lap, or to the far side."""
    design, plate, found = planner.design, planner.sections.plate, np.zeros(len(origins))
    if not (joined := design.joined(plate)) or not len(origins):
        return found
    interior, ways = design.interior(plate), axes[:, 0]
    rows = np.flatnonzero(interior.depths(origins + (depth + 0.1) * ways, MM) > 0)
    if not len(rows):
        return found
    starts = origins[rows] + np.array([-0.5, 0, 0.5])[:, None, None] * heights[rows, None] * axes[rows, 2]
    spare = np.full(len(rows), _more_cover(planner))
    if any(each.kind in ("footing", "cap") for each in joined):
        spare += FOOTING_MAT * (ways[rows, 2] < -0.7)
    limit += 2 * depth
    reaches = interior.reaches(
        starts.reshape(-1, 3), np.tile(ways[rows], (3, 1)), depth - FLUSH, limit + spare.max()
    )
    reaches = np.minimum(reaches.reshape(3, -1).min(axis=0) - spare - FLUSH, limit)
    found[rows] = stepped(reaches.clip(0), LEGS)
    return found
