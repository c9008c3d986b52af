"""Sparse Gauss-Jordan elimination of constraints that may repeat each other."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from ifcbridge.geometry.arrays import Ints

# Rows are taken in passes, the firm ones first, by how much is left of them once the others are
# substituted. What is left after the last pass is redundant: it is a lever arm of a hundredth of a
# millimetre, and enforcing it would lock a joint because of noise in its coordinates.
PIVOT_PASSES = (1e-1, 1e-3, 1e-5)
_ROUND_OFF = 1e-14
_NEAR_LARGEST = 0.5  # any coefficient this close to a row's largest is a stable pivot

Row = dict[int, float]


class _Solved:
    """Unknowns that are already written in terms of the free ones."""

    def __init__(self, appearances: list[int]) -> None:
        self.rows: dict[int, Row] = {}
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        self._appearances = appearances

    def substitute(self, row: Row) -> Row:
        reduced: defaultdict[int, float] = defaultdict(float)
        for unknown, factor in row.items():
            for free, share in self.rows.get(unknown, {unknown: 1.0}).items():
                reduced[free] += factor * share
        return reduced

    def add(self, row: Row, largest: float) -> None:
        stable = (unknown for unknown, factor in row.items() if abs(factor) >= _NEAR_LARGEST * largest)
        pivot = min(stable, key=lambda unknown: len(self._users[unknown]) + self._appearances[unknown])
        divisor = -row.pop(pivot)
        solved = {free: factor / divisor for free, factor in row.items() if abs(factor) > _ROUND_OFF}
        users = self._users.pop(pivot)
        for user in users:
            earlier = self.rows[user]
            factor = earlier.pop(pivot, 0.0)
            for free, share in solved.items():
                if abs(factor * share) > _ROUND_OFF:
                    earlier[free] = earlier.get(free, 0.0) + factor * share
                    self._users[free].add(user)
        self.rows[pivot] = solved
        for free in solved:
            self._users[free].add(pivot)


def eliminate(rows: sparse.csr_array) -> tuple[sparse.csr_array, Ints]:
    """A basis of the solutions of rows @ x = 0, and the unknown that each of its columns stands for.

    The rows must be scaled so that their coefficients were about one before any cancellation.
    """
    size = rows.shape[1]
    solved = _Solved(np.bincount(rows.indices, minlength=size).tolist())
    waiting = [
        dict(zip(rows.indices[start:end].tolist(), rows.data[start:end].tolist(), strict=True))
        for start, end in zip(rows.indptr[:-1], rows.indptr[1:], strict=True)
    ]
    for threshold in PIVOT_PASSES:
        weak = []
        for row in map(solved.substitute, waiting):
            largest = max(map(abs, row.values()), default=0.0)
            if largest >= threshold:
                solved.add(row, largest)
            elif largest > _ROUND_OFF:
                weak.append(row)
        waiting = weak

    free = np.setdiff1d(np.arange(size), list(solved.rows))
    terms = [(pivot, *term) for pivot, row in solved.rows.items() for term in row.items()]
    pivots, unknowns, shares = np.array(terms).reshape(-1, 3).T
    places = np.r_[free, pivots].astype(np.int32), np.r_[free, unknowns].astype(np.int32)
    return sparse.csr_array((np.r_[np.ones(len(free)), shares], places), (size, size))[:, free], free
