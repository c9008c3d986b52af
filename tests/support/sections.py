"""Outlines of common cross-sections, in metres."""

import shapely
from shapely import Point, box


def tube(diameter, wall, facets=32):
    outer, bore = (Point(0, 0).buffer(r, quad_segs=facets // 4) for r in (diameter / 2, diameter / 2 - wall))
    return outer - bore


def hollow(depth, width, wall):
    outer = box(-width / 2, -depth / 2, width / 2, depth / 2)
    return outer - outer.buffer(-wall)


def i_section(depth, web, top, bottom):
    """Each flange is its (width, thickness)."""
    plates = (web, 0, depth), (top[0], depth - top[1], depth), (bottom[0], 0, bottom[1])
    return shapely.union_all([box(-width / 2, low, width / 2, high) for width, low, high in plates])


def with_roots(outline, radius):
    return outline.buffer(radius, join_style="mitre").buffer(-radius, quad_segs=12)


IPE_300 = with_roots(i_section(0.3, 0.0071, (0.15, 0.0107), (0.15, 0.0107)), 0.015)
