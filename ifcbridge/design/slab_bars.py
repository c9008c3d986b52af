"""The bars that composite girders count on in their slab, which its design then gives it at least."""

from dataclasses import dataclass
from math import pi

from ifcbridge.model.steelwork import SteelBar
from ifcbridge.project.settings import Project
from ifcbridge.units import GPA, MM

BAR_MODULUS = 210 * GPA  # EN 1994-2 3.2(2) allows that of structural steel
ASSUMED_SPACING = 150 * MM
ASSUMED_RATIOS = {
    "bars_along": 0.012,  # just over the least for a plastic section in S355 (EN 1994-2 5.5.1(5))
    "bars_across": 0.01,  # just over the least against cracking (7.4.2), which a cross girder needs
}
_DIAMETERS = tuple(size * MM for size in (12, 16, 20, 25, 32))


@dataclass(frozen=True)
class SlabBars:
    """Those that run one way, alike in both faces."""

    diameter: float
    spacing: float
    setting: str
    is_assumed: bool

    @property
    def area(self) -> float:
        """Of both faces, in a metre of width."""
        return 2 * pi * self.diameter**2 / 4 / self.spacing


def slab_bars(project: Project, bar: SteelBar, thickness: float, *, crossing: bool = False) -> SlabBars:
    """Those that run with the bar, or those that cross it."""
    key = "bars_across" if (bar.family == "cross girder") != crossing else "bars_along"
    if stated := getattr(project.composite, key):
        return SlabBars(stated.diameter_mm * MM, stated.spacing_mm * MM, f"composite.{key}", is_assumed=False)
    choices = [SlabBars(size, ASSUMED_SPACING, f"composite.{key}", is_assumed=True) for size in _DIAMETERS]
    return next((bars for bars in choices if bars.area >= ASSUMED_RATIOS[key] * thickness), choices[-1])
