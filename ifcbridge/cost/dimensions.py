"""Length, width and height of an element, in its own directions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.box import Box, square_to, tight_box
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.model.bridge import Identity

UPRIGHT = 0.9  # cosine; a bar within 26° of the vertical stands, and its section has no up or down
SLENDER = 3.0  # a bar is at least this many times as long as it is wide or deep
CUTS = 9  # enough to follow a curve's direction from one to the next
BENT = 0.8  # sections that all span less than this share of the box's end belong to a curved bar


class Dimensions(NamedTuple):
    length: float
    width: float
    height: float
    is_bar: bool


def dimensions(
    whole: Mesh, bodies: Sequence[Manifold], identity: Identity, axis_length: float | None
) -> Dimensions:
    box = tight_box(whole)
    upness = np.abs(box.axes[:, 2])
    if not axis_length and not _is_bar(box, identity):
        flat = identity.kind in ("slab", "plate") and box.sides[1] > SLENDER * box.sides[2]
        up = 2 if flat else int(np.argmax(upness))
        length, width = np.delete(box.sides, up)
        return Dimensions(float(length), float(width), float(box.sides[up]), False)
    along = _direction(box, identity, axis_length)
    across = np.delete(np.arange(3), along)
    stands = upness[along] > UPRIGHT
    width, height = box.sides[across if stands else across[np.argsort(upness[across], kind="stable")]]
    if axis_length and not stands:
        cut = _largest_section(whole, bodies, box.axes[along])
        if 0 < cut.prod() < BENT * width * height:
            width, height = cut
    return Dimensions(float(axis_length or box.sides[along]), float(width), float(height), True)


def _is_bar(box: Box, identity: Identity) -> bool:
    if identity.form:
        return identity.form == "bar"
    slender = box.sides[0] >= SLENDER * box.sides[1]
    if identity.kind == "":
        return bool(slender and box.sides[1] <= SLENDER * box.sides[2])
    return identity.kind in ("column", "pile") or bool(slender and identity.kind == "beam")


def _direction(box: Box, identity: Identity, axis_length: float | None) -> int:
    """Which side of the box the bar runs along. A squat pier is wider than it is long."""
    if axis_length:
        return int(np.argmin(np.abs(box.sides - axis_length).round(6)))
    upness = np.abs(box.axes[:, 2])
    return int(np.argmax(upness)) if identity.kind in ("column", "pile") and upness.max() > UPRIGHT else 0


def _largest_section(whole: Mesh, bodies: Sequence[Manifold], direction: Floats) -> Floats:
    """The greatest width and depth among cuts along a bar, each taken square to the bar there."""
    frame = np.roll(square_to(direction), -1, axis=0)  # across, up, along
    turned = [body.transform(np.column_stack([frame, np.zeros(3)])) for body in bodies]
    reach = whole.vertices @ direction
    stations, boxes = [], []
    for station in reach.min() + np.ptp(reach) * (np.arange(CUTS) + 0.5) / CUTS:
        cuts = [cut.bounds() for body in turned if not (cut := body.slice(station)).is_empty()]
        if cuts:
            stations.append(station)
            boxes.append([np.min(cuts, axis=0)[:2], np.max(cuts, axis=0)[2:]])
    if len(stations) < 3:
        return np.zeros(2)
    low, high = np.array(boxes).transpose(1, 0, 2)
    slopes = np.gradient((low + high) / 2, stations, axis=0, edge_order=2)
    return ((high - low) / np.hypot(1, slopes)).max(axis=0)
