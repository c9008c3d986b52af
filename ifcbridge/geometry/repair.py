"""From any soup of triangles to solids.

The gentlest remedy comes first, and a shell that closes is set aside before a stronger one is tried.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.geometry.holes import lidded
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.shells import Pairing, in_file_order, round_the_edge, shells_of, solids_of
from ifcbridge.geometry.soup import (
    compact,
    gathered,
    open_sides,
    size_of,
    welded,
    without_duplicates,
    without_t_junctions,
)

WELDS = (1e-8, 1e-6, 1e-5, 1e-4, 1e-3)  # m: from round-off to coordinates written in whole millimetres
WIDEST_WELD = 2e-3  # of the mesh's size, so that a small part keeps its shape
DOUBT = 0.01  # the share of a solid's volume that may depend on how its holes were closed
SLIT = 1e-6  # lids of less than this share of a surface close cracks, which nobody need hear of
SKIN = 1e-4  # m: a sheet this close to a solid's face is a copy of that face
PROBES = 24  # points tried on a sheet to see whether solids cover it


@dataclass(frozen=True, eq=False)
class Repaired:
    solids: tuple[Mesh, ...]
    surfaces: tuple[Mesh, ...] = ()  # what encloses no volume
    holes_closed: bool = False  # faces were added, which the user must be told


def repair(vertices: Floats, triangles: Ints) -> Repaired:
    """The solids that the triangles enclose. Vertices are finite and in metres, at any distance."""
    given = compact(np.asarray(vertices, dtype=np.float64), np.asarray(triangles, np.int64).reshape(-1, 3))
    if not len(given.triangles):
        return Repaired(())
    centre = given.bounds.mean(axis=0).round()
    closed: list[Mesh] = []
    rest = _set_aside(given.moved(-centre), closed)
    widest = WIDEST_WELD * size_of(given)
    for tolerance in sorted({min(weld, widest) for weld in WELDS}):
        if len(rest.triangles):
            rest = _mend(rest, tolerance, closed, is_first=tolerance <= WELDS[0])
    sheets, holes_closed = _close_holes(rest, closed)
    solids = solids_of(closed)
    return Repaired(
        tuple(solid.moved(centre) for solid in solids),
        tuple(sheet.moved(centre) for sheet in uncovered(sheets, solids)),
        holes_closed,
    )


def _set_aside(mesh: Mesh, closed: list[Mesh], pairing: Pairing | None = None) -> Mesh:
    """Move the shells that enclose a volume to `closed`, and return what is left."""
    left = np.ones(len(mesh.triangles), dtype=bool)
    for shell in shells_of(mesh, pairing):
        if shell.has_volume:
            closed.append(shell.mesh)
            left[shell.faces] = False
    return compact(mesh.vertices, mesh.triangles[left])


def _mend(mesh: Mesh, tolerance: float, closed: list[Mesh], is_first: bool) -> Mesh:
    for remedy in (welded, without_t_junctions):
        tried = remedy(mesh, tolerance) if len(mesh.triangles) else mesh
        # A wider tolerance that closes no seam would only blunt the shape.
        if is_first or len(open_sides(tried.triangles)) < len(open_sides(mesh.triangles)):
            mesh = _set_aside(_set_aside(tried, closed, round_the_edge), closed, in_file_order)
    single = without_duplicates(mesh)
    return _set_aside(single, closed, round_the_edge) if len(single.triangles) < len(mesh.triangles) else mesh


def _close_holes(mesh: Mesh, closed: list[Mesh]) -> tuple[list[Mesh], bool]:
    """Add to `closed` the shells whose lids leave no doubt of their volume; return the other sheets."""
    if not len(mesh.triangles):
        return [], False
    whole = lidded([shell.mesh for shell in shells_of(mesh, round_the_edge)])
    sheets, holes_closed = [], False
    for shell in shells_of(whole.mesh, in_file_order):
        is_lid = whole.is_lid[shell.faces]
        if shell.has_volume and whole.doubt[shell.faces].sum() <= DOUBT * abs(shell.mesh.volume):
            closed.append(shell.mesh)
            holes_closed |= bool(shell.mesh.areas[is_lid].sum() > SLIT * shell.mesh.areas.sum())
        elif shell.mesh.areas[~is_lid].sum() > SLIT * size_of(shell.mesh) ** 2:
            sheets.append(compact(shell.mesh.vertices, shell.mesh.triangles[~is_lid]))
    return sheets, holes_closed


def uncovered(sheets: Sequence[Mesh], solids: Sequence[Mesh]) -> list[Mesh]:
    """The sheets that stand clear of the solids somewhere, as one mesh. The others add nothing."""
    clear = [sheet for sheet in sheets if not _is_covered(sheet, solids)]
    return [gathered(clear)] if clear else []


def _is_covered(sheet: Mesh, solids: Sequence[Mesh]) -> bool:
    spread = np.linspace(0, len(sheet.triangles) - 1, PROBES).astype(int)
    chosen = np.unique(np.argsort(-sheet.areas)[spread])
    # Near the corners, since a sheet that sticks out of a solid may still have its centre inside.
    corners = sheet.corners[chosen]
    points = (0.9 * corners + 0.1 * corners.mean(axis=1, keepdims=True)).reshape(-1, 3)
    step = SKIN * np.repeat(sheet.normals[chosen], 3, axis=0)
    probes = np.concatenate([points + step, points - step])
    inside = np.zeros(len(probes), dtype=bool)
    for solid in solids:
        near = ~inside & (probes >= solid.bounds[0]).all(axis=1) & (probes <= solid.bounds[1]).all(axis=1)
        inside[near] = _inside(solid, probes[near])
    return bool(inside.reshape(2, -1).any(axis=0).all())


def _inside(solid: Mesh, points: Floats) -> Flags:
    """By the solid angle that the surface subtends (Van Oosterom and Strackee's formula)."""
    angles = np.empty(len(points))
    for number, point in enumerate(points):
        arms = solid.corners - point
        lengths = np.linalg.norm(arms, axis=2)
        dots = np.einsum("tki,tki->tk", arms[:, [1, 2, 0]], arms[:, [2, 0, 1]])
        below = lengths.prod(axis=1) + (dots * lengths).sum(axis=1)
        angles[number] = 2 * np.arctan2(np.linalg.det(arms), below).sum()
    return angles > 2 * np.pi
