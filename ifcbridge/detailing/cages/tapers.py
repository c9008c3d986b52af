"""Where the section changes: the slots that lose their room, and bars for the faces that widen."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ifcbridge.detailing.cages.course import Course
from ifcbridge.detailing.cages.lines import blended
from ifcbridge.detailing.cages.slots import CHORD, PLAY, Pattern, Slots
from ifcbridge.geometry.arrays import Flags, Floats, Ints, unit

SAMPLES = 60  # stations
WIDEST_GAP = 0.35  # m: between the bars under a face, as for torsion
NARROWEST_GAP = 0.7  # of that, where a bar that halves it stops
APART = 10.0  # m: sets the sections apart in one search


def room_along(course: Course, pattern: Pattern, slots: Slots, paths: Floats) -> tuple[Floats, Flags]:
    """Stations, and at each the slots that lie in their link and are clear of all that come before them."""
    stations = np.linspace(course.stations[0], course.stations[-1], SAMPLES)
    at = blended(stations, course.stations, paths)
    both, fits = np.stack([at, at + slots.beside]), np.ones(at.shape[:2], bool)
    for index, cell in enumerate(course.cells):
        own, offsets = (slots.cells == index) & (slots.inset > 0), course.offsets_at(index, stations)
        depths = (offsets[:, None] - both[:, :, own] @ cell.normals.T).min(axis=(0, 3))
        sizes = np.ptp(cell.moved_to(offsets).corners @ slots.normals[own].T, axis=1)
        is_inside = depths > pattern.cover + pattern.link + slots.diameters[own] / 2 - PLAY
        fits[:, own] = is_inside & (slots.inset[own] < CHORD * sizes)
    rows, slot = np.tile(np.nonzero(fits), 2)
    points, sizes = np.column_stack([both[:, fits].reshape(-1, 2), APART * rows]), slots.diameters[slot]
    a, b = KDTree(points).query_pairs(sizes.max() + max(pattern.gaps), output_type="ndarray").T
    gaps = np.array(pattern.gaps)[slots.groups[slot]]
    clear = np.linalg.norm(points[a] - points[b], axis=1) - (sizes[a] + sizes[b]) / 2
    is_close = (slot[a] != slot[b]) & (clear < np.maximum(gaps[a], gaps[b]) - PLAY)
    fits[rows[a[is_close]], np.maximum(slot[a], slot[b])[is_close]] = False
    return stations, fits | (slots.steps == 0)


def face_paths(
    course: Course, slots: Slots, at: Floats, is_used: Flags, apart: float
) -> Iterator[tuple[Floats, Floats, Flags]]:
    """Each bar between two that spread apart, by station: its place, its face's way, and if it is wanted.

    `at` and `is_used` are the slots' places and bars, by station; `apart` is the least distance to them.
    """
    taken = np.where(is_used[..., None], at, np.inf)
    taken = np.concatenate([taken, taken + slots.beside], axis=1)
    waiting = [(at[:, a], at[:, b]) for a, b in _neighbours(course, slots)]
    waiting = [(a, b) for a, b in waiting if _gaps(a, b).max() > 1.5 * _gaps(a, b).min()]
    while waiting:
        first, second = waiting.pop(0)
        if (gaps := _gaps(first, second)).max() > WIDEST_GAP:
            middle = (first + second) / 2
            is_wanted = _gaps(taken, middle[:, None]).min(axis=1) > max(apart, NARROWEST_GAP * WIDEST_GAP / 2)
            if (gaps[is_wanted] > WIDEST_GAP).any():
                taken = np.concatenate([taken, np.where(is_wanted[:, None], middle, np.inf)[:, None]], axis=1)
                yield middle, unit(second - first), is_wanted
            waiting += [(first, middle), (middle, second)]


def _gaps(first: Floats, second: Floats) -> Floats:
    return np.linalg.norm(first - second, axis=-1)


def _neighbours(course: Course, slots: Slots) -> Iterator[Ints]:
    """Of the continuous bars round each cell."""
    for index, cell in enumerate(course.cells):
        own = np.flatnonzero((slots.steps == 0) & (slots.cells == index))
        arms = slots.at[own] - cell.path.mean(axis=0)
        own = own[np.argsort(np.arctan2(arms[:, 1], arms[:, 0]))]
        yield from np.column_stack([own, np.roll(own, -1)])
