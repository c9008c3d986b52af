"""Plate sizes from an element's properties, for a girder whose coordinates are too coarse to show them."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.geometry.slicing import Slice
from ifcbridge.idealise.parts import Part, Piece
from ifcbridge.model.plates import StatedPlates
from ifcbridge.sections.shapes import corrected

ROUNDINGS = (0.01, 0.005, 0.002)  # m; a finer one leaves the mesh as good as the properties


@dataclass
class Correction:
    plates: StatedPlates
    rounding: float
    used: bool = False

    def __call__(self, cut: Slice) -> Slice:
        outline = corrected(cut.outline, self.plates, 1.5 * self.rounding)
        if outline is None:
            return cut
        self.used = True
        ring = shapely.get_coordinates(shapely.orient_polygons(outline).exterior)[:-1] + cut.centre
        return Slice(cut.origin, cut.axes, (ring,), np.zeros(0, int))


def correction_for(part: Part) -> Correction | None:
    stated = [piece.identity.plates for piece in part.pieces if piece.identity.plates]
    if not stated or not (rounding := _rounding(part.pieces[0])):
        return None
    return Correction(StatedPlates(*(sum(sizes, ()) for sizes in zip(*stated, strict=True))), rounding)


def _rounding(piece: Piece) -> float:
    """The step that all its coordinates are multiples of, in the model's axes or in its own."""
    spans = piece.solid.vertices - piece.solid.vertices[0]
    for step in ROUNDINGS:
        for steps in (spans / step, spans @ piece.element.axes.T / step):
            if np.percentile(np.abs(steps - steps.round()), 90) < 1e-3:
                return step
    return 0.0
