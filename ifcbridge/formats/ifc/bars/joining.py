"""A bar that is modelled piece by piece, with a solid for each straight and each bend."""

from collections import defaultdict

import numpy as np

from ifcbridge.formats.ifc.bars.directrix import Placings, Traced
from ifcbridge.formats.ifc.curves import placed
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.bend_fitting import joined
from ifcbridge.geometry.bends import Bent

TOUCHING = 0.05  # diameters between two ends, and between the sizes of their pieces
ONWARD = 0.95  # the cosine between pieces that continue each other
MOST_PIECES = 1000  # since each end is compared with every other
End = tuple[int, int]  # a piece, and 0 for its start or 1 for its end


def in_one_piece(placings: Placings) -> Placings:
    """Pieces join where one runs on into another and either is curved. Straight bars that butt stay two."""
    single = [bar for bar, matrices in placings.items() if len(matrices) == 1 and _is_rigid(matrices[0])]
    if not (1 < len(single) <= MOST_PIECES and any(bar.line.radii.any() for bar in single)):
        return placings
    lines = [Bent(placed(bar.line.corners, placings[bar][0]), bar.line.radii) for bar in single]
    partners, found = _partners(lines, np.array([bar.diameter for bar in single])), dict(placings)
    for piece, side in partners:
        if (piece, 1 - side) in partners or single[piece] not in found:
            continue
        chain: list[Bent] = []
        entry: End | None = piece, 1 - side
        while entry is not None:
            number, end = entry
            chain.append(
                Bent(lines[number].corners[::-1], lines[number].radii[::-1]) if end else lines[number]
            )
            del found[single[number]]
            entry = partners.get((number, 1 - end))
        found[Traced(joined(chain), single[piece].diameter)] = np.eye(4)[None]
    return found


def _is_rigid(matrix: Floats) -> bool:
    return bool(np.abs(matrix[:3, :3] @ matrix[:3, :3].T - np.eye(3)).max() < 1e-6)


def _partners(lines: list[Bent], diameters: Floats) -> dict[End, End]:
    tips = np.concatenate([line.corners[[0, -1]] for line in lines])
    outward = np.concatenate([line.directions[[0, -1]] * [[-1], [1]] for line in lines])
    sizes, is_curved = diameters.repeat(2), np.repeat([line.radii.any() for line in lines], 2)
    near: dict[End, list[End]] = defaultdict(list)
    for tip in np.flatnonzero(is_curved).tolist():
        misfits = np.linalg.norm(tips - tips[tip], axis=1) + np.abs(sizes - sizes[tip])
        meeting = np.flatnonzero((misfits < TOUCHING * sizes) & (outward @ outward[tip] < -ONWARD))
        for other in (other for other in meeting.tolist() if other // 2 != tip // 2):
            near[divmod(tip, 2)].append(divmod(other, 2))
            if not is_curved[other]:
                near[divmod(other, 2)].append(divmod(tip, 2))
    return {end: others[0] for end, others in near.items() if len(others) == 1 and len(near[others[0]]) == 1}
