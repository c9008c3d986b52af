"""A cut through the middle of a member, with the steel that is placed there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import UP, Floats, axes_from
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.slicing import slice_of
from ifcbridge.model.reinforcement import BarSet, StrandSet
from ifcbridge.report.drawings import path_of
from ifcbridge.units import MM

BOX = np.array([300.0, 170.0])  # that the cut may fill, about the middle of its drawing
SLIMMEST = 7  # of a cut that is drawn whole; of a slimmer one, a length of so many thicknesses
OFF_MIDDLE = 0.013  # m, so that the cut does not run along a link or a joint that is just at the middle
NEAR = 0.25  # m: links and cross bars within this of the cut are drawn
SLANT = 0.7  # the cosine beyond which a bar passes through the cut, and does not lie in it
SAG = 3 * MM
SMALLEST_DOT = 1.6
MOST_DRAWN = 600  # bars of each kind


@dataclass(frozen=True)
class Section:
    outline: str
    links: str
    bars: list[tuple[float, str]]  # a pen's width, and a path of dots
    strands: list[tuple[float, str]]
    size: tuple[float, float]  # m, of what is shown
    view: str  # its SVG viewBox
    is_part: bool


def section_of(
    solids: Sequence[Mesh], bars: Sequence[BarSet], strands: Sequence[StrandSet]
) -> Section | None:
    origin, axes = _plane(np.vstack([solid.vertices for solid in solids]))
    cuts = [cut for solid in solids if (cut := slice_of(solid, origin, axes))]
    rings = [ring for cut in cuts for ring in cut.rings]
    if not rings:
        return None
    points = np.vstack(rings)
    low, high = points.min(axis=0), points.max(axis=0)
    size, middle = np.minimum(high - low, SLIMMEST * max((high - low).min(), 0.1)), (low + high) / 2
    scale = float((BOX / np.maximum(size, MM)).min())
    origin, flip = origin + middle @ axes[1:], scale * np.array([1, -1])

    def dots(sets: Sequence[BarSet | StrandSet]) -> list[tuple[float, str]]:
        pens: dict[float, set[str]] = {}
        for each in sets:
            at = _crossings((each.copies.of(each.line.polyline(SAG)) - origin) @ axes.T)
            shown = (at[(np.abs(at) <= size).all(axis=1)] * flip).tolist()
            pen = round(max(each.diameter * scale, SMALLEST_DOT), 1)
            pens.setdefault(pen, set()).update(f"M{x:z.1f},{y:z.1f}h0" for x, y in shown)
        return [(pen, "".join(sorted(own)[:MOST_DRAWN])) for pen, own in pens.items() if own]

    lines = dict.fromkeys(path_of(line * flip, closed=False) for line in _in_plane(bars, origin, axes, size))
    view = (size + 0.1 * size.min() * (size == high - low)) * scale
    return Section(
        "".join(path_of((ring - middle) * flip) for ring in rings),
        "".join(list(lines)[:MOST_DRAWN]),
        dots(bars),
        dots(strands),
        (float(size[0]), float(size[1])),
        " ".join(f"{value:.1f}" for value in (*-view / 2, *view)),
        bool((size < high - low).any()),
    )


def _plane(vertices: Floats) -> tuple[Floats, Floats]:
    """Square to the member's longest way. An upright member is cut level, with its wider side across."""
    ways = np.linalg.eigh(np.cov(vertices.T))[1].T
    ways = ways[np.argsort(np.ptp(vertices @ ways.T, axis=0))]
    is_upright = abs(ways[2] @ UP) > SLANT
    axes = axes_from(UP, ways[0]) if is_upright else axes_from(ways[2], UP)
    local = vertices @ axes.T
    return ((local.min(axis=0) + local.max(axis=0)) / 2 + [OFF_MIDDLE, 0, 0]) @ axes, axes


def _crossings(lines: Floats) -> Floats:
    """Where (n, k, 3) lines in the cut's axes pass through it."""
    starts, steps = lines[:, :-1].reshape(-1, 3), np.diff(lines, axis=1).reshape(-1, 3)
    passes = (starts[:, 0] * (starts[:, 0] + steps[:, 0]) < 0) & (
        np.abs(steps[:, 0]) > SLANT * np.linalg.norm(steps, axis=1)
    )
    starts, steps = starts[passes], steps[passes]
    return (starts - steps * starts[:, :1] / steps[:, :1])[:, 1:]


def _in_plane(sets: Sequence[BarSet], origin: Floats, axes: Floats, size: Floats) -> Iterator[Floats]:
    """The bars that lie across the member near the cut, as seen along it."""
    for bars in sets:
        lines = (bars.copies.of(bars.line.polyline(SAG)) - origin) @ axes.T
        low, high = lines.min(axis=1), lines.max(axis=1)
        is_across = high[:, 0] - low[:, 0] < SLANT * np.linalg.norm(high - low, axis=1)
        is_near = (low < [NEAR, *size / 2]).all(axis=1) & (high > [-NEAR, *-size / 2]).all(axis=1)
        yield from lines[is_across & is_near][:, :, 1:]
