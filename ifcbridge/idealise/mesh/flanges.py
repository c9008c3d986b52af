"""The width of slab that belongs to each girder."""

from collections.abc import Mapping

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats
from ifcbridge.idealise.layout.layout import Layout
from ifcbridge.idealise.mesh.grids import BarGrid, Grid
from ifcbridge.idealise.mesh.joints import Joint
from ifcbridge.idealise.parts import Part

OUTSTAND = 1 / 8  # of the girder's length, each side: EN 1994-2, 5.4.1.2(5), with the length for L_e


def find_flanges(
    layout: Layout, joints: list[Joint], grids: Mapping[Part, Grid]
) -> dict[Part, tuple[list[Part], Floats]]:
    """For each girder that acts with a slab: the slabs, and each element's width towards -y and +y."""
    slabs: dict[Part, list[Part]] = {}
    for joint in joints:
        if (
            joint.spread
            and joint.follower.is_beam
            and joint.leader.is_slab
            and joint.follower not in layout.substructure
        ):
            beside = [other for other in layout.neighbours(joint.leader) if other.is_slab]
            slabs.setdefault(joint.follower, []).extend([joint.leader, *beside])
    girders = list(slabs)
    lines = [shapely.LineString(grids[girder].points[:, :2]) for girder in girders]
    tree = shapely.STRtree(lines)
    return {
        girder: (list(dict.fromkeys(slabs[girder])), _widths(girder, grids, girders, tree))
        for girder in girders
    }


def _widths(girder: Part, grids: Mapping[Part, Grid], girders: list[Part], tree: shapely.STRtree) -> Floats:
    grid = grids[girder]
    assert isinstance(grid, BarGrid)
    middles = (grid.stations[:-1] + grid.stations[1:]) / 2
    places, across = grid.bar.axis.at(middles)[:, :2], grid.bar.axes_at(middles)[:, 1, :2]
    widest = grid.bar.width / 2 + OUTSTAND * girder.length
    widths = np.full((len(middles), 2), widest)
    for column, side in enumerate((-1, 1)):
        rays = shapely.linestrings(np.stack([places, places + 2 * side * widest * across], axis=1))
        ray, other = tree.query(rays, "intersects")
        parallel = np.array(
            [girders[j] is not girder and girders[j].alignment(girder) > 0.8 for j in other], bool
        )
        ray, other = ray[parallel], other[parallel]
        spacing = shapely.distance(
            shapely.points(places[ray]), shapely.intersection(rays[ray], tree.geometries[other])
        )
        apart = spacing > grid.bar.width / 2
        np.minimum.at(widths[:, column], ray[apart], spacing[apart] / 2)
        # Near a skew end the neighbour has stopped, but the slab there still goes to it.
        if len(ray[apart]):
            alone = np.setdiff1d(np.arange(len(middles)), ray[apart])
            widths[alone, column] = np.median(widths[ray[apart], column])
    return widths
