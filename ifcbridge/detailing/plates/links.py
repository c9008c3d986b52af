"""Single-leg links, whose feet pass over the inner bars in the plane of the outer ones."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely

from ifcbridge.codes.en1992_plates import LINK_PITCHES
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.bond import bend_radius
from ifcbridge.design.concrete.plates.steel import link_squares
from ifcbridge.detailing.mats import in_chart, stepped
from ifcbridge.detailing.plates.curves import Laid
from ifcbridge.detailing.plates.edges import HEIGHTS
from ifcbridge.detailing.plates.layout import Layout, Lot
from ifcbridge.detailing.plates.needs import LinkNeeds
from ifcbridge.geometry.arrays import Floats, axes_from
from ifcbridge.geometry.bends import Bent
from ifcbridge.geometry.outlines import offset, polygons_of
from ifcbridge.model.reinforcement import Copies, bar_area
from ifcbridge.units import MM

FOOT = 10  # diameters beyond a right-angled bend: EN 1992-1-1 Figure 8.5
WIDEST = 0.5  # m between links
THICKEST = 20 * MM
SPARE = 1.12  # for those that an edge leaves no room for


def link_lots(layout: Layout, needs: LinkNeeds) -> Iterator[Lot]:
    """One size and one grid for each patch of sections that need them."""
    planner, rows = layout.planner, np.flatnonzero(needs.forces)
    design, sections, outer = planner.design, planner.sections, planner.outer
    squares = link_squares(sections)[rows]
    low = np.minimum(squares[..., 0], sections.at[rows] - sections.extents[rows])
    high = np.maximum(squares[..., 1], sections.at[rows] + sections.extents[rows])
    boxes, points, least = (
        shapely.box(*low.T, *high.T),
        dict[float, list[Floats]](),
        limits.least_link_ratio(design, sections.plate.f_ck),
    )
    for patch in polygons_of(shapely.union_all(boxes)):
        own = rows[shapely.intersects(patch, shapely.centroid(boxes))]
        ratio = SPARE * max(needs.forces[own].max() / design.steel.strength, least)
        diameter, pitches = _choice(layout, ratio, float(needs.depths[own].min()))
        grid = in_chart(
            outer,
            _stations(layout, outer, pitches[0], diameter)[:, None],
            _stations(layout, 1 - outer, pitches[1], diameter),
        )
        grid = grid[(grid >= patch.bounds[:2]).all(axis=-1) & (grid <= patch.bounds[2:]).all(axis=-1)]
        points.setdefault(diameter, []).append(grid[shapely.contains_xy(patch, *grid.T)])
    for diameter, each in sorted(points.items()):
        yield from _placed(layout, diameter, np.concatenate(each))


def _choice(layout: Layout, ratio: float, d: float) -> tuple[float, tuple[float, float]]:
    """A diameter, and pitches along the outer bars and along the inner ones."""
    outer, sizes = layout.planner.outer, layout.planner.design.diameters
    sizes = tuple(each for each in sizes if 8 * MM - 1e-6 <= each <= min(THICKEST, d / 10)) or sizes[:1]
    first, second = layout.plan[0, 1 - outer].spacing, layout.plan[0, outer].spacing
    grids = [(a * first, b * second) for a, b in product((3, 2, 1), (3, 2, 1, 0.5))]
    grids = [each for each in grids if max(each) <= WIDEST + 1e-6]
    close = [each for each in grids if max(each) <= LINK_PITCHES[0] * d]
    close = close or [each for each in grids if SPARE * each[0] * each[1] <= np.prod(LINK_PITCHES) * d**2]
    options = [(size, grid) for grid in close or [(first / 2, second / 2)] for size in sizes]
    enough = [(size, grid) for size, grid in options if bar_area(size) >= ratio * grid[0] * grid[1]]
    if not enough:
        return options[-1]
    # A link costs as much to fix as one of 10 mm costs to buy.
    return min(
        enough, key=lambda each: round((bar_area(each[0]) + bar_area(10 * MM)) / (each[1][0] * each[1][1]), 9)
    )


def _stations(layout: Layout, way: int, pitch: float, diameter: float) -> Floats:
    """Coordinates along a way: beside the inner bars, or between the outer ones."""
    lines, mats = layout.lines(1 - way), [layout.plan[face, 1 - way] for face in (0, 1)]
    is_beside = way == layout.planner.outer
    aside = max(mat.diameter for mat in mats) + diameter / 2 if is_beside else mats[0].spacing / 4
    return lines[0] - aside + pitch * np.arange(-1, np.ptp(lines) / pitch + 2)


def _placed(layout: Layout, diameter: float, at: Floats) -> Iterator[Lot]:
    sheet, outer, radius = layout.sheet, layout.planner.outer, bend_radius(diameter)
    depth, foot = layout.cover + diameter / 2, np.ceil((radius + FOOT * diameter) / 0.01) * 0.01
    even = shapely.difference(sheet.outline, shapely.union(*(face.steps for face in sheet.faces)))
    inside, step = offset(even, -depth - sheet.slack), foot * np.eye(2)[outer]
    signs = np.where(shapely.contains_xy(inside, *(at + step).T), 1.0, -1.0)[:, None]
    fits = shapely.contains_xy(inside, *at.T) & shapely.contains_xy(inside, *(at + signs * step).T)
    at, signs = at[fits], signs[fits]
    low, high = (
        f(sheet.under(face, at, depth), sheet.under(face, at + signs * step, depth))
        for face, f in enumerate((np.maximum, np.minimum))
    )
    heights, middles = stepped(high - low, HEIGHTS).round(4), np.column_stack([at, (low + high) / 2])
    origins = sheet.chart.points(middles)
    axes = axes_from(signs * sheet.chart.rates(middles, outer), sheet.chart.rates(middles, 2))
    for height in np.unique(heights[heights >= 2 * radius]).tolist():
        corners = np.array([(foot, 0, -0.5), (0, 0, -0.5), (0, 0, 0.5), (foot, 0, 0.5)]) * [1, 1, height]
        own = heights == height
        yield Lot(
            "Shear links",
            diameter,
            Laid(Bent.through(corners, radius), Copies(origins[own], axes[own])),
            True,
        )
