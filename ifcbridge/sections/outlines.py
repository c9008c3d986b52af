"""Outlines of common cross-sections from their sizes: (y, z) in metres, about the centroid.

b is a width along y and h a depth along z. A tee has its flange on top; a channel and an angle have
their web on the left (towards -y). Circles and fillets are polygons that have the arc's exact area.
Sizes that make no such shape raise an InputError, to which the caller adds the place.
"""

from collections.abc import Sequence

import numpy as np
from shapely import Polygon
from shapely.affinity import translate

from ifcbridge.errors import InputError
from ifcbridge.geometry.arrays import Floats

CIRCLE_FACETS = 32  # with the exact area, the second moment is within 0.001 %
FILLET_FACETS = 4
ROUND_OFF = 1e-9  # m

Corner = tuple[float, float, float]  # y, z and the radius that rounds it


def rectangle(b: float, h: float, r: float = 0.0) -> Polygon:
    _require_sizes(b, h)
    return _centred(_oblong(b, 0, h, r))


def circle(d: float) -> Polygon:
    _require_sizes(d)
    return Polygon(_ring(d))


def tube(d: float, t: float) -> Polygon:
    _require_sizes(d, t)
    _require(2 * t < d, "the wall must be thinner than half the diameter")
    return Polygon(_ring(d), [_ring(d - 2 * t)[::-1]])


def box(
    b: float,
    h: float,
    t: float,
    t_top: float | None = None,
    t_bottom: float | None = None,
    r: float = 0.0,
    r_inner: float | None = None,
) -> Polygon:
    """t is each web's thickness, and the flanges' unless they are given. r rounds the outer corners."""
    t_top = t if t_top is None else t_top
    t_bottom = t_top if t_bottom is None else t_bottom
    _require_sizes(b, h, t, t_top, t_bottom)
    _require(2 * t < b and t_top + t_bottom < h, "the walls must leave a hollow")
    r_inner = max(r - t, 0.0) if r_inner is None else r_inner
    return _centred(_oblong(b, 0, h, r), _oblong(b - 2 * t, t_bottom, h - t_top, r_inner)[::-1])


def i_shape(
    h: float, b_top: float, b_bottom: float, t_web: float, t_top: float, t_bottom: float, r: float = 0.0
) -> Polygon:
    """r is the radius of the roots."""
    _require_flanges(h, t_web, (b_top, t_top), (b_bottom, t_bottom))
    half = _flanged_side(h, b_top / 2, b_bottom / 2, t_web / 2, t_top, t_bottom, r)
    return _centred(_rounded(_mirrored(half)))


def tee(h: float, b: float, t_web: float, t_flange: float, r: float = 0.0) -> Polygon:
    _require_flanges(h, t_web, (b, t_flange))
    under = h - t_flange
    half = [(t_web / 2, 0.0, 0.0), (t_web / 2, under, r), (b / 2, under, 0.0), (b / 2, h, 0.0)]
    return _centred(_rounded(_mirrored(half)))


def channel(
    h: float,
    b: float,
    t_web: float,
    t_flange: float,
    r: float = 0.0,
    *,
    b_bottom: float | None = None,
    t_bottom: float | None = None,
    r_toe: float = 0.0,
    slope: float = 0.0,
) -> Polygon:
    """Flanges that taper by `slope` are t_flange thick half way from the web's face to their toes."""
    b_bottom = b if b_bottom is None else b_bottom
    t_bottom = t_flange if t_bottom is None else t_bottom
    _require_flanges(h, t_web, (b, t_flange), (b_bottom, t_bottom))
    side = _flanged_side(h, b, b_bottom, t_web, t_flange, t_bottom, r, r_toe, slope)
    return _centred(_rounded([(0.0, 0.0, 0.0), *side, (0.0, h, 0.0)]))


