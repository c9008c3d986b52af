"""Cutting a compound solid, such as a pier with its cap, where its section changes abruptly."""

import numpy as np
from manifold3d import Manifold

from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.boolean import body_of, pieces_of
from ifcbridge.geometry.box import square_to
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.slicing import slice_of
from ifcbridge.idealise.form.recognise import Shape

DEEPEST = 6  # cuts within cuts
PLANES_TRIED = 3
CLEARANCE = 5e-4  # m: a cut passes this far outside its face, so rounded coordinates leave no skin
CREASE = 0.25  # sine of the least angle that makes a re-entrant corner


def members_of(shape: Shape, depth: int = 0) -> list[Shape]:
    """The shape itself, or its pieces when they are plainer than it is."""
    if shape.form or depth == DEEPEST:
        return [shape]
    body = body_of(shape.solid)
    options = [_cut(shape, body, normal, offset) for normal, offset in _planes(shape.solid)[:PLANES_TRIED]]
    options = [pieces for pieces in options if len(pieces) > 1]
    if not options:
        return [shape]
    # The planes come best first, so a later one must be clearly better to win.
    scores = [_plain_share(pieces) - 0.1 * rank for rank, pieces in enumerate(options)]
    members = [found for piece in options[int(np.argmax(scores))] for found in members_of(piece, depth + 1)]
    return members if _plain_share(members) > 0.7 else [shape]


def _plain_share(pieces: list[Shape]) -> float:
    plain = sum(piece.solid.volume for piece in pieces if piece.form)
    return plain / sum(piece.solid.volume for piece in pieces)


def _cut(shape: Shape, body: Manifold, normal: Floats, offset: float) -> list[Shape]:
    halves = body.split_by_plane(normal, offset + CLEARANCE)
    pieces = [piece for half in halves for piece in pieces_of(half.simplify(1e-5), 1e-6 * shape.solid.volume)]
    # A piece is no longer the slab or the wall that the whole was called.
    return [Shape(piece) for piece in pieces if piece.volume > 2 * CLEARANCE * piece.areas.sum() / 2]


def _planes(solid: Mesh) -> list[tuple[Floats, float]]:
    """Planes of the faces at re-entrant corners: those with much face and little to cut come first."""
    offsets = np.einsum("ti,ti->t", solid.normals, solid.corners[:, 0])
    centres = solid.corners.mean(axis=1)
    waiting = np.where(_at_creases(solid), solid.areas, 0.0)
    found = []
    while waiting.max() > 0 and len(found) < 24:
        face = int(waiting.argmax())
        normal = solid.normals[face]
        same = (solid.normals @ normal > 0.9995) & (np.abs(centres @ normal - offsets[face]) < 0.02)
        same[face] = True
        waiting[same] = 0
        offset = float((solid.corners[same] @ normal).max())
        section = slice_of(solid, normal * (offset + CLEARANCE), square_to(normal))
        if section:
            found.append((solid.areas[same].sum() / section.area, normal, offset))
    return [(normal, offset) for _, normal, offset in sorted(found, key=lambda plane: -plane[0])]


def _at_creases(solid: Mesh) -> Floats:
    starts, ends = solid.triangles.ravel(), solid.triangles[:, [1, 2, 0]].ravel()
    count = len(solid.vertices)
    order = np.argsort(starts * count + ends)
    twins = order[np.searchsorted((starts * count + ends)[order], ends * count + starts) % len(order)]
    edges = solid.vertices[ends] - solid.vertices[starts]
    turn = np.cross(np.repeat(solid.normals, 3, axis=0), solid.normals[twins // 3])
    concave = np.einsum("ei,ei->e", turn, edges) < -CREASE * np.linalg.norm(edges, axis=1)
    return concave.reshape(-1, 3).any(axis=1)
