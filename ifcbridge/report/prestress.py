"""Coordinates for the drawings of a pretensioned beam: its strands, Magnel diagram and cable zone."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.prestress import MagnelLine, PretensionedType
from ifcbridge.report.drawings import path_of, round_steps
from ifcbridge.units import MM

SECTION_BOX, MAGNEL_BOX, ZONE_BOX = np.array([(250.0, 230.0), (320.0, 210.0), (940.0, 120.0)])
TYPES_OPEN = 2  # the others are folded
MEGANEWTON = 1e6
_SMALLEST_DOT = 1.6
_BEYOND = 0.12  # of the depth, that the Magnel diagram shows under the soffit


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    radius: float
    kind: str  # "bonded", "debonded", or "raised" for where a harped strand ends


@dataclass(frozen=True)
class Row:
    height: float
    count: int
    debonded: list[tuple[float, int]]  # each length, and how many have it


@dataclass(frozen=True)
class Line:
    line: MagnelLine
    path: str  # empty where it lies off the diagram
    label: tuple[float, float]


@dataclass(frozen=True)
class Chart:
    """Maps values between two corners onto a box, with y upward."""

    low: Floats
    high: Floats
    box: Floats

    def of(self, points: Floats) -> Floats:
        scaled = (points - self.low) / (self.high - self.low) * self.box
        return (scaled * [1, -1] + [0, self.box[1]]).round(1)

    def path(self, shape: shapely.Geometry) -> str:
        parts = [each for each in shapely.get_parts(shape) if not each.is_empty]
        return "".join(path_of(self.of(shapely.get_coordinates(each)), each.area > 0) for each in parts)

    def ticks(self, axis: int, most: int) -> list[tuple[float, float]]:
        """The place and the value of each."""
        low, high = self.low[axis], self.high[axis]
        steps = round_steps(max(high, -low), (high - low) / most)
        values = np.unique(np.r_[-steps, steps]) + 0.0
        values = values[(values >= low) & (values <= high)]
        return list(
            zip(self.of(np.column_stack([values, values]))[:, axis].tolist(), values.tolist(), strict=True)
        )

    def level(self, value: float) -> float:
        return float(self.of(np.array([0, value]))[1])


def section(beams: PretensionedType) -> tuple[str, list[Dot]]:
    """About the middle of its drawing."""
    low, high = np.reshape(beams.outline.bounds, (2, 2))
    size, middle = (SECTION_BOX / (high - low)).min(), (low + high) / 2
    scale = size * np.array([1, -1])
    rings = shapely.get_rings(shapely.get_parts(beams.outline))
    radii = np.maximum(size * beams.diameters / 2, _SMALLEST_DOT).round(1)
    at, ends = (((each - middle) * scale).round(1) for each in (beams.at, beams.at_end))
    dots = [
        Dot(x, y, r, "debonded" if sleeve else "bonded")
        for (x, y), r, sleeve in zip(at, radii, beams.debonded, strict=True)
    ]
    is_harped = np.linalg.norm(beams.at - beams.at_end, axis=1) > 2 * beams.diameters
    dots += [Dot(x, y, r, "raised") for (x, y), r in zip(ends[is_harped], radii[is_harped], strict=True)]
    return "".join(path_of((shapely.get_coordinates(ring) - middle) * scale) for ring in rings), dots


def rows(beams: PretensionedType) -> list[Row]:
    """From the top down. A row may slope a little, as the beam does."""
    heights = beams.at[:, 1] - beams.outline.bounds[1]
    order = np.argsort(-heights)
    found = []
    for own in np.split(order, np.flatnonzero(np.diff(-heights[order]) > beams.diameters.min() / 2) + 1):
        sleeves = Counter(length for length in beams.debonded[own].round(2).tolist() if length)
        found.append(Row(round(heights[own].mean() / MM) * MM, len(own), sorted(sleeves.items())))
    return found


def magnel(beams: PretensionedType) -> tuple[Chart, list[Line], str, Floats]:
    """Against 1 / P in 1/MN: the chart, its lines, the region that they allow, and the strands' point."""
    diagram, (soffit, top) = beams.magnel, beams.outline.bounds[1::2]
    last = 2 * MEGANEWTON / diagram.force
    chart = Chart(np.array([0, soffit - _BEYOND * (top - soffit)]), np.array([last, top]), MAGNEL_BOX)
    frame = shapely.box(*chart.low, *chart.high)
    region, lines = frame, []
    for line in diagram.lines:
        ends = np.array([(0, line.intercept), (last, line.intercept + last * line.slope / MEGANEWTON)])
        far = np.abs(ends[:, 1]).max() + 2 * (top - soffit)
        side = [(x, -far if line.is_upper else far) for x in (last, 0)]
        region = region.intersection(shapely.Polygon([*ends, *side]))
        shown = shapely.LineString(ends).intersection(frame)
        x, y = chart.of(shapely.get_coordinates(shown)[-1]) if shown.length else (0.0, 0.0)
        lines.append(Line(line, chart.path(shown) if shown.length else "", (x, y)))
    return chart, lines, chart.path(region), chart.of(np.array([last / 2, diagram.eccentricity]))


def zone(beams: PretensionedType) -> tuple[Chart, dict[str, str]]:
    """The paths of the beam, the zone, where its limits cross, and the strands' centroid."""
    own, (soffit, top) = beams.zone, beams.outline.bounds[1::2]
    chart = Chart(
        np.array([0, own.faces.min(initial=soffit)]),
        np.array([beams.length, own.faces.max(initial=top)]),
        ZONE_BOX,
    )
    lowest, highest = (each.clip(*own.faces.T) for each in (own.lowest, own.highest))

    def band(below: Floats, above: Floats) -> str:
        points = np.column_stack([np.r_[own.stations, own.stations[::-1]], np.r_[below, above[::-1]]])
        return path_of(chart.of(points)) if len(points) else ""

    centroid = chart.of(np.column_stack([own.stations, own.eccentricity]))
    return chart, {
        "allowed": band(lowest, np.maximum(lowest, highest)),
        "crossed": band(np.minimum(lowest, highest), lowest) if (own.lowest > own.highest).any() else "",
        "centroid": path_of(centroid, closed=False) if len(centroid) else "",
    }
