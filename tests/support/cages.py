"""Small concrete structures whose members have many shapes."""

import numpy as np
from manifold3d import CrossSection

from tests.support.solids import along_y, along_z, bearing, box, part, strut


def along_x(section, x0, x1):
    """An outline in (y, z)."""
    return section.extrude(x1 - x0).rotate([90, 0, 90]).translate([x0, 0, 0])


def outline(*points):
    return CrossSection([np.array(points, float)])


def mirrored(*half):
    return outline(*half, *((-y, z) for y, z in half[::-1]))


def portal(is_round=True):
    """A beam on a chamfered and a round column, each on a footing."""
    plan = [(0.25, -0.4), (0.4, -0.25), (0.4, 0.25), (0.25, 0.4)]
    chamfered = along_z([*plan, *((-x, -y) for x, y in plan)], 0, 6)
    second = strut((14, 0, 0), (14, 0, 6), 0.9) if is_round else chamfered.translate([14, 0, 0])
    footings = [part(box(x - 1.5, x + 1.5, -1.5, 1.5, -0.9, 0)) for x in (0, 14)]
    return [part(box(-0.5, 14.5, -0.5, 0.5, 6, 7.2)), part(chamfered), part(second), *footings]


def on_bearings(body, length, half=0.2, soffit=0.0):
    holds = {
        (0.4, -half): "x y z",
        (0.4, half): "x z",
        (length - 0.4, -half): "y z",
        (length - 0.4, half): "z",
    }
    return [part(body), *(bearing(x, y, soffit, own) for (x, y), own in holds.items())]


def tee_with_skew_ends():
    section = mirrored((0.4, 0), (0.4, 0.8), (0.9, 0.85), (0.9, 1.1))
    plan = along_z([(-0.5, -1), (8.5, -1), (9.5, 1), (0.5, 1)], -1, 2)
    return on_bearings(along_x(section, -1, 10) ^ plan, 9)


def bulb_tee():
    section = mirrored((0.4, 0), (0.4, 0.25), (0.15, 0.4), (0.15, 1.1), (0.7, 1.2), (0.7, 1.3))
    return on_bearings(along_x(section, 0, 9), 9)


def curved(radius=40.0, degrees=14.0):
    """A box that curves in plan."""
    section = CrossSection.square([1.6, 1.3], True) - CrossSection.square([1.0, 0.7], True)
    return [part(section.translate([radius, 0]).revolve(14, degrees))]


def haunched():
    elevation = [(0, 0), (1, 0), (4, 0.5), (7, 0.5), (10, 0), (11, 0), (11, 1.4), (0, 1.4)]
    return on_bearings(along_y(elevation, -0.4, 0.4), 11)
