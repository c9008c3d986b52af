"""Element matrices to sparse matrices over all nodes, six freedoms each."""

import numpy as np
from scipy import sparse

from ifcbridge.geometry.arrays import Floats, Ints

_BATCH = 1000  # elements whose working arrays are held at once


def batches(count: int) -> list[slice]:
    return [slice(start, start + _BATCH) for start in range(0, count, _BATCH)]


def times(matrices: Floats, vectors: Floats) -> Floats:
    """A batch of matrices times a batch of vectors."""
    return np.einsum("...ij,...j->...i", matrices, vectors)


def block_diagonal(blocks: Floats) -> Floats:
    """(n, k, b, b) to (n, k b, k b)."""
    count, k, size, _ = blocks.shape
    matrices = np.zeros((count, k, size, k, size))
    for i in range(k):
        matrices[:, i, :, i] = blocks[:, i]
    return matrices.reshape(count, k * size, k * size)


def turn_both(axes: Floats) -> Floats:
    """6 x 6 matrices that take translations and rotations into `axes`, (n, 3, 3) as rows."""
    return block_diagonal(np.stack([axes, axes], axis=1))


def sum_at(places: Ints, values: Floats, count: int) -> Floats:
    """Adds up the rows of `values` that have the same place."""
    places = places.ravel()
    picker = sparse.csr_array((np.ones(len(places)), (places, np.arange(len(places)))), (count, len(places)))
    return picker @ values.reshape(len(places), values.shape[-1])


def from_blocks(rows: Ints, columns: Ints, blocks: Floats, shape: tuple[int, int]) -> sparse.csr_array:
    """The sum of 6 x 6 blocks, placed by block row and column in a matrix of `shape` blocks."""
    keys, places = np.unique(rows.astype(np.int64) * shape[1] + columns, return_inverse=True)
    summed = sum_at(places, blocks.reshape(-1, 36), len(keys)).reshape(-1, 6, 6)
    starts = np.searchsorted(keys, np.arange(shape[0] + 1) * shape[1]).astype(np.int32)
    layout = (summed, (keys % shape[1]).astype(np.int32), starts)
    matrix = sparse.bsr_array(layout, shape=(6 * shape[0], 6 * shape[1])).tocsr()
    matrix.eliminate_zeros()
    return matrix


def assemble(nodes: Ints, matrices: Floats, count: int) -> sparse.csr_array:
    """Sums the (n, 6 k, 6 k) matrices of elements that join the (n, k) nodes, out of `count` nodes."""
    k = nodes.shape[1]
    blocks = matrices.reshape(-1, k, 6, k, 6).swapaxes(2, 3)
    rows, columns = np.repeat(nodes, k, axis=1), np.tile(nodes, k)
    return from_blocks(rows.ravel(), columns.ravel(), blocks, (count, count))
