"""Finding the pieces of one slab, when it was exported as tiles, strips, or twice over."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.geometry.bulk import near_pairs
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.skin import Skin

TILE_WIDTH, TILE_LENGTH = 3.0, 15.0  # m: anything larger is a slab in its own right, and may be another one
LEVEL = 0.98  # cosine of the steepest slab


@dataclass(frozen=True, eq=False)
class Panel:
    """A solid between two parallel, nearly level planes."""

    solid: Mesh
    plan: shapely.Geometry
    slope: tuple[float, float, float]  # the normal of its top
    top: float  # along that normal
    thickness: float

    @property
    def is_tile(self) -> bool:
        width = 2 * shapely.maximum_inscribed_circle(self.plan).length
        return bool(width <= TILE_WIDTH and self.plan.length / 2 - width <= TILE_LENGTH)


def panel_of(solid: Mesh) -> Panel | None:
    upward = solid.normals[:, 2] > LEVEL
    if not upward.any():
        return None
    normal = solid.normals[np.argmax(solid.areas * upward)]
    heights = solid.vertices @ normal
    thickness = float(np.ptp(heights))
    if abs(solid.areas[solid.normals @ normal > 0.9999].sum() * thickness / solid.volume - 1) > 0.01:
        return None
    plan = shapely.union_all(Skin.of(solid, np.eye(3), 1, LEVEL).shapes, grid_size=1e-6)
    return Panel(solid, plan, tuple(normal), float(heights.max()), thickness)


def tilings(panels: Sequence[Panel], crack: float) -> list[tuple[int, int]]:
    """Pairs of panels in one layer that overlap, or that touch where both are tiles."""
    bounds = np.array([panel.solid.bounds for panel in panels]).reshape(-1, 2, 3)
    tiles = [panel.is_tile for panel in panels]
    pairs = []
    for i, j in near_pairs(bounds, bounds, crack).tolist():
        a, b = panels[i], panels[j]
        if (
            i >= j
            or abs(a.thickness - b.thickness) > crack
            or abs((b.solid.vertices @ a.slope).max() - a.top) > crack
        ):
            continue
        if np.dot(a.slope, b.slope) < 0.99999 or not a.plan.dwithin(b.plan, crack):
            continue
        if (tiles[i] and tiles[j]) or a.plan.intersection(b.plan).area > 0.1 * min(a.plan.area, b.plan.area):
            pairs.append((i, j))
    return pairs


def covered(panels: Sequence[Panel], share: float) -> dict[int, int]:
    """The panels that earlier ones cover by at least `share`, each with the one that covers most of it."""
    plans = np.array([panel.plan for panel in panels])
    tree = shapely.STRtree(plans)
    found: dict[int, int] = {}
    for index, plan in enumerate(plans):
        earlier = [
            other for other in tree.query(plan, "intersects").tolist() if other < index and other not in found
        ]
        common = shapely.intersection(plans[earlier], plan)
        if earlier and shapely.union_all(common).area > share * plan.area:
            found[index] = earlier[int(shapely.area(common).argmax())]
    return found
