"""All checks of a bar's lengthwise steel at once, for bars that are tried and for those that are placed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifcbridge.design.concrete.basis import BAR_MODULUS, ConcreteBasis
from ifcbridge.design.concrete.bending import BENDING, Bending
from ifcbridge.design.concrete.bending_shift import LEVER, shifted
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.choice import is_pretensioned
from ifcbridge.design.concrete.section import Rated, placed_bars, strands_at, with_steel
from ifcbridge.design.concrete.section_cuts import cuts_of
from ifcbridge.design.concrete.service import Service
from ifcbridge.design.concrete.shear import chord_demands
from ifcbridge.design.concrete.slender import Strut
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.sections.reinforced import Steel


class Trials:
    """Of one bar. `placed` is the steel that is there already, such as its slab's."""

    def __init__(
        self,
        design: ConcreteBasis,
        bar: ConcreteBar,
        reinforcement: Reinforcement,
        placed: Placed | None = None,
    ) -> None:
        self._design, self._bar = design, bar
        self.cuts = cuts = cuts_of(design, bar)
        self.strut = strut = Strut(design, bar, cuts)
        self._bending = {
            name: Bending(design, bar, cuts, strut, shifted(bar, cuts, name, chords))
            for name, chords in chord_demands(design, bar, reinforcement).items()
        }
        self.service = None if is_pretensioned(design, bar, reinforcement) else Service(design, bar, cuts)
        steel = placed_bars(bar, cuts, placed or Placed(design, reinforcement.bars if bar.slab else ()))
        strands = strands_at(design, bar, cuts, reinforcement)
        self.sections = with_steel(bar, cuts, steel.beside(strands) if strands else steel)

    @property
    def stations(self) -> Floats:
        """By place: where it is cut."""
        stations = self._bar.stations.copy()
        stations[self.cuts.rows] = self.cuts.stations
        return stations

    def rate(
        self, at: Floats, diameters: Floats, shares: Floats | float = 1.0, rows: Ints | None = None
    ) -> Floats:
        """The greatest utilisation of each place, or of some, with these bars added; exact if it is near 1.

        `at` is (bars, 2) or (places, bars, 2), `diameters` and the developed `shares` are (bars,) or
        (places, bars), and the places are those of `rows`. One that has no section gets 0.
        """
        return np.max(
            [0.0 * self._places(rows), *self.by_check(at, diameters, shares, rows).values()], axis=0
        )

    def by_check(
        self, at: Floats, diameters: Floats, shares: Floats | float = 1.0, rows: Ints | None = None
    ) -> dict[str, Floats]:
        """Likewise, for each title. That of bending includes slenderness."""
        places, found = self._places(rows), dict[str, Floats]()
        is_cut = self._bar.sections[places] >= 0
        if not is_cut.any():
            return found
        areas, f_yk = np.pi * diameters**2 / 4 * shares, self._design.steel.strength
        columns = at[..., 0], at[..., 1], areas, f_yk, BAR_MODULUS, 0.0, diameters
        tried = Steel(*(np.broadcast_to(each, (len(places), at.shape[-2]))[is_cut] for each in columns))
        cuts = np.searchsorted(self.cuts.rows, places[is_cut])
        sections = self.sections.at(cuts)
        sections = replace(sections, steel=sections.steel.beside(tried))
        sizes = [(BENDING, bending.decide(sections, cuts)) for bending in self._bending.values()]
        if self.service:
            sizes += [
                (each.check, each.utilisations.max(axis=1)) for each in self.service.rate(sections, cuts)
            ]
        for check, size in sizes:
            own = found.setdefault(check.title, np.zeros(len(places)))
            own[is_cut] = np.maximum(own[is_cut], size)
        return found

    def rated(self) -> Iterator[Rated]:
        """With only the steel that is there."""
        cuts = np.arange(len(self.cuts.rows))
        for bending in self._bending.values():
            yield from bending.rate(self.sections, cuts)
        if self.service:
            yield from self.service.rate(self.sections, cuts)

    def face_areas(self) -> Floats:
        """(places, 4): roughly the steel for strength at -z, +z, -y and +y, each face on its own."""
        found, levers = np.zeros((len(self._bar.stations), 4)), LEVER * self.cuts.sizes[:, None]
        for name, bending in self._bending.items():
            own = bending.shifted
            axial, chords = (own.forces[..., :1] + own.pulls[..., None]) / 2, own.moments / levers
            pulls = np.stack([chords.max(axis=0) + axial, axial - chords.min(axis=0)], axis=3)
            areas = pulls.max(axis=1).reshape(-1, 4) / self._design.f_yd(name)
            found[self.cuts.rows] = np.maximum(found[self.cuts.rows], areas)
        found[self.cuts.rows[self.sections.is_held], 2:] = 0
        return found

    def _places(self, rows: Ints | None) -> Ints:
        return np.arange(len(self._bar.stations)) if rows is None else np.asarray(rows)
