"""Boolean operations between lists of solids, giving solids again."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold

from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.boolean import body_of, mesh_of, united
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.shells import is_flat, solids_of
from ifcbridge.geometry.soup import gathered

FILM = 5e-5  # m: what a cutter meant to end flush with a face may leave, by the rounding of a file
FILM_AREA = 0.01  # of the cutters' faces: a larger loss of surface means that a film went


def less(solids: Sequence[Mesh], cutters: Sequence[Mesh]) -> list[Mesh]:
    """Each solid less the cutters. One that they do not reach is returned as it is."""
    left = []
    for solid in solids:
        near = [
            cutter
            for cutter in cutters
            if (cutter.bounds[0] < solid.bounds[1]).all() and (cutter.bounds[1] > solid.bounds[0]).all()
        ]
        left += _cut(solid, near) if near else [solid]
    return left


def common(first: Sequence[Mesh], second: Sequence[Mesh]) -> list[Mesh]:
    if not first or not second:
        return []
    centre = _centre(first)
    return _solids(_body(first, centre) ^ _body(second, centre), centre)


def merged(solids: Sequence[Mesh]) -> list[Mesh]:
    if len(solids) < 2:
        return list(solids)
    centre = _centre(solids)
    return _solids(_body(solids, centre), centre)


def _cut(solid: Mesh, cutters: Sequence[Mesh]) -> list[Mesh]:
    centre = _centre([solid])
    body = _body([solid], centre)
    exact = body - _body(cutters, centre)
    generous = body - _body([_grown(cutter) for cutter in cutters], centre)
    smallest = min(mesh.areas.sum() for mesh in (solid, *cutters))
    has_film = exact.surface_area() - generous.surface_area() > FILM_AREA * smallest
    return _solids(generous if has_film else exact, centre)


def _grown(solid: Mesh) -> Mesh:
    """Each vertex moved out along its normal, in which a face counts by its angle there."""
    onward = unit(solid.corners[:, [1, 2, 0]] - solid.corners)
    angles = np.arccos(np.clip(-np.einsum("tki,tki->tk", onward, onward[:, [2, 0, 1]]), -1, 1))
    normals = np.zeros_like(solid.vertices)
    np.add.at(normals, solid.triangles, angles[..., None] * solid.normals[:, None])
    return Mesh(solid.vertices + 2 * FILM * unit(normals), solid.triangles)


def _centre(solids: Sequence[Mesh]) -> Floats:
    # Whole metres, so that faces which coincide still do after the shift.
    return gathered(solids).bounds.mean(axis=0).round()


def _body(solids: Sequence[Mesh], centre: Floats) -> Manifold:
    return united([body_of(solid.moved(-centre)) for solid in solids])


def _solids(body: Manifold, centre: Floats) -> list[Mesh]:
    shells = [mesh_of(piece) for piece in body.decompose() if not piece.is_empty()]
    return [solid.moved(centre) for solid in solids_of([shell for shell in shells if not is_flat(shell)])]
