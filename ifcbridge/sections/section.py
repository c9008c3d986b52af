"""A cross-section and its properties."""

from dataclasses import dataclass

from shapely import MultiPolygon, Polygon


@dataclass(frozen=True, eq=False)
class Section:
    """In the member's own axes: y across, z up, origin at the centroid, x = y × z along the member."""

    outline: Polygon | MultiPolygon  # coordinates (y, z)
    area: float
    i_y: float  # ∫ z² dA
    i_z: float  # ∫ y² dA
    i_yz: float  # ∫ y z dA
    torsion_constant: float
    shear_area_y: float
    shear_area_z: float
    shear_centre: tuple[float, float]  # (y, z)
