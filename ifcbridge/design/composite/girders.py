"""All the places where a slab acts with a steel bar, as one table, so that each check is made once."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from ifcbridge.actions.traffic.use import use_of
from ifcbridge.design.basis import Basis
from ifcbridge.design.composite.joints import beams_in_joints
from ifcbridge.design.composite.plastic import Stack
from ifcbridge.design.composite.section import ASSUMED_STRENGTH, CompositeSection, composite_section
from ifcbridge.design.composite.stresses import Stresses, stresses
from ifcbridge.design.findings import Check, Finding, not_checked, worst
from ifcbridge.design.scene import scene_of
from ifcbridge.design.slab_bars import slab_bars
from ifcbridge.design.steel.batches import Placed, placed_bars
from ifcbridge.design.steel.curved import flange_moments, lever_of
from ifcbridge.design.steel.rated import Rated
from ifcbridge.design.steel.section import SteelSection, Y, steel_section, steel_values
from ifcbridge.design.steel.webs import flanges_of
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.steelwork import ForceSets, SteelBar
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.project.design.composite import CompositeValues
from ifcbridge.project.national import national_values
from ifcbridge.units import MM, MPA

Values = Floats | Ints | float
_JOINT_GAP = 1.5  # m: pieces of a line that stop at the faces of a girder still carry one slab
_NEGLIGIBLE = 1e-3  # a utilisation that is only the rounding of the forces


@dataclass(frozen=True, eq=False)
class Line:
    """A `Step` for every place and set."""

    symbol: str
    values: Values
    unit: str = ""
    formula: str = ""
    note: str = ""
    shown: Flags | bool = True


@dataclass(frozen=True, eq=False)
class Calculation:
    """A `Working` for every place and set."""

    formula: str
    lines: Sequence[Line]
    demand: Values
    resistance: Values = 1.0
    unit: str = ""
    applies: Flags | bool = True

    @property
    def utilisations(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.applies & (self.demand != 0), np.divide(self.demand, self.resistance), 0.0)


@dataclass(frozen=True, eq=False)
class Loading:
    """One situation at the table's places."""

    situation: str
    sets: ForceSets
    total: Floats  # (places, sets, 6)
    stresses: Stresses  # on the gross steel
    gamma_c: float
    gamma_s: float


