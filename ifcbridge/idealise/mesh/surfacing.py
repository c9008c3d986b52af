"""Spreading a load per square metre over the top of the deck."""

from collections.abc import Mapping

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.mesh.grids import BarGrid, Grid, PlateGrid
from ifcbridge.idealise.parts import Part


def deck_areas(layout: Layout, grids: Mapping[Part, Grid]) -> dict[Part, Floats]:
    """The plan area that each node carries. With no slab or wide girder, the beams are the deck."""
    lying = [part for part in layout.parts if part.lies and part not in layout.substructure]
    decks = [part for part in lying if part.is_deck] or lying
    areas = {}
    for deck in decks:
        over = [
            c.upper.plan for c in layout.contacts[deck] if c.lower is deck and c.upper and c.upper in decks
        ]
        over += [
            other.plan
            for other in decks
            if other.is_slab and other.base > deck.top and other.plan.intersects(deck.plan)
        ]
        bare = deck.plan.difference(shapely.union_all(over))
        grid = grids[deck]
        if isinstance(grid, PlateGrid):
            shapes = shapely.polygons(grid.points[grid.quads][..., :2])
            shares = np.repeat(shapely.area(shapely.intersection(shapes, bare)), 4)
            shares = np.bincount(grid.quads.ravel(), shares, len(grid.points))
        else:
            assert isinstance(grid, BarGrid)
            lengths = np.diff(grid.stations)
            widths = np.interp(grid.stations, grid.bar.slice_stations, grid.bar.spans[:, 0])
            shares = (np.append(lengths, 0) + np.append(0, lengths)) * widths
        if bare.area > 0.05 * deck.plan.area and shares.sum() > 0:
            areas[deck] = shares * bare.area / shares.sum()
    return areas
