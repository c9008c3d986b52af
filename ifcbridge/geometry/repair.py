"""From any soup of triangles to solids.

The gentlest remedy comes first, and a shell that closes is set aside before a stronger one is tried.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.geometry.boolean import body_of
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
SLIT = 1e-6  # lids and scraps of less than this share of a surface are cracks and crumbs
SKIN = 1e-4  # m: a sheet this close to a solid's face is a copy of that face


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
    for shell in shells_of(mesh, pairing, only_closed=True):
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
    if not sheets:
        return []
    probes = [_probes(sheet) for sheet in sheets]
    points = np.concatenate(probes)
    inside = np.zeros(points.shape[:2], dtype=bool)
    for solid in solids:
        near = ~inside & (points >= solid.bounds[0]).all(axis=2) & (points <= solid.bounds[1]).all(axis=2)
        if near.any():
            inside[near] = np.array(body_of(solid).winding_number(points[near])) != 0
    covered = np.split(inside.any(axis=1), np.cumsum([len(one) for one in probes[:-1]]))
    clear = [sheet for sheet, flags in zip(sheets, covered, strict=True) if not flags.all()]
    least = SLIT * sum(solid.areas.sum() for solid in solids)
    return [gathered(clear)] if sum(sheet.areas.sum() for sheet in clear) > least else []


def _probes(sheet: Mesh) -> Floats:
    """(n, 2, 3): pairs of points, one just off each side of the sheet."""
    # Near the corners, since a triangle that sticks out of a solid may still have its centre inside.
    points = 0.9 * sheet.corners + 0.1 * sheet.corners.mean(axis=1, keepdims=True)
    steps = SKIN * sheet.normals[:, None, None] * np.array([[1], [-1]])
    return (points[:, :, None] + steps).reshape(-1, 2, 3)
