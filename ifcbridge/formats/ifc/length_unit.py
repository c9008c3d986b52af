"""Judging whether the declared unit of length gives a structure of a believable size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.formats.coordinates import UNIT_SETTING, unit_name
from ifcbridge.model.bridge import Element
from ifcbridge.model.records import Assumption

_BARS = ("IfcReinforcingBar", "IfcReinforcingMesh")
USUAL_BAR, ODDEST_BAR = 0.008, 30.0  # its radius in m, and the factor beyond which the unit is wrong
_GROUND = ("IfcGeographicElement", "IfcEarthworksFill", "IfcGeotechnicalStratum", "IfcGeomodel")


@dataclass(frozen=True)
class Size:
    """In metres."""

    extent: float  # of the model, without strays
    longest: float  # element
    thickness: float  # of the median element: twice its volume over its surface, which is a plate's
    is_all_bars: bool = False

    def times(self, factor: float) -> "Size":
        return Size(self.extent * factor, self.longest * factor, self.thickness * factor)

    @property
    def is_absurd(self) -> bool:
        """Length alone does not tell, since viaducts run for kilometres; with thickness it does."""
        huge = (self.thickness > 8 and self.extent > 300) or (self.thickness > 3 and self.longest > 3000)
        tiny = self.extent < 0.15 or (self.thickness < 1.5e-3 and self.extent < 3) or self.thickness < 1e-4
        return huge or tiny

    @property
    def oddness(self) -> float:
        """Orders of magnitude from a 40 m bridge of 0.2 m parts; infinite if no bridge is like it."""
        if self.is_absurd or not (2 <= self.extent <= 20e3 and 3e-3 <= self.thickness <= 5):
            return math.inf
        return abs(math.log10(self.extent / 40)) + abs(math.log10(self.thickness / 0.2)) / 2


def size_of(elements: Sequence[Element]) -> Size | None:
    built = [element for element in elements if element.solids and element.ifc_class not in _GROUND]
    if not built:
        return None
    is_all_bars = all(element.ifc_class in _BARS for element in built)
    # A median needs no more than a sample.
    samples = [e.solids[:: 1 + len(e.solids) // 8] for e in built[:: 1 + len(built) // 128]]
    thickness = np.median([max(2 * s.volume / s.areas.sum() for s in solids) for solids in samples])
    bounds = np.array([np.sort([s.bounds for s in solids], axis=0)[[0, -1], [0, 1]] for solids in samples])
    longest = float(np.ptp(bounds, axis=1).max())
    spread = np.quantile(bounds[:, 1], 0.95, 0, method="lower") - np.quantile(
        bounds[:, 0], 0.05, 0, method="higher"
    )
    return Size(max(float(spread.max()), longest), longest, float(thickness), is_all_bars)


def believable_unit(size: Size, declared: float) -> float:
    """The declared unit, unless it is absurd and another is not."""
    if size.is_all_bars and not 1 / ODDEST_BAR < (ratio := size.thickness / USUAL_BAR) < ODDEST_BAR:
        return min((1.0, 0.01, 1e-3), key=lambda unit: abs(math.log(ratio * unit / declared)))
    if not size.is_absurd:
        return declared
    # Metres and millimetres are mixed up far more often than any others, so those start ahead.
    handicaps = {1.0: 0.0, 1e-3: 0.0, 0.01: 1.0 if declared == 1 else math.inf}
    best = min(handicaps, key=lambda unit: size.times(unit / declared).oddness + handicaps[unit])
    return best if math.isfinite(size.times(best / declared).oddness) else declared


def assumption(size: Size | None, declared: float | None, taken: float) -> Assumption:
    """`size` is that of the model in the declared unit, or in metres if none is declared."""
    if declared is None or size is None:
        return Assumption(
            f"The file gives no unit of length. It was read in {unit_name(taken)}.", UNIT_SETTING
        )
    return Assumption(
        f"The file declares {unit_name(declared)}, which would make the model {_metres(size.extent)} long "
        f"with parts {_metres(size.thickness)} thick. It was read in {unit_name(taken)}, which makes it "
        f"{_metres(size.extent * taken / declared)} long.",
        UNIT_SETTING,
    )


def _metres(length: float) -> str:
    scale, name = (1e3, "km") if length >= 999.5 else (1.0, "m") if length >= 0.9995 else (1e-3, "mm")
    return f"{length / scale:.3g} {name}"
