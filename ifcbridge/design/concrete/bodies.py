"""A member's concrete, together with that of its joints."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold

from ifcbridge.geometry.boolean import body_of, mesh_of, united
from ifcbridge.geometry.bulk import swollen
from ifcbridge.geometry.interior import Interior
from ifcbridge.geometry.mesh import Mesh

REACH = 4.0  # m: no bar runs further into the next member; a lap of 40 mm bars in poor bond is 3.3 m
SEAM = 0.03  # m: a joint this wide is filled, as it is in the analysis
ROUND_OFF = 3e-4  # m


def interior_of(solid: Mesh, others: Sequence[Mesh]) -> Interior:
    """With those of the others that touch it."""
    own, (low, high) = body_of(solid), solid.bounds
    near = [each for each in others if ((each.bounds[0] < high + SEAM) & (each.bounds[1] > low - SEAM)).all()]
    gaps = [own.min_gap(body_of(each), 2 * SEAM) for each in near]
    touching = [each for each, gap in zip(near, gaps, strict=True) if gap <= SEAM]
    if not touching:
        return Interior(solid)
    # Swollen, so that faces which only touch, or nearly do, leave no film between them.
    swelling = max(gap for gap in gaps if gap <= SEAM) / 2 + ROUND_OFF
    within = Manifold.cube(high - low + 2 * REACH).translate(np.asarray(low - REACH))
    bodies = [body_of(swollen(each, swelling)) ^ within for each in (solid, *touching)]
    return Interior(mesh_of(united(bodies)), swelling)