def angle(
    h: float, b: float, t: float, t_flange: float | None = None, r: float = 0.0, r_toe: float = 0.0
) -> Polygon:
    """As the letter L: the upright leg is h by t, and the level one b by t_flange."""
    t_flange = t if t_flange is None else t_flange
    _require_flanges(h, t, (b, t_flange))
    return _centred(
        _rounded([(0, 0, 0), (b, 0, 0), (b, t_flange, r_toe), (t, t_flange, r), (t, h, r_toe), (0, h, 0)])
    )


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise InputError(rule)


def _require_sizes(*sizes: float) -> None:
    _require(all(0 < size < np.inf for size in sizes), "every size must be more than zero")


def _require_flanges(h: float, t_web: float, *flanges: tuple[float, float]) -> None:
    widths, thicknesses = zip(*flanges, strict=True)
    _require_sizes(h, t_web, *widths, *thicknesses)
    _require(t_web < min(widths), "the web must be thinner than the flanges are wide")
    _require(sum(thicknesses) < h, "the flanges must leave some depth for the web")


def _flanged_side(
    h: float,
    top: float,
    bottom: float,
    web: float,
    t_top: float,
    t_bottom: float,
    r: float,
    r_toe: float = 0.0,
    slope: float = 0.0,
) -> list[Corner]:
    """From the lower toe round the roots to the upper toe; top, bottom and web are their y."""
    upper, lower = slope * (top - web) / 2, slope * (bottom - web) / 2
    return [
        (bottom, 0.0, 0.0),
        (bottom, t_bottom - lower, r_toe),
        (web, t_bottom + lower, r),
        (web, h - t_top - upper, r),
        (top, h - t_top + upper, r_toe),
        (top, h, 0.0),
    ]


def _mirrored(half: list[Corner]) -> list[Corner]:
    return half + [(-y, z, r) for y, z, r in reversed(half)]


def _oblong(b: float, low: float, high: float, r: float) -> Floats:
    return _rounded(_mirrored([(b / 2, low, r), (b / 2, high, r)]))


def _ring(d: float) -> Floats:
    step = 2 * np.pi / CIRCLE_FACETS
    turns = step * np.arange(CIRCLE_FACETS)
    return d / 2 * np.sqrt(step / np.sin(step)) * np.column_stack([np.cos(turns), np.sin(turns)])


def _rounded(corners: Sequence[Corner]) -> Floats:
    table = np.array(corners, float)
    points, radii = table[:, 0] + 1j * table[:, 1], table[:, 2]
    _require(bool(np.all(radii >= 0)), "a radius cannot be negative")
    leaving = np.roll(points, -1) - points
    arriving = np.roll(leaving, 1)
    bends = np.angle(leaving / arriving)
    setbacks = radii * np.tan(np.abs(bends) / 2)
    fits = setbacks + np.roll(setbacks, -1) <= np.abs(leaving) + ROUND_OFF
    _require(bool(fits.all()), "the radii must fit between the corners")
    headings = arriving / np.abs(arriving)
    ring = np.concatenate(
        [
            _fillet(point - setback * heading, heading, bend, radius) if radius else [point]
            for point, setback, heading, bend, radius in zip(
                points, setbacks, headings, bends, radii, strict=True
            )
        ]
    )
    ring = ring[np.abs(ring - np.roll(ring, 1)) > ROUND_OFF]
    return np.column_stack([ring.real, ring.imag])


def _fillet(start: complex, heading: complex, bend: float, radius: float) -> np.ndarray:
    """Its ends are on the arc, and the points between stand out just enough to give the sector's area."""
    step, inner = abs(bend) / FILLET_FACETS, FILLET_FACETS - 2
    reach = np.ones(FILLET_FACETS + 1)
    reach[1:-1] = (np.sqrt(1 + inner * abs(bend) / np.sin(step)) - 1) / inner
    to_centre = 1j * np.sign(bend) * heading * radius
    return start + to_centre * (1 - reach * np.exp(1j * np.linspace(0, bend, FILLET_FACETS + 1)))


def _centred(ring: Floats, *holes: Floats) -> Polygon:
    outline = Polygon(ring, holes)
    _require(outline.is_valid, "the radii and slopes must leave some of each plate")
    y, z = outline.centroid.coords[0]
    return translate(outline, -y, -z)
