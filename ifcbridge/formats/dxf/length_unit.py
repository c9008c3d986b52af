"""A drawing's unit of length: what its header says, and whether that can be believed."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ifcbridge.errors import InputError
from ifcbridge.formats.coordinates import UNIT_SETTING, unit_name
from ifcbridge.formats.dxf.drawing import Drawing
from ifcbridge.model.records import Assumption
from ifcbridge.units import LENGTHS, MM

SURVEY_FOOT = 1200 / 3937
# By $INSUNITS. $MEASUREMENT only chooses hatch patterns and line types.
DECLARED = {
    1: LENGTHS["in"],
    2: LENGTHS["ft"],
    3: 1609.344,
    4: MM,
    5: LENGTHS["cm"],
    6: 1.0,
    7: 1e3,
    10: 0.9144,
    13: 1e-6,
    14: LENGTHS["dm"],
    15: 10.0,
    16: 100.0,
    21: SURVEY_FOOT,
    22: SURVEY_FOOT / 12,
}
CHOICES = ", ".join(LENGTHS)


@dataclass(frozen=True)
class Size:
    """In drawing units."""

    extents: tuple[float, ...]  # along x, y and z
    typical: float  # the median size of a line's stretch or a face

    def __str__(self) -> str:
        return " x ".join(f"{extent:.6g}" for extent in np.round(self.extents, 6))

    def is_absurd(self, unit: float) -> bool:
        """Viaducts run for kilometres, but their members do not."""
        extent, typical = max(self.extents) * unit, self.typical * unit
        huge = typical > 1200 or (typical > 300 and extent > 5000)
        tiny = extent < 0.9 or (extent < 3 and typical < 0.1)
        return huge or tiny

    def oddness(self, unit: float) -> float:
        """Orders of magnitude from a 40 m bridge of 4 m members."""
        return abs(math.log10(max(self.extents) * unit / 40)) + abs(math.log10(self.typical * unit / 4))

    def likeliest_unit(self) -> float:
        # Metres and millimetres are drawn in far more often than centimetres, so those start ahead.
        handicaps = {1.0: 0.0, MM: 0.0, LENGTHS["cm"]: 2.0}
        return min(handicaps, key=lambda unit: (self.is_absurd(unit), self.oddness(unit) + handicaps[unit]))


def size_of(drawing: Drawing) -> Size | None:
    """None if nothing in it has a length."""
    shapes = [item.shape for item in drawing.items]
    parts = [part for shape in shapes for part in (*(c.sketch() for c in shape.curves), *shape.faces)]
    sizes = np.array([np.linalg.norm(np.ptp(part, axis=0)) for part in parts if len(part)])
    if not sizes.any():
        return None
    return Size(tuple(np.ptp(np.vstack(parts), axis=0)), float(np.median(sizes[sizes > 0])))


def require_positive(path: Path, unit: float | None) -> None:
    if unit is not None and not 0 < unit < math.inf:
        raise InputError(f"{path}: the unit of length must be a positive number of metres, not {unit}.")


def unit_of(path: Path, code: int, size: Size, guess: bool) -> tuple[float, tuple[Assumption, ...]]:
    declared, likeliest = DECLARED.get(code), size.likeliest_unit()
    if declared is None and not guess:
        raise InputError(
            f"{path}: the drawing does not say its unit of length, and measures {size} units. "
            f"Set {UNIT_SETTING} in the project file: {CHOICES}."
        )
    if declared is None:
        text = (
            f"The drawing does not say its unit of length, and measures {size} units. The figures here take "
            f"them as {unit_name(likeliest)}. A run needs the unit to be set."
        )
        return likeliest, (Assumption(text, UNIT_SETTING),)
    said = f"The drawing declares {unit_name(declared)}, which"
    length = f"{max(size.extents) * declared:.4g} m"
    if size.is_absurd(declared) and not size.is_absurd(likeliest):
        text = (
            f"{said} would make the model {length} long. It was read in {unit_name(likeliest)}, which makes "
            f"it {max(size.extents) * likeliest:.4g} m long."
        )
        return likeliest, (Assumption(text, UNIT_SETTING),)
    if declared == LENGTHS["in"]:
        text = f"{said} CAD programs also do when no unit was chosen. Read so, the model is {length} long."
        return declared, (Assumption(text, UNIT_SETTING),)
    return declared, ()
