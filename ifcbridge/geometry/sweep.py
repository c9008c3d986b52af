"""Solids made by carrying an outline through space."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ifcbridge.geometry.arrays import Floats, Ints, unit
from ifcbridge.geometry.box import square_to
from ifcbridge.geometry.faces import filled
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.soup import outward, turned_over

Outline = Sequence[Floats]  # rings in a plane: the outer one anticlockwise, then holes clockwise

HALVES = [0, 1, 2, 0, 2, 3]  # the triangles of a quadrilateral
WARPED = 2e-3  # twist of a side over its shorter edge, above which two triangles would bias the volume
SHARPEST = 0.05  # cosine of half a turn; a sharper mitre would shoot out as a spike


def loft(sections: Floats, first: Outline, last: Outline | None = None, *, ends: bool = True) -> Mesh:
    """The solid through (k, n, 3) sections, whose points follow those of the outlines.

    Without `ends`, the last section is joined to the first.
    """
    count, size = sections.shape[:2]
    band = _band(tuple(map(len, first)))
    quads = (size * np.arange(count - ends)[:, None, None] + band).reshape(-1, 4) % (count * size)
    vertices, triangles = _sides(sections.reshape(-1, 3), quads)
    if ends:
        lid = filled(first)
        far = lid if last is None else filled(last)
        triangles = np.concatenate([triangles, lid[:, ::-1], far + (count - 1) * size])
    return outward(Mesh(vertices, triangles))


@lru_cache(maxsize=256)
def _band(ring_sizes: tuple[int, ...]) -> Ints:
    """(n, 4): the sides between the first two sections."""
    here = np.arange(sum(ring_sizes))
    onward = here + 1
    onward[np.cumsum(ring_sizes) - 1] -= ring_sizes
    return np.column_stack([here, onward, onward + len(here), here + len(here)])


def _sides(vertices: Floats, quads: Ints) -> tuple[Floats, Ints]:
    """Two triangles for a flat side, and four round its centre for a twisted one."""
    a, b, c, d = vertices[quads].transpose(1, 0, 2)
    twist = np.abs(np.einsum("ij,ij->i", b - a, unit(np.cross(c - a, d - b))))
    shorter = np.minimum(np.linalg.norm(b - a + c - d, axis=1), np.linalg.norm(d - a + c - b, axis=1)) / 2
    warped = twist > WARPED * shorter
    centres = len(vertices) + np.arange(warped.sum())
    fans = np.stack(np.broadcast_arrays(quads[warped], quads[warped][:, [1, 2, 3, 0]], centres[:, None]), -1)
    halves = quads[~warped][:, HALVES]
    return (
        np.concatenate([vertices, (a + b + c + d)[warped] / 4]),
        np.concatenate([halves.reshape(-1, 3), fans.reshape(-1, 3)]),
    )


def in_space(outline: Outline) -> Floats:
    """(n, 3): all of an outline's points, at z = 0."""
    points = np.concatenate(outline)
    return np.column_stack([points, np.zeros(len(points))])


def prism(outline: Outline, reach: Floats) -> Mesh:
    """As `loft` would give it, but several times sooner: most solids in most files are prisms."""
    base, lid = in_space(outline), filled(outline)
    sides = _band(tuple(map(len, outline)))[:, HALVES].reshape(-1, 3)
    mesh = Mesh(np.concatenate([base, base + reach]), np.concatenate([sides, lid[:, ::-1], lid + len(base)]))
    return mesh if reach[2] > 0 else turned_over(mesh)


def mitred(arms: Floats, incoming: Floats, outgoing: Floats) -> Floats:
    """(k, n, 3) points square to `incoming`, slid along it to the plane that halves each bend."""
    halving = unit(incoming + outgoing)
    slant = np.maximum(np.einsum("ki,ki->k", incoming, halving), SHARPEST)
    return arms - (np.einsum("kni,ki->kn", arms, halving) / slant[:, None])[..., None] * incoming[:, None]


def tube(path: Floats, outline: Outline) -> Mesh:
    """An outline carried along a line without twisting. Its volume is the area times the length."""
    legs = unit(np.diff(path, axis=0))
    incoming, outgoing = np.concatenate([legs[:1], legs]), np.concatenate([legs, legs[-1:]])
    across = np.empty((len(path), 2, 3))
    across[0] = square_to(legs[0])[1:]
    # Mirroring in the plane of a mitre takes the axes square to one leg to those square to the next.
    for number, halving in enumerate(unit(incoming + outgoing)[:-1]):
        across[number + 1] = across[number] - 2 * np.outer(across[number] @ halving, halving)
    return loft(path[:, None] + mitred(np.concatenate(outline) @ across, incoming, outgoing), outline)
