"""SAF's parametric shapes: outlines from their parameters, and parameters from a section."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from shapely import Polygon
from shapely.affinity import scale, translate

from ifcbridge.errors import InputError
from ifcbridge.sections import outlines
from ifcbridge.sections.section import Section
from ifcbridge.sections.shapes import Shape, describe, shape_of

FAITHFUL = 0.005  # of the area: the most that a parametric shape may differ from the outline
SIZE_DIGITS = 5  # decimals of a metre
SPANDREL = 4 - math.pi  # the area that four quarter circles of unit radius leave in their squares


@dataclass(frozen=True)
class Parametric:
    letters: str  # of its parameters, in order; those that begin with R are radii
    build: Callable[..., Polygon]
    reading: str = ""  # how it is taken, where the letters alone do not settle that


def _trapezoid(h: float, top: float, bottom: float) -> Polygon:
    outline = Polygon([(-bottom / 2, 0), (bottom / 2, 0), (top / 2, h), (-top / 2, h)])
    return translate(outline, 0, -outline.centroid.y)


_WEB_LEFT = "its web towards -y"
SHAPES = {
    "Circle": Parametric("D", outlines.circle),
    "Pipe": Parametric("D t", outlines.tube),
    "Rectangle": Parametric("H B", lambda h, b: outlines.rectangle(b, h)),
    "Oval": Parametric("H B", lambda h, b: scale(outlines.circle(1.0), b, h, origin=(0, 0))),
    "Trapezoid": Parametric("H Bh Bs", _trapezoid),
    "I Section": Parametric(
        "H Bh Bs ts th s", lambda h, bh, bs, ts, th, s: outlines.i_shape(h, bh, bs, s, th, ts)
    ),
    "I rolled": Parametric("H B t s R", lambda h, b, t, s, r: outlines.i_shape(h, b, b, s, t, t, r)),
    "I rolled asymmetric": Parametric(
        "H s Bt Bb tt tb R", lambda h, s, bt, bb, tt, tb, r: outlines.i_shape(h, bt, bb, s, tt, tb, r)
    ),
    "T Section": Parametric("H B th sh", lambda h, b, th, sh: outlines.tee(h, b, sh, th)),
    "T tee": Parametric("H B t s R", lambda h, b, t, s, r: outlines.tee(h, b, s, t, r)),
    "Tube": Parametric("H B s R r1", lambda h, b, s, r, r1: outlines.box(b, h, s, r=r, r_inner=r1)),
    "Box": Parametric(
        "A tha B thb1 thb2",
        lambda a, tha, b, top, bottom: outlines.box(a, b, tha, top, bottom),
        "A as its width, tha as each web, B as its depth and thb1 as its top flange",
    ),
    "Channel": Parametric("H B t s R", lambda h, b, t, s, r: outlines.channel(h, b, s, t, r), _WEB_LEFT),
    "Angle": Parametric("H B t R R1", lambda h, b, t, r, r1: outlines.angle(h, b, t, t, r, r1), _WEB_LEFT),
    "L Section": Parametric(
        "H B th sh", lambda h, b, th, sh: outlines.angle(h, b, sh, th), f"{_WEB_LEFT} and its flange below"
    ),
    "L Section opposite": Parametric(
        "H B th sh",
        lambda h, b, th, sh: scale(outlines.angle(h, b, sh, th), -1, 1, origin=(0, 0)),
        "its web towards +y and its flange below",
    ),
}


def section_name(section: Section) -> str:
    """In ASCII, for other programs' lists of sections and layers."""
    return describe(section).replace("×", "x").replace("Ø", "D")


def parameters_of(section: Section) -> tuple[str, tuple[float, ...], Polygon] | None:
    """The shape that stands for the section as it lies, with its parameters in metres and its outline.

    Only shapes that are symmetric about z are offered, so that no program can mirror one.
    """
    shape = shape_of(section)
    for name, sizes in _candidates(shape, section):
        sizes = tuple(round(size, SIZE_DIGITS) for size in sizes)
        try:
            outline = SHAPES[name].build(*sizes)
        except InputError:
            continue
        # Two polygons of one circle differ along the whole of a thin wall.
        is_round = shape.kind in ("round", "tube")
        misfit = outline.area - section.area if is_round else (outline ^ section.outline).area
        if abs(misfit) < FAITHFUL * section.area:
            return name, sizes, outline
    return None


def _candidates(shape: Shape, section: Section) -> list[tuple[str, tuple[float, ...]]]:
    left, bottom, right, top = section.outline.bounds
    h, b, web = top - bottom, right - left, shape.web
    upper, lower = shape.top_thickness, shape.bottom_thickness
    if shape.kind in ("round", "tube"):
        # A faceted circle was analysed as drawn, so the one with its area comes second.
        rings = [section.outline.exterior, *section.outline.interiors]
        outer, *bore = (2 * math.sqrt(Polygon(ring).area / math.pi) for ring in rings)
        if bore:
            return [("Pipe", (shape.depth, web)), ("Pipe", (outer, (outer - bore[0]) / 2))]
        return [("Circle", (shape.depth,)), ("Circle", (outer,))]
    if shape.kind == "rectangle":
        return [("Rectangle", (h, b))]
    if shape.kind == "T":
        return [("T Section", (h, b, upper, web))]
    if shape.kind == "I":
        plates = shape.top_width * upper + shape.bottom_width * lower + web * (h - upper - lower)
        return [
            ("I Section", (h, shape.top_width, shape.bottom_width, lower, upper, web)),
            ("I rolled", (h, b, upper, web, _radius(section.area - plates))),
        ]
    if shape.kind == "box":
        whole = Polygon(section.outline.exterior).area
        hollow = (h - 2 * web) * (b - 2 * web) - (whole - section.area)
        return [("Tube", (h, b, web, _radius(h * b - whole), _radius(hollow)))]
    return []


def _radius(area: float) -> float:
    """Of four fillets that have this area, to the half millimetre."""
    return round(2000 * math.sqrt(max(area, 0.0) / SPANDREL)) / 2000
