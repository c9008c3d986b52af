"""Makes a sound outline of what slicing a mesh gives."""

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.outlines import mean_thickness, offset, polygons_of
from ifcbridge.units import MM

# As shares of the mean wall thickness, so that a rod and a deck are treated alike.
NOISE = 5e-4  # a point this near to the line through its neighbours is dropped
HAIRLINE = 4e-3  # a crack this narrow is closed, and a sliver this thin is removed
WIDEST_HAIRLINE = 0.5 * MM  # anything wider may be a real slit or a real sheet
MOST_AREA_CHANGED = 0.005


def cleaned(outline: Polygon | MultiPolygon) -> Polygon | MultiPolygon:
    """Valid, with touching pieces united and without needless points, cracks or slivers."""
    pieces = []
    if np.isfinite(shapely.get_coordinates(outline)).all():
        repaired = shapely.make_valid(shapely.get_parts(outline), method="structure", keep_collapsed=False)
        pieces = polygons_of(shapely.union_all(repaired))
    if not pieces:
        raise AnalysisError("A cross-section encloses no area. Check that the member is a closed solid.")
    whole = MultiPolygon(pieces)
    thickness = mean_thickness(whole)
    reach = min(HAIRLINE * thickness, WIDEST_HAIRLINE) / 2
    noise = min(NOISE * thickness, reach)
    whole = _without_specks(whole, reach)
    plain = whole.simplify(noise)
    healed = offset(offset(offset(plain, reach), -2 * reach), reach).simplify(noise)
    for candidate in (healed, plain):
        if candidate.is_valid and abs(candidate.area / whole.area - 1) < MOST_AREA_CHANGED:
            whole = candidate
            break
    pieces = polygons_of(_without_specks(whole, reach))
    return pieces[0] if len(pieces) == 1 else MultiPolygon(pieces)


def _without_specks(shape: Polygon | MultiPolygon, thinnest: float) -> MultiPolygon:
    """Without the thin pieces and holes that crossed sides leave; offsetting would blow them up."""
    return MultiPolygon(
        [
            Polygon(
                piece.exterior, [ring for ring in piece.interiors if mean_thickness(Polygon(ring)) > thinnest]
            )
            for piece in polygons_of(shape)
            if mean_thickness(piece) > thinnest
        ]
    )
