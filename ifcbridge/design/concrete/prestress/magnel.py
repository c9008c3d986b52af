"""The limits of stress as limits on the force and the eccentricity of the strands."""

from collections.abc import Sequence

import numpy as np

from ifcbridge.codes import en1992_prestress as clauses
from ifcbridge.design.concrete.prestress.beam import between
from ifcbridge.design.concrete.prestress.bounds import TENSION, Bound
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.prestress import CableZone, Magnel, MagnelLine
from ifcbridge.units import MM


class Limits:
    """Arrays are (places, lines), with a line for each fibre of each bound."""

    def __init__(self, found: Prestressed, bounds: Sequence[Bound]) -> None:
        self._cuts, self._bounds, released = found.beam.cuts, bounds, found.late.released
        self._released, self._rows = (
            released,
            np.all([at_places(found, b, b.applies * 1.0) > 0.5 for b in bounds], axis=0),
        )
        self._force = np.maximum(released.stress * released.area, 1.0)[:, None]
        self._v, self._slopes = (
            np.hstack(each) for each in zip(*(_lines(found, bound) for bound in bounds), strict=True)
        )
        self._senses = np.repeat([bound.sense for bound in bounds], 4)
        self._is_upper = self._senses * self._v > 0
        A, I_c = self._cuts.area[:, None], self._cuts.i_y[:, None]
        self._levels = clauses.magnel_eccentricity(m=self._slopes, P=self._force, A=A, I_c=I_c, v=self._v)

    def zone(self) -> CableZone:
        lowest = np.where(self._is_upper, -np.inf, self._levels).max(axis=1)
        highest = np.where(self._is_upper, self._levels, np.inf).min(axis=1)
        return CableZone(
            *(
                each[self._rows]
                for each in (self._cuts.x, lowest, highest, self._released.e, self._cuts.levels)
            )
        )

    def magnel(self, row: int) -> Magnel:
        """With the line of each face and sense that is nearest to the strands as they are."""
        v, slopes, A, I_c = self._v[row], self._slopes[row], self._cuts.area[row], self._cuts.i_y[row]
        e, is_upper = float(self._released.e[row]), self._is_upper[row]
        room = np.where(is_upper, self._levels[row] - e, e - self._levels[row])
        kinds = {
            (sense, is_top): np.flatnonzero((self._senses == sense) & ((v > 0) == is_top))
            for sense in (1, -1)
            for is_top in (True, False)
        }
        nearest = {kind: int(own[room[own].argmin()]) for kind, own in kinds.items()}
        lines = tuple(
            MagnelLine(
                self._bounds[i // 4].name.capitalize(),
                "top" if is_top else "soffit",
                float(slopes[i]),
                float(-I_c / (A * v[i])),
                bool(is_upper[i]),
            )
            for (_, is_top), i in nearest.items()
        )
        forces = clauses.magnel_force(m=slopes, e=e, A=A, I_c=I_c, v=v)
        is_most = (e + I_c / (A * v) > 0) == is_upper
        least, most = float(forces[~is_most].max(initial=0)), float(forces[is_most].min(initial=np.inf))
        top, soffit = nearest[TENSION, True], nearest[TENSION, False]
        free = clauses.least_force(
            m_top=slopes[top], m_bottom=slopes[soffit], A=A, I_c=I_c, v_top=v[top], v_bottom=v[soffit]
        )
        return Magnel(
            lines,
            float(self._force[row, 0]),
            e,
            (least, most) if least <= most else None,
            float(free) if free > 0 else None,
        )


def at_places(found: Prestressed, bound: Bound, values: Floats) -> Floats:
    return between(found.beam.cuts.x, bound.released.cuts.x, values) if bound.phase == "transfer" else values


def _lines(found: Prestressed, bound: Bound) -> tuple[Floats, Floats]:
    """(places, 4) of v and of m, which is for the force after transfer."""
    released, cuts = bound.released, bound.released.cuts
    v = bound.at_fibres(cuts.v)
    v = np.where(np.abs(v) < MM, MM, v)
    others = bound.of_loads + (bound.r * bound.force * released.e_y)[:, None] * bound.at_fibres(cuts.sideways)
    I_c, left = cuts.i_y[:, None], bound.aged.stress / released.stress if bound.aged else np.ones(len(v))
    m = clauses.magnel_slope(sigma=bound.sense * bound.allowed, M=others * I_c / v, I_c=I_c, v=v)
    return at_places(found, bound, v), at_places(
        found, bound, m / (bound.r * np.maximum(left, 1e-3))[:, None]
    )
