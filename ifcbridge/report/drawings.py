"""Coordinates for the small SVG drawings. The templates hold the markup."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.effects import SECTION_FORCES, MemberForces
from ifcbridge.sections.section import Section

SECTION_BOX = np.array([200.0, 110.0])  # what a section may fill, about the middle of its drawing
DIAGRAM_BOX = np.array([420.0, 100.0])  # what a diagram fills, from the top left of its drawing
LABELLED = 0.02  # of the range: a smaller extreme would print on top of the axis


@dataclass(frozen=True)
class SectionDrawing:
    path: str
    centroid: tuple[float, float]


@dataclass(frozen=True)
class Peak:
    x: float
    y: float
    moment: float
    station: float


@dataclass(frozen=True)
class Diagram:
    path: str
    axis: float  # the y of zero moment
    peaks: tuple[Peak, ...]
    length: float  # m


def section_drawing(section: Section) -> SectionDrawing:
    """With y to the right and z up."""
    low, high = np.reshape(section.outline.bounds, (2, 2))
    scale = (SECTION_BOX / (high - low)).min() * np.array([1, -1])
    middle = (low + high) / 2
    rings = shapely.get_rings(shapely.get_parts(section.outline))
    path = "".join(_path((shapely.get_coordinates(ring) - middle) * scale) for ring in rings)
    x, y = (-middle * scale).round(1)
    return SectionDrawing(path, (x, y))


def moments_of(forces: MemberForces) -> Floats:
    return forces.forces[:, SECTION_FORCES.index("My")]


def moment_diagram(forces: MemberForces) -> Diagram:
    """My on the side that it stretches, so sagging hangs below the axis."""
    moments, stations = moments_of(forces), forces.stations - forces.stations[0]
    least, greatest = min(moments.min(), 0), max(moments.max(), 0)
    scale = DIAGRAM_BOX / [stations[-1] or 1, greatest - least or 1]
    points = np.column_stack([stations, moments - least]) * scale
    axis = round(float(-least * scale[1]), 1)
    peaks = tuple(
        Peak(round(points[k, 0], 1), round(points[k, 1], 1), moments[k], stations[k])
        for k, sign in ((moments.argmax(), 1), (moments.argmin(), -1))
        if sign * moments[k] > LABELLED * (greatest - least)
    )
    return Diagram(_path(np.vstack([[0, axis], points, [points[-1, 0], axis]])), axis, peaks, stations[-1])


def _path(points: Floats) -> str:
    return "M" + " ".join(f"{x:z.1f},{y:z.1f}" for x, y in points) + "Z"
