"""A layer of parallel bars under one face of a plate of any outline, cut and lapped to few lengths."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ifcbridge.design.concrete.plates.sheet import Sheet
from ifcbridge.detailing.plates.curves import Laid, like_bars
from ifcbridge.geometry.arrays import Flags, Floats, Ints

SHORTEST = 0.3  # m: a bar that is not worth fixing
STEPS = ((0.05, 4), (0.25, 12), (0.5, np.inf))  # of lengths, and the most lengths for which each is kept
CLOSER_STEP = 0.5  # m: of the bar that completes a lapped line, whose lap takes up the rest
SPARE = 0.02  # m: between the outermost line and its limit, which is never quite straight
_SAMPLES = 49  # along a curved bar


@dataclass(frozen=True, eq=False)
class Runs:
    """Stretches of lines that run along u (way 0) or v (way 1)."""

    lines: Ints  # (n,)
    across: Floats  # (n,): the other coordinate
    ends: Floats  # (n, 2), ascending
    on_face: Floats  # (n, 2): beyond these it leaves the face, and runs straight on

    def at(self, rows: Ints | Flags) -> "Runs":
        return Runs(*(getattr(self, column.name)[rows] for column in fields(self)))

    def __len__(self) -> int:
        return len(self.lines)


@dataclass(frozen=True)
class Layer:
    face: int
    way: int
    diameter: float
    depth: float  # of its centre


def lines_across(region: Polygon | MultiPolygon, way: int, spacing: float) -> Floats:
    """As many as fit, about the middle."""
    if region.is_empty:
        return np.zeros(0)
    low, high = region.bounds[1 - way], region.bounds[3 - way]
    count = int(max(high - low - SPARE, 0) / spacing + 1e-3) + 1
    return (low + high) / 2 + spacing * (np.arange(count) - (count - 1) / 2)


def runs_within(region: Polygon | MultiPolygon, way: int, across: Floats) -> Runs:
    limits = np.array([0.0, 1.0] if region.is_empty else [region.bounds[way] - 1, region.bounds[2 + way] + 1])
    crossing = shapely.intersection(shapely.linestrings(in_chart(way, limits, across[:, None])), region)
    parts, lines = shapely.get_parts(crossing, return_index=True)
    kept = shapely.length(parts) >= SHORTEST
    ends = shapely.bounds(parts[kept])[:, [way, 2 + way]]
    order = np.lexsort((ends[:, 0], lines[kept]))
    return Runs(lines[kept], across[lines[kept]], ends, ends).at(order)


def in_chart(way: int, along: Floats, across: Floats) -> Floats:
    """(..., 2) of u and v."""
    return np.stack(np.broadcast_arrays(*((across, along) if way else (along, across))), axis=-1)


def points_on(sheet: Sheet, layer: Layer, runs: Runs, along: Floats, aside: Floats | float = 0.0) -> Floats:
    """(n, k, 3), at (n, k) coordinates along the runs."""
    across, held = runs.across[:, None] + aside, along.clip(runs.on_face[:, :1], runs.on_face[:, 1:])
    levels = sheet.under(layer.face, in_chart(layer.way, held, across), layer.depth)
    if (beyond := along - held).any():
        back = held - np.sign(beyond) * SHORTEST
        rise = levels - sheet.under(layer.face, in_chart(layer.way, back, across), layer.depth)
        levels = levels + rise * np.abs(beyond) / SHORTEST
    return sheet.chart.points(np.dstack([in_chart(layer.way, along, across), levels]))


def lay(sheet: Sheet, layer: Layer, runs: Runs, *, lap: float, stock: float) -> tuple[list[Laid], float]:
    """The bars of the runs, and the most by which one stops short of an end.

    They lie against their line on its lower side, and every second bar of a lapped run on its upper side.
    """
    if not len(runs):
        return [], 0.0
    shares = np.linspace(0, 1, _SAMPLES if sheet.slack else 2)
    along = runs.ends[:, :1] + np.diff(runs.ends) * shares
    chords = np.linalg.norm(np.diff(points_on(sheet, layer, runs, along), axis=1), axis=2)
    distances = np.pad(chords.cumsum(axis=1), ((0, 0), (1, 0)))
    totals = distances[:, -1]
    step = coarsest_needed(totals[totals <= stock], STEPS)
    cuts = np.array(list(_cuts(totals, runs.lines, step, lap, stock)))
    rows, (starts, lengths, first_side, last_side) = (
        cuts[:, 0].astype(int),
        cuts[:, 1:, None].transpose(1, 0, 2),
    )
    # The runs are put end to end, so that one interpolation serves them all.
    shifts = (np.arange(len(runs)) * (totals.max() + 1))[:, None]
    wanted = (starts + lengths * shares).clip(0, totals[rows, None]) + shifts[rows]
    at = np.interp(wanted, (distances + shifts).ravel(), along.ravel())
    aside = (first_side + (last_side - first_side) * shares) * layer.diameter / 2
    points = points_on(sheet, layer, runs.at(rows), at, aside)
    middles = np.column_stack([in_chart(layer.way, at.mean(axis=1), runs.across[rows]), np.zeros(len(rows))])
    return like_bars(points, sheet.chart.rates(middles, 2), lengths[:, 0], layer.diameter), step / 2


def shortened(runs: Runs, limits: Floats) -> Runs:
    """To (n, 2) limits, without those that are then too short."""
    ends = np.column_stack(
        [np.maximum(runs.ends[:, 0], limits[:, 0]), np.minimum(runs.ends[:, 1], limits[:, 1])]
    )
    return replace(runs, ends=ends).at(np.diff(ends)[:, 0] >= SHORTEST)


def coarsest_needed(sizes: Floats, steps: tuple[tuple[float, float], ...]) -> float:
    """The first step that leaves no more than its number of different sizes."""
    return next(step for step, most in steps if len(np.unique(_whole(sizes / step))) <= most)


def stepped(sizes: Floats, steps: tuple[tuple[float, float], ...]) -> Floats:
    """Rounded down to that step."""
    step = coarsest_needed(sizes, steps)
    return _whole(sizes / step) * step


def _whole(count: Floats | float) -> Floats:
    """Rounded down, but not for round-off."""
    return np.floor(np.asarray(count) + 1e-3)


def _cuts(totals: Floats, lines: Ints, step: float, lap: float, stock: float) -> Iterator[tuple[float, ...]]:
    """Of each bar: its run, its start along that, its length, and its side at its start and at its end."""
    lap = min(lap, stock / 2)
    for row, (total, line) in enumerate(zip(totals.tolist(), lines.tolist(), strict=True)):
        if total <= stock + STEPS[0][0]:
            length = min(float(_whole(total / step)) * step or SHORTEST, stock)
            yield row, (total - length) / 2, length, -1, -1
            continue
        whole = int(np.ceil((total - stock) / (stock - lap) - 1e-4))
        rest = max(total - whole * (stock - lap), 2 * lap)
        closer = min(-float(_whole(-rest / CLOSER_STEP)) * CLOSER_STEP, stock)
        # Every second line starts with its closer, which staggers the laps.
        lengths = [closer] * (line % 2) + [stock] * whole + [closer] * (1 - line % 2)
        overlap, start = (sum(lengths) - total) / whole, 0.0
        for index, length in enumerate(lengths):
            side = 1 if index % 2 else -1
            yield row, start, length, side, -1 if index == whole else side
            start += length - overlap
