"""How much of its ultimate resistance a section uses.

The utilisation is the factor by which N, My and Mz must all be divided to lie on the failure surface. Where
prestress alone would all but break a section, they are measured from a moment that it needs to stand.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from scipy.sparse import csr_array

from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.sections.reinforced import Concrete, Reinforced, Steel, edges_of
from ifcbridge.sections.reinforced_failure import Surfaces, concrete_at_failure, steel_stresses
from ifcbridge.sections.reinforced_rays import meet

TURNS, FACES = 24, 8  # the screen's angles: even ones, and those square to the longest faces
DEPTHS = np.array(
    [0.002, 0.01, 0.025, 0.05, 0.08, 0.12, 0.17, 0.23, 0.3, 0.38, 0.47, 0.57, 0.7, 0.85, 1.05, 1.4, 1.8]
)
SCREEN_MARGIN = 1.1  # no utilisation is more than this times its estimate
HOPELESS = 2.0  # an estimate above which a section is not worth an exact solution
TRACE = 1e-7  # of the squash load: a pull that even plain concrete takes, so that no load lies inside
STANDING = 0.05  # of the moment that a prestressed section can lose from its balanced state


@dataclass(frozen=True, eq=False)
class _Screen:
    """States all over the surface of one shape."""

    angles: Floats
    depths: Floats
    planes: Floats  # (j, 3)
    work: Floats  # that the concrete's forces do on them
    squash: float
    size: float


@dataclass(frozen=True, eq=False)
class Failure:
    """Of each set of forces, and the state in which its section fails when they all grow alike."""

    utilisations: Floats
    resistances: Floats  # (m, 3)
    centres: Floats  # (m, 3): what the forces are measured from
    angles: Floats
    depths: Floats


@lru_cache(maxsize=2048)
def _screen(shape: Concrete) -> _Screen:
    corners = shape.table[:, :2]
    angles = np.array([0.5, 1.5]) * np.pi if shape.is_held else _angles(corners)
    angles, depths = (each.ravel() for each in np.meshgrid(angles, DEPTHS))
    planes, forces = concrete_at_failure(edges_of([shape]).at(np.zeros(len(angles), int)), angles, depths)
    squash = sum(outline.area * grade.strength for outline, grade in shape.parts)
    return _Screen(angles, depths, planes, np.vecdot(planes, forces), squash, np.ptp(corners, axis=0).min())


def _angles(corners: Floats) -> Floats:
    """Even once the outline is stretched to be as wide as it is deep."""
    hull = shapely.orient_polygons(shapely.multipoints(corners).convex_hull)
    ring = shapely.get_coordinates(hull)
    sides = np.diff(ring, axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    longest = np.argsort(-lengths, kind="stable")[:FACES]
    sides = sides[longest[lengths[longest] > lengths.sum() / TURNS]]
    spreads, axes = np.linalg.eigh(np.cov((ring[1:] + ring[:-1]).T / 2, aweights=lengths))
    even = np.arange(TURNS) * 2 * np.pi / TURNS
    ways = np.column_stack([np.cos(even), np.sin(even)]) @ (axes / np.sqrt(spreads)) @ axes.T
    y, z = np.concatenate([ways, sides[:, ::-1] * [1, -1]]).T
    return np.unique(np.arctan2(z, y).round(9) % (2 * np.pi))


def _steel_work(steel: Steel, planes: Floats) -> Floats:
    """(n, j). A bar that runs through many of the sections is worked out once."""
    rows, slots = np.nonzero(steel.areas)
    columns = steel.y, steel.z, steel.strengths / 1e9, steel.moduli / 1e11, steel.prestresses / 1e9
    keys = np.sqrt([2, 3, 5, 7, 11]) @ np.array([column[rows, slots] for column in columns]).round(4)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    kinds = Steel(*(column[rows[first], slots[first]][None] for column in vars(steel).values()))
    strains = kinds.strains(planes)
    areas = csr_array((steel.areas[rows, slots], (rows, which)), shape=(len(steel.areas), len(first)))
    return np.asarray(areas @ (steel_stresses(kinds, strains) * strains).T)


class Ultimate:
    """Of sections at their design strengths. Forces are (n, sets, 3)."""

    def __init__(self, sections: Reinforced) -> None:
        self.sections, count = sections, len(sections.shape_of)
        self._centres, self._scales = np.zeros((count, 3)), np.ones((count, 3))
        self._groups: list[tuple[Ints, _Screen, Floats]] = []
        for index in np.unique(sections.shape_of):
            rows, screen = np.flatnonzero(sections.shape_of == index), _screen(sections.shapes[index])
            steel = sections.steel.at(rows)
            work = sections.concrete_factor * screen.work + _steel_work(steel, screen.planes)
            balanced = steel.resultant(steel.prestresses) * [0, 1, not sections.shapes[index].is_held]
            centres = _standing(work, balanced @ screen.planes.T)[:, None] * balanced
            centres[:, 0] = -TRACE * screen.squash
            self._centres[rows] = centres
            self._scales[rows, 1:] = np.array([1, not sections.shapes[index].is_held]) / screen.size
            room = np.maximum(work - centres @ screen.planes.T, 1e-12 * screen.squash)
            self._groups.append((rows, screen, room))

    def estimates(self, forces: Floats) -> Floats:
        """The most work that the forces do on any state of the screen, over what its resistance does."""
        found = np.zeros(forces.shape[:2])
        for rows, screen, room in self._groups:
            own = (forces[rows] - self._centres[rows, None]).astype(np.float32)
            weights = (screen.planes.T / room[:, None]).astype(np.float32)
            for part in np.array_split(np.arange(len(rows)), own.size * room.shape[1] // 1_000_000 + 1):
                found[rows[part]] = (own[part] @ weights[part]).max(axis=2, initial=0)
        return found

    def failures(self, rows: Ints, forces: Floats) -> Failure:
        """Exactly, for (m, 3) forces on these sections."""
        centres, scales = self._centres[rows], self._scales[rows]
        angles, depths = np.zeros((2, len(rows)))
        for own, screen, room in self._groups:
            if len(among := np.flatnonzero(np.isin(rows, own))):
                works = (forces - centres)[among] @ screen.planes.T
                best = (works / room[np.searchsorted(own, rows[among])]).argmax(axis=1)
                angles[among], depths[among] = screen.angles[best], screen.depths[best]
        rays = (forces - centres) * scales
        sizes = np.linalg.norm(rays, axis=1)
        rays = np.where(sizes[:, None] > 0, rays / np.maximum(sizes, 1e-300)[:, None], [-1, 0, 0])
        reaches, *state = meet(self._surfaces.at(rows), rays, angles, depths)
        utilisations = (
            sizes
            / np.maximum(reaches, 1e-300)
            * forces.any(axis=1, where=scales > 0).clip(centres[:, 1:].any(axis=1))
        )
        resistances = centres + rays * reaches[:, None] / np.where(scales, scales, np.inf)
        return Failure(utilisations, resistances, centres * [0, 1, 1], *state)

    def utilisations(self, forces: Floats, groups: Ints | None = None) -> Floats:
        """(n, sets), all exact. With `groups` of that shape, only the greatest of each group need be.

        The others may then be estimates, and none of those is above it.
        """
        if groups is None:
            return self._exactly(forces, np.ones(forces.shape[:2], bool)).reshape(forces.shape[:2])
        found: Floats = self.estimates(forces)
        groups = groups - groups.min()
        tops, best = np.zeros((2, groups.max() + 1))
        np.maximum.at(tops, groups, found)
        # One batch is far quicker than two, so the first takes all that a fair top estimate leaves open.
        first = (found * SCREEN_MARGIN > tops[groups]) & (found > 0)
        found[first] = self._exactly(forces, first)
        np.maximum.at(best, groups[first], found[first])
        rest = ~first & (found * SCREEN_MARGIN > best[groups])
        found[rest] = self._exactly(forces, rest)
        return found

    def deciding(self, forces: Floats) -> Floats:
        """(n, sets), exact wherever an estimate cannot tell whether the section holds."""
        found = self.estimates(forces)
        is_open = (found * SCREEN_MARGIN > 1) & (found.max(axis=1, keepdims=True) < HOPELESS)
        found[is_open] = self._exactly(forces, is_open)
        return found

    def _exactly(self, forces: Floats, chosen: Flags) -> Floats:
        """Loadings repeat, so each is worked out once."""
        rows, own = np.nonzero(chosen)[0], forces[chosen]
        if not len(rows):
            return np.zeros(0)
        keys = own @ np.sqrt([2, 3, 5]) + 1j * rows
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        return self.failures(rows[first], own[first]).utilisations[which]

    @cached_property
    def _surfaces(self) -> Surfaces:
        own = self.sections
        return Surfaces(own.edges, own.steel, own.concrete_factor, self._centres, self._scales)


def _standing(work: Floats, of_balance: Floats) -> Floats:
    """The least share of the moment that balances its prestress which lies well inside each surface."""
    lacking = STANDING * (work - of_balance) - work
    shares = np.divide(lacking, -of_balance, out=np.zeros(work.shape), where=of_balance < 0)
    return np.asarray(shares.max(axis=1).clip(0, 1))
