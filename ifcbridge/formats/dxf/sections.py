"""Cross-sections drawn in a DXF file, one to a layer."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np
from shapely import MultiPolygon, Polygon, affinity

from ifcbridge.errors import InputError
from ifcbridge.formats.coordinates import unit_name
from ifcbridge.formats.dxf.curves import Curve, Fineness, flattened
from ifcbridge.formats.dxf.drawing import Drawing, read_drawing
from ifcbridge.formats.dxf.enclosure import enclosure
from ifcbridge.formats.dxf.length_unit import CHOICES, DECLARED, require_positive
from ifcbridge.geometry.arrays import Floats
from ifcbridge.units import LENGTHS

Outline: TypeAlias = Polygon | MultiPolygon

STEP = math.radians(2)  # a circle of such chords lacks 0.02 % of its area
FLATNESS = 1e-3  # of a layer's size
# m: if a drawing's largest section is outside these, its header is more likely wrong than right.
SMALLEST, LARGEST = 0.05, 80.0


@dataclass(frozen=True, eq=False)
class _Found:
    """By layer, in drawing units."""

    outlines: dict[str, Outline]
    faults: dict[str, str]


@dataclass(frozen=True, eq=False)
class Listing:
    outlines: dict[str, Outline] = field(default_factory=dict)  # by layer, in metres
    guessed_unit: str | None = None  # when the drawing's own is missing or cannot be believed


def read_sections(
    path: Path, length_unit: float | None = None, layer: str | None = None
) -> dict[str, Outline]:
    """The sections by layer, in metres, where they are drawn.

    A layer that holds separate outlines also gives "layer#1", "layer#2"... from left to right. A broken
    outline is refused, unless `layer` says that another one is wanted.
    """
    path = Path(path)
    drawing = read_drawing(path)
    found = _sections(drawing)
    for name, fault in found.faults.items():
        if layer is None or name.casefold() in (layer.casefold(), layer.casefold().rpartition("#")[0]):
            raise InputError(f"{path}: {fault} If it is not a section, turn its layer off.")
    if not found.outlines:
        raise InputError(
            f"{path}: no lines in the XY plane enclose an area. Draw each section there, on a visible layer."
        )
    scale = _unit(path, found, drawing.unit_code, length_unit)
    return {name: _scaled(outline, scale) for name, outline in found.outlines.items()}


def list_sections(path: Path) -> Listing:
    """For a new project file. Most drawings of centre lines hold none, which is no error."""
    drawing = read_drawing(path)
    outlines = _sections(drawing).outlines
    if not outlines:
        return Listing()
    size, unit, guessed = _largest(outlines), DECLARED.get(drawing.unit_code), None
    if unit is None or not _is_believable(size * unit):
        guessed = "m" if size <= LARGEST else "mm"
        unit = LENGTHS[guessed]
    return Listing({layer: _scaled(outline, unit) for layer, outline in outlines.items()}, guessed)


def _sections(drawing: Drawing) -> _Found:
    curves: dict[str, list[Curve]] = {}
    for item in drawing.items:
        curves.setdefault(item.layer, []).extend(item.shape.curves)
    found = _Found({}, {})
    for layer, own in curves.items():
        strokes, corner = _strokes(own)
        if not strokes:
            continue
        enclosed = enclosure(strokes)
        if enclosed.gaps:
            start, end = enclosed.gaps[0] + corner
            found.faults[layer] = (
                f'the outline on layer "{layer}" does not close: there is a gap of '
                f"{math.dist(start, end):.4g} drawing units between {_place(start)} and {_place(end)}. "
                "Join the lines there."
            )
        elif enclosed.doubts:
            found.faults[layer] = (
                f'outlines on layer "{layer}" cross or share a side near '
                f"{_place(enclosed.doubts[0] + corner)}, so a hole cannot be told from material. Keep only "
                "the outer edge and those of the holes."
            )
        elif parts := [affinity.translate(part, *corner) for part in enclosed.parts]:
            found.outlines[layer] = MultiPolygon(parts) if len(parts) > 1 else parts[0]
            if len(parts) > 1:
                found.outlines.update({f"{layer}#{n}": part for n, part in enumerate(parts, 1)})
    return found


def _strokes(curves: list[Curve]) -> tuple[list[Floats], Floats]:
    """In plan, from the corner that is returned with them; none if they do not lie in the XY plane."""
    if not curves:
        return [], np.zeros(2)
    sketch = np.vstack([curve.sketch() for curve in curves])
    *extents, depth = np.ptp(sketch, axis=0)
    corner = sketch[0, :2]
    if depth >= FLATNESS * max(extents):
        return [], corner
    fineness = Fineness(STEP, math.inf, 1e-6 * max(extents))
    joints = np.vstack([curve.ends for curve in curves])
    strokes = (flattened(curve, fineness, joints)[:, :2] - corner for curve in curves)
    return [stroke for stroke in strokes if np.ptp(stroke, axis=0).any()], corner


def _unit(path: Path, found: _Found, code: int, given: float | None) -> float:
    require_positive(path, given)
    if given:
        return given
    size = _largest(found.outlines)
    remedy = f"Set length_unit in its [sections] entry: {CHOICES}."
    if code not in DECLARED:
        raise InputError(
            f"{path}: the drawing does not say its unit of length, and its largest section is {size:.6g} "
            f"units across. {remedy}"
        )
    if not _is_believable(size * DECLARED[code]):
        raise InputError(
            f"{path}: the drawing declares {unit_name(DECLARED[code])}, which makes its largest section "
            f"{size * DECLARED[code]:.4g} m across. {remedy}"
        )
    return DECLARED[code]


def _largest(outlines: dict[str, Outline]) -> float:
    parts = (outline for outline in outlines.values() if isinstance(outline, Polygon))
    return max(float(np.ptp(np.reshape(part.bounds, (2, 2)), axis=0).max()) for part in parts)


def _is_believable(size: float) -> bool:
    return SMALLEST <= size <= LARGEST


def _scaled(outline: Outline, scale: float) -> Outline:
    return affinity.scale(outline, scale, scale, origin=(0, 0))


def _place(point: Floats) -> str:
    return "({:.10g}, {:.10g})".format(*(point.round(4) + 0.0))
