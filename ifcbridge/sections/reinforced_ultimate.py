"""How much of its ultimate resistance a section uses.

The utilisation is the factor by which N, My and Mz must all be divided to lie on the failure surface. Where
prestress alone would all but break a section, they are measured from a moment that it needs to stand.
"""

from dataclasses import dataclass

import numpy as np

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.sections.reinforced import Reinforced
from ifcbridge.sections.reinforced_failure import Surfaces
from ifcbridge.sections.reinforced_rays import meet
from ifcbridge.sections.reinforced_screen import Screen

HOPELESS = 1000.0  # a utilisation that is surely above this is not worked out exactly
AT_ONCE = 300  # exact solutions
NEAR_TOP = 0.995  # of the greatest bound


@dataclass(frozen=True, eq=False)
class Failure:
    """Of each set of forces, and the state in which its section fails when they all grow alike."""

    utilisations: Floats
    resistances: Floats  # (m, 3)
    centres: Floats  # (m, 3): what the forces are measured from
    angles: Floats
    depths: Floats

    def at(self, rows: Ints) -> "Failure":
        return Failure(*(column[rows] for column in vars(self).values()))


class Solved:
    """The failures that have been worked out, without the screens that found them."""

    def __init__(self, sections: Reinforced) -> None:
        self.sections = sections
        self.batches: list[tuple[Ints, Floats, Failure]] = []

    def failure(self, row: int, forces: Floats) -> Failure:
        for rows, own, found in self.batches:
            if len(same := np.flatnonzero((rows == row) & (own == forces).all(axis=1))):
                return found.at(same[:1])
        return Ultimate(self.sections.at(np.array([row]))).failures(np.zeros(1, int), forces[None])


class Ultimate:
    """Of sections at their design strengths. Forces are (n, sets, 3)."""

    def __init__(self, sections: Reinforced) -> None:
        self.sections, self.solved = sections, Solved(sections)
        centres, scales = np.zeros((2, len(sections.shape_of), 3))
        self._screens: dict[int, tuple[Ints, Screen]] = {}
        for index in np.unique(sections.shape_of).tolist():
            rows = np.flatnonzero(sections.shape_of == index)
            screen = Screen(sections.shapes[index], sections.steel.at(rows), sections.concrete_factor)
            centres[rows], scales[rows], self._screens[index] = screen.centres, screen.scales, (rows, screen)
        self._surfaces = Surfaces(sections.edges, sections.steel, sections.concrete_factor, centres, scales)

    def bounds(self, forces: Floats) -> Floats:
        """(n, sets): quickly, and none of them too low."""
        found = np.zeros(forces.shape[:2])
        for rows, screen in self._screens.values():
            found[rows] = screen.bounds(forces[rows])
        return found * self._is_loaded(np.s_[:, None], forces)

    def failures(self, rows: Ints, forces: Floats) -> Failure:
        """Exactly, for (m, 3) forces on these sections."""
        surfaces = self._surfaces.at(rows)
        centres, scales = surfaces.centres, surfaces.scales
        rays = (forces - centres) * scales
        sizes = np.linalg.norm(rays, axis=1)
        rays = np.where(sizes[:, None] > 0, rays / np.maximum(sizes, 1e-300)[:, None], [-1, 0, 0])
        floors, angles, depths = self._guesses(rows, forces)
        reaches, sought = sizes / np.maximum(floors, HOPELESS), floors < HOPELESS
        if sought.any():
            start = rays[sought], angles[sought], depths[sought]
            reaches[sought], angles[sought], depths[sought] = meet(surfaces.at(sought), *start)
        utilisations = sizes / np.maximum(reaches, 1e-30) * self._is_loaded(rows, forces)
        resistances = centres + rays * reaches[:, None] / np.where(scales, scales, np.inf)
        return Failure(utilisations, resistances, centres * [0, 1, 1], angles, depths)

    def utilisations(self, forces: Floats, groups: Ints | None = None) -> Floats:
        """(n, sets), all exact. With `groups` of that shape, only the greatest of each group need be.

        The others may then be upper bounds, and none of those is above it.
        """
        if groups is None:
            return self._exactly(forces, np.ones(forces.shape[:2], bool)).reshape(forces.shape[:2])
        found, groups = self.bounds(forces), groups - groups.min()
        is_exact, (tops, best) = found <= 0, np.zeros((2, groups.max() + 1))
        np.maximum.at(tops, groups, found * (found < HOPELESS))
        # The highest bounds go first, since what they turn out to be rules out most of the others.
        chosen = ~is_exact & (found >= NEAR_TOP * tops[groups])
        while chosen.any():
            found[chosen], is_exact = self._exactly(forces, chosen), is_exact | chosen
            np.maximum.at(best, groups[chosen], found[chosen])
            chosen = ~is_exact & (found > best[groups])
            if chosen.sum() > AT_ONCE:
                chosen &= found >= np.sort(found[chosen])[-AT_ONCE]
        return found

    def deciding(self, forces: Floats) -> Floats:
        """(n,): above 1 only where a section truly fails, and then what its likeliest set gives or more."""
        found = self.bounds(forces)
        first = (found > 1) & (found == found.max(axis=1, keepdims=True))
        found[first] = self._exactly(forces, first)
        failing = (found * first).max(axis=1)
        rest = (found > 1) & (failing <= 1)[:, None]
        found[rest] = self._exactly(forces, rest)
        return np.where(failing > 1, failing, found.max(axis=1))

    def _is_loaded(self, rows: Ints | tuple, forces: Floats) -> Flags:
        is_shifted = np.asarray(self._surfaces.centres[:, 1:].any(axis=1))
        return np.asarray((np.vecdot(np.abs(forces), self._surfaces.scales[rows]) > 0) | is_shifted[rows])

    def _guesses(self, rows: Ints, forces: Floats) -> Floats:
        found, shapes = np.zeros((3, len(rows))), self.sections.shape_of[rows]
        for index in np.unique(shapes).tolist():
            (own, screen), among = self._screens[index], shapes == index
            found[:, among] = screen.guesses(np.searchsorted(own, rows[among]), forces[among])
        return found

    def _exactly(self, forces: Floats, chosen: Flags) -> Floats:
        """Loadings repeat, so each is worked out once."""
        rows, own = np.nonzero(chosen)[0], forces[chosen]
        if not len(rows):
            return np.zeros(0)
        keys = own @ np.sqrt([2, 3, 5]) + 1j * rows
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        parts = np.array_split(first, len(first) // (AT_ONCE + 1) + 1)
        batches = [(rows[part], own[part], self.failures(rows[part], own[part])) for part in parts]
        self.solved.batches += batches
        return np.concatenate([found.utilisations for *_, found in batches])[which]
