"""The lowest modes of vibration, by block Lanczos iteration.

The basis is orthonormal in the stiffness, which is definite, so a singular mass matrix does no harm.
Blocks find repeated frequencies, and asking for more modes continues the work already done.
"""

import numpy as np
from scipy import linalg, sparse

from ifcbridge.fem.solver import Solve
from ifcbridge.geometry.arrays import Floats, Ints

BLOCK = 6
RESIDUAL = 1e-6  # relative; frequencies are then right to about its square
_CLOSE = 100 * RESIDUAL  # eigenvalues this close could hide each other from the iteration
_MASSLESS = 1e-13  # of the first 1/ω²; below it is round-off from freedoms that have no mass
_SMALL = 200  # unknowns that a dense solver takes no time over
_SPENT = 1e-14  # of a vector's energy: what is left after orthogonalising is only round-off
_PASSES = 6  # of orthogonalisation, at most; one or two are usual


def clusters(values: Floats, tolerance: float) -> list[Ints]:
    """The indices of sorted values, in runs whose neighbours differ by less than the relative tolerance."""
    breaks = np.flatnonzero(np.abs(np.diff(values)) > tolerance * np.abs(values[1:])) + 1
    return np.split(np.arange(len(values)), breaks)


class _Krylov:
    """The space reached from a block of vectors by applying stiffness⁻¹ mass again and again."""

    def __init__(
        self, stiffness: sparse.csr_array, mass: sparse.csr_array, solve: Solve, start: Floats
    ) -> None:
        self._stiffness, self._mass, self._solve = stiffness, mass, solve
        self.block = start.shape[1]
        self.size = 0
        self._random = np.random.default_rng(1)
        self._rows = np.empty((0, len(start)))
        self._projected = np.empty((0, 0))  # the mass matrix in this basis
        self._add(start)

    def can_grow(self) -> bool:
        return self.size + 2 * self.block <= self._rows.shape[1]

    def grow(self) -> None:
        recent = slice(max(self.size - 2 * self.block, 0), self.size)
        known = self._rows[recent].T @ self._projected[recent, -self.block :]
        self._add(self._solve(self._inertia) - known)

    def ritz(self) -> tuple[Floats, Floats, Floats]:
        """Estimates of 1/ω², largest first; their coordinates, as columns; their relative residuals."""
        inner = self.size - self.block
        values, vectors = np.linalg.eigh(self._projected[:inner, :inner])
        values, vectors = values[::-1], vectors[:, ::-1]
        floor = max(_MASSLESS * values[0], np.finfo(float).tiny)
        residuals = np.linalg.norm(self._projected[inner:, :inner] @ vectors, axis=0)
        return values, vectors, residuals / np.maximum(values, floor / RESIDUAL)

    def shapes(self, coordinates: Floats) -> Floats:
        return self._rows[: len(coordinates)].T @ coordinates

    def _add(self, vectors: Floats) -> None:
        old, self.size = self.size, self.size + self.block
        vectors = self._orthonormal(vectors, self._rows[:old])
        if self.size > len(self._rows):
            rows = np.empty((max(2 * self.size, _SMALL), len(vectors)))
            rows[:old] = self._rows[:old]
            self._rows = rows
        self._rows[old : self.size] = vectors.T
        self._inertia = self._mass @ vectors
        self._projected = np.pad(self._projected, (0, self.block))
        self._projected[:, old:] = self._rows[: self.size] @ self._inertia
        self._projected[old:] = self._projected[:, old:].T

    def _orthonormal(self, vectors: Floats, rows: Floats) -> Floats:
        # Householder's method first: it separates nearly parallel vectors without squaring their condition.
        vectors = np.ascontiguousarray(linalg.qr(vectors, mode="economic", check_finite=False)[0])
        for _ in range(_PASSES):
            forces = self._stiffness @ vectors
            gram, overlap = vectors.T @ forces, rows @ forces
            norms = np.sqrt(np.diag(gram))
            values, turn = np.linalg.eigh((gram - overlap.T @ overlap) / np.outer(norms, norms))
            turn = turn / norms[:, None] / np.sqrt(np.maximum(values, _SPENT))
            vectors = (vectors - (overlap.T @ rows).T) @ turn
            # Where the space has run out of new directions, it goes on from random ones.
            spent = values < _SPENT
            vectors[:, spent] = self._random.standard_normal((len(vectors), np.count_nonzero(spent)))
            if values[0] > 1e-4 and np.linalg.norm(overlap @ turn) < 0.5:  # no round-off was magnified
                break
        return vectors


class Eigenproblem:
    """Results are ω², ascending, and shapes of unit modal mass as columns."""

    def __init__(self, stiffness: sparse.csr_array, mass: sparse.csr_array, solve: Solve) -> None:
        self._stiffness, self._mass, self._solve = stiffness, mass, solve
        self._size = stiffness.shape[0]
        self._space: _Krylov | None = None

    def lowest(self, count: int) -> tuple[Floats, Floats]:
        """Fewer than `count` if the structure has no more."""
        if not count or not self._mass.count_nonzero():
            return np.zeros(0), np.zeros((self._size, 0))
        if self._size > max(_SMALL, 4 * count):
            space = self._space or self._random_space(BLOCK)
            while space.can_grow():
                space.grow()
                if space.size < count + space.block:
                    continue
                values, coordinates, residuals = space.ritz()
                if residuals[:count].max() > RESIDUAL:
                    continue
                # A block finds no more copies of a frequency than it has vectors.
                if max(map(len, clusters(values[:count], _CLOSE)[:-1]), default=0) >= space.block:
                    space = self._random_space(min(4 * space.block, count))
                    continue
                return self._normalised(values[:count], space.shapes(coordinates[:, :count]))
        values, shapes = linalg.eigh(self._mass.toarray(), self._stiffness.toarray())
        return self._normalised(values[::-1][:count], shapes[:, ::-1][:, :count])

    def excited_by(self, load: Floats, steps: int) -> tuple[Floats, Floats]:
        """The modes that `steps` iterations from this load find, passing over those it does not excite."""
        if self._size <= max(_SMALL, steps + 2):
            return self.lowest(self._size)
        self._space = None
        space = _Krylov(self._stiffness, self._mass, self._solve, self._solve(load[:, None]))
        for _ in range(steps):
            space.grow()
        values, coordinates, residuals = space.ritz()
        found = residuals <= RESIDUAL
        return self._normalised(values[found], space.shapes(coordinates[:, found]))

    def _random_space(self, block: int) -> _Krylov:
        start = np.random.default_rng(0).standard_normal((self._size, block))
        self._space = _Krylov(self._stiffness, self._mass, self._solve, self._solve(self._mass @ start))
        return self._space

    def _normalised(self, values: Floats, shapes: Floats) -> tuple[Floats, Floats]:
        count = np.count_nonzero(values > _MASSLESS * values.max(initial=0.0))
        shapes = shapes[:, :count]
        return 1 / values[:count], shapes / np.sqrt(np.einsum("ij,ij->j", shapes, self._mass @ shapes))