class Girders:
    def __init__(self, basis: Basis) -> None:
        """The middle of a tapered beam is left out, since it has no section; so is a stub in a joint."""
        in_joints = beams_in_joints(basis)
        acting = [(bar, bar.slab.acts & (bar.sections >= 0)) for bar in basis.bars if bar.slab]
        self.stubbed = [bar for bar, acts in acting if (acts & in_joints[bar.places // 3]).any()]
        kept = ((bar, np.flatnonzero(acts & ~in_joints[bar.places // 3])) for bar, acts in acting)
        self.basis, self.parts = basis, [(bar, rows) for bar, rows in kept if rows.size]
        self.starts: Ints = np.cumsum([0, *(len(rows) for _, rows in self.parts)])
        self.values, self.steel_values = national_values(basis.project, CompositeValues), steel_values(basis)
        self.f_sk = basis.project.composite.bar_strength_MPa * MPA

    def __len__(self) -> int:
        return int(self.starts[-1])

    def of_bars(self, values: Callable[[SteelBar], object]) -> np.ndarray:
        """By place, from a value of each bar or one for each of its places."""
        found = ((np.asarray(values(bar)), rows) for bar, rows in self.parts)
        return np.concatenate([own[rows] if own.ndim else own.repeat(len(rows)) for own, rows in found])

    def of_steel(self, value: Callable[[SteelSection], object]) -> Floats:
        """(places, k), from one number or k of each section."""
        values = np.array([value(steel) for steel, _ in self.groups], dtype=float)
        return values.reshape(len(self.groups), -1)[self._group]

    def by_beam(self, values: Floats) -> Floats:
        """For each place, the mean over its beam."""
        _, beam = np.unique(self.beams, return_inverse=True)
        return np.asarray(np.bincount(beam, values) / np.bincount(beam))[beam]

    @cached_property
    def owners(self) -> Ints:
        """By place: into `parts`."""
        return np.repeat(np.arange(len(self.parts)), np.diff(self.starts))

    @cached_property
    def groups(self) -> list[tuple[SteelSection, Ints]]:
        """The places of each steel section, ascending."""
        found = defaultdict(list)
        for (bar, rows), start in zip(self.parts, self.starts, strict=False):
            for index in np.unique(bar.sections[rows]):
                steel = steel_section(self.basis, self.basis.model.sections[index], bar.material)
                found[steel].append(start + np.flatnonzero(bar.sections[rows] == index))
        return [(steel, np.concatenate(places)) for steel, places in found.items()]

    @cached_property
    def _group(self) -> Ints:
        found = np.zeros(len(self), int)
        for index, (_, places) in enumerate(self.groups):
            found[places] = index
        return found

    @cached_property
    def layers(self) -> Stack:
        return Stack([steel.about_y for steel, _ in self.groups], self._group)

    @cached_property
    def beams(self) -> Ints:
        return self.of_bars(lambda bar: bar.places // 3)

    @cached_property
    def stations(self) -> Floats:
        """Along the girder line."""
        return self.of_bars(lambda bar: bar.line_stations)

    @cached_property
    def middles(self) -> Floats:
        """The station of each place's beam."""
        return self.by_beam(self.stations)

    @cached_property
    def lengths(self) -> Floats:
        """The length of girder that each place stands for."""
        found = np.zeros(len(self))
        for run in self.runs:
            halves = np.diff(self.stations[run]) / 2
            found[run] = np.r_[halves, 0] + np.r_[0, halves]
        return found

    @cached_property
    def runs(self) -> list[Ints]:
        """The places of each length of a girder line over which its slab acts, in order along it."""
        lines = self.of_bars(lambda bar: bar.line)
        order = np.lexsort((self.stations, self.middles, lines))
        gaps = (np.diff(self.beams[order]) != 0) & (np.diff(self.stations[order]) > _JOINT_GAP)
        return np.split(order, 1 + np.flatnonzero(gaps | (np.diff(lines[order]) != 0)))

    @cached_property
    def placed(self) -> dict[SteelBar, Placed]:
        return {each.bar: each for each in placed_bars(self.basis, (bar for bar, _ in self.parts))}

    @cached_property
    def warping(self) -> Floats:
        """(places, 1): the stress of sideways bending in a curved bottom flange, over its mean stress."""
        radii = self.of_bars(lambda bar: self.placed[bar].radii[:, Y])
        lengths, found = self.of_bars(lambda bar: bar.flange_lengths[:, 0]), np.zeros((len(self), 1))
        for steel, places in self.groups:
            if np.isfinite(radii[places]).any() and (lever := lever_of(steel)):
                flange = flanges_of(steel)[0]
                per_stress = np.full((len(places), 1), flange.area * lever)
                moments = flange_moments(steel, per_stress, lengths[places], radii[places])
                found[places] = moments * flange.width / 2 / flange.i_z
        return found

    @cached_property
    def carries_trains(self) -> bool:
        scene = scene_of(self.basis)
        return any(use_of(scene, index).kind == "rail" for index in range(len(scene.decks)))

    @cached_property
    def section(self) -> CompositeSection:
        return CompositeSection.joined([composite_section(self.basis, bar, rows) for bar, rows in self.parts])

    @cached_property
    def f_y(self) -> Floats:
        return self.of_steel(lambda steel: steel.f_y)

    @cached_property
    def f_yd(self) -> Floats:
        return self.f_y / self.steel_values.gamma_m0

    @cached_property
    def on_top(self) -> Flags:
        """(places, 1): the slab lies on the steel or takes in its top flange, rather than beside its web."""
        section = self.section
        return section.level + section.thickness >= section.top

    @cached_property
    def slab_lines(self) -> list[Line]:
        section = self.section
        return [
            Line("b_eff", section.width, "m", note="5.4.1.2"),
            Line("h_c", section.thickness, "mm"),
            Line("z_c", section.level, "mm", note="the slab's mid-plane, above the steel's centroid"),
        ]

    def assume(self) -> None:
        for (bar, _), first in zip(self.parts, self.starts, strict=False):
            for crossing in (False, True):
                bars = slab_bars(self.basis.project, bar, self.section.thickness[first, 0], crossing=crossing)
                if bars.is_assumed:
                    way = bars.setting.rpartition("_")[2]
                    text = (
                        f"The girders count on {bars.diameter / MM:g} mm bars at {bars.spacing / MM:g} mm in "
                        f"each face of the slab, {way} the bridge, with f_sk = {self.f_sk / MPA:g} MPa. "
                        "The slab is checked to have at least those."
                    )
                    self.basis.assume(text, bars.setting, bar.element)
            if bar.slab and not bar.slab.concrete.strength:
                text = f'"{bar.slab.concrete.name}" has f_ck = {ASSUMED_STRENGTH / MPA:g} MPa.'
                self.basis.assume(text, "materials", bar.element)

    def on_bars(self, bar: SteelBar, *, crossing: bool = False) -> str:
        """The remark for a check that rests on the slab's bars."""
        bars = slab_bars(self.basis.project, bar, 0.0, crossing=crossing)
        return f"The slab's bars are assumed; {bars.setting} states them." * bars.is_assumed

    def sets(self, situation: str) -> ForceSets:
        rows = [self.basis.row_of(bar, rows) for bar, rows in self.parts]
        return self.basis.force_sets[situation].at(np.concatenate(rows))

    def loading(self, situation: str) -> Loading:
        sets, values = self.sets(situation), self.values
        gammas = values.gamma_c, values.gamma_s
        if situation == "accidental":
            gammas = values.gamma_c_accidental, values.gamma_s_accidental
        return Loading(situation, sets, sets.total, stresses(self.section, sets), *gammas)

    def findings(
        self,
        check: Check,
        situation: str,
        calculation: Calculation,
        *,
        remark: Callable[[SteelBar], str] | None = None,
        sets: Ints | None = None,
    ) -> Iterator[Finding]:
        """The worst of each bar. A calculation of one column names its `sets` by place, or has none."""
        ratios = calculation.utilisations
        columns = ratios.argmax(axis=1)
        sizes = ratios[np.arange(len(self)), columns]
        places = np.array([a + sizes[a:b].argmax() for a, b in pairwise(self.starts)])
        workings = _workings(calculation, ratios.shape, (places, columns[places]))
        for index, ((bar, rows), place) in enumerate(zip(self.parts, places, strict=True)):
            if sizes[place] < _NEGLIGIBLE:
                continue
            row, size = rows[[place - self.starts[index]]], sizes[[place], None]
            force_set = int(sets[place]) if sets is not None else int(columns[place]) if situation else None
            for found in worst(bar, row, check, situation, size, partial(workings, index)):
                if found.utilisation is not None:
                    found = replace(found, force_set=force_set, reason=remark(bar) if remark else "")
                yield found

    def rated(self, check: Check, situation: str, places: Ints, rated: Rated | None) -> Iterator[Finding]:
        """The worst of each bar, for a rating of the places of one group."""
        if rated is None:
            return
        edges = np.flatnonzero(np.diff(self.owners[places], prepend=-1, append=-1))
        for first, after in pairwise(edges.tolist()):
            owner, sizes = self.owners[places[first]], rated.utilisations[first:after]
            if not sizes.max() < _NEGLIGIBLE:
                bar, rows = self.parts[owner]
                own, working = rows[places[first:after] - self.starts[owner]], partial(_shifted, rated, first)
                yield from worst(bar, own, check, situation, sizes, working)

    def not_checked(self, check: Check, reason: str, places: Ints | None = None) -> Iterator[Finding]:
        for index in np.unique(self.owners if places is None else self.owners[places]):
            yield not_checked(self.parts[index][0].member, check, reason)


def ever(flags: Flags) -> Flags:
    """(places, 1): in any set."""
    return np.asarray(flags.any(axis=1, keepdims=True))


def _shifted(rated: Rated, first: int, row: int, force_set: int) -> Working:
    return rated.working(first + row, force_set)


def _workings(
    calculation: Calculation, shape: tuple[int, ...], at: tuple[Ints, Ints]
) -> Callable[[int, int, int], Working]:
    """Keeps only the numbers that govern each bar."""

    def picked(values: Values | Flags) -> list[float]:
        return list(np.broadcast_to(values, shape)[at].astype(float).tolist())

    lines = [
        (Step(line.symbol, 0.0, line.unit, line.formula, line.note), picked(line.values), picked(line.shown))
        for line in calculation.lines
    ]
    formula, unit = calculation.formula, calculation.unit
    demands, resistances = picked(calculation.demand), picked(calculation.resistance)

    def working(bar: int, _row: int, _set: int) -> Working:
        steps = tuple(replace(step, value=values[bar]) for step, values, shown in lines if shown[bar])
        return Working(formula, steps, demands[bar], resistances[bar], unit)

    return working
