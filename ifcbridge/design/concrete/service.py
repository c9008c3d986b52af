"""Stresses and crack widths of reinforced bars in service: EN 1992-1-1 7.2 and 7.3.4, and EN 1992-2."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ifcbridge.codes.en1992_concrete import mean_tensile_strength
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.section import Rated, creep_of, section_steps, steel_text
from ifcbridge.design.concrete.section_cuts import Cuts
from ifcbridge.design.concrete.service_cracks import cracks_of
from ifcbridge.design.findings import Check
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.project.design.concrete_service import ConcreteServiceValues
from ifcbridge.project.national import national_values
from ifcbridge.sections.reinforced import Reinforced
from ifcbridge.sections.reinforced_elastic import corner_strains, cracked_planes, slopes_of, uncracked_planes

CONCRETE_STRESS = Check("Concrete stress", "EN 1992-2 7.2", "service")
BAR_STRESS = Check("Bar stress", "EN 1992-1-1 7.2(5)", "service")
CRACK_WIDTH = Check("Crack width", "EN 1992-1-1 7.3.4", "service")
RARE, LASTING = "characteristic", "quasi_permanent"
_AGGRESSIVE = re.compile("X[DFS]")  # where lengthwise cracks matter: EN 1992-2 7.2(102)


@dataclass(frozen=True, eq=False)
class _States:
    """A list of loadings, each on its own section."""

    rows: Ints  # among the cuts that are rated
    sets: Ints
    forces: Floats
    sections: Reinforced
    is_cracked: Flags
    planes: Floats


@dataclass(frozen=True, eq=False)
class _Found:
    check: Check
    states: _States
    utilisations: Floats
    working: Callable[[int], tuple[str, list[Step]]]  # the criterion; steps that end in its two sides


@dataclass(frozen=True, eq=False)
class _Job:
    situation: str
    forces: Floats  # (cuts, sets, 3)
    stresses: Floats  # (cuts, sets, corners): uncracked
    creep: float  # those with creep are for the bars, and so only for cuts that are cracked
    judge: Callable[[_States], _Found]


class Service:
    """Of one bar. What does not depend on the steel is worked out once."""

    def __init__(self, design: ConcreteBasis, bar: ConcreteBar, cuts: Cuts) -> None:
        self._bar, self._cuts, self._creep = bar, cuts, creep_of(design, bar, cuts)
        self._values = values = national_values(design.project, ConcreteServiceValues)
        names = [name for name in (RARE, "frequent", LASTING) if name in bar.forces]
        wanted = {RARE, LASTING, values.crack_combination, *names[:1]}
        self._forces = {name: cuts.bending(bar.forces[name].values) for name in names if name in wanted}
        self._limits = {LASTING: values.linear_creep}
        if _AGGRESSIVE.search(bar.durability.exposure):
            self._limits[RARE] = values.concrete_characteristic
        if RARE in names:
            self._of_loads = cuts.bending(bar.forces[RARE].values - bar.forces[RARE].restraint)
        needs = [(CONCRETE_STRESS, name) for name in self._limits]
        needs += [(BAR_STRESS, RARE), (CRACK_WIDTH, values.crack_combination)]
        self.lacking = [(check, name) for check, name in needs if name not in names]

    def rate(self, sections: Reinforced, rows: Ints) -> Iterator[Rated]:
        """`sections` are those of some cuts. A cut that any loading in service cracks is cracked in all."""
        if not self._forces:
            return
        stresses = {name: _uncracked(sections, forces[rows]) for name, forces in self._forces.items()}
        strengths = mean_tensile_strength(f_ck=sections.edges.strengths)[:, None]
        is_cracked = np.any([(each > strengths).any(axis=(1, 2)) for each in stresses.values()], axis=0)
        jobs = [
            _Job(name, self._forces[name][rows], stresses[name], 0.0, partial(self._concrete, share=share))
            for name, share in self._limits.items()
            if name in stresses
        ]
        jobs += self._of_bars(sections, rows, stresses) if is_cracked.any() else []
        for job, states in zip(jobs, _solved(sections, jobs, is_cracked), strict=True):
            if len(states.rows):
                found, utilisations = job.judge(states), np.zeros(job.forces.shape[:2])
                utilisations[states.rows, states.sets] = found.utilisations
                forces = self._bar.forces[job.situation].at(self._cuts.rows[rows])
                yield Rated(found.check, forces, utilisations, partial(self._working, found, rows))

    def _of_bars(self, sections: Reinforced, rows: Ints, stresses: dict[str, Floats]) -> Iterator[_Job]:
        values, creep = self._values, self._creep
        if RARE in stresses:
            judge = partial(self._bars, share=values.bar_restrained, restraint="with")
            yield _Job(RARE, self._forces[RARE][rows], stresses[RARE], creep, judge)
            judge = partial(self._bars, share=values.bar_characteristic, restraint="without")
            yield _Job(RARE, self._of_loads[rows], _uncracked(sections, self._of_loads[rows]), creep, judge)
        if (name := values.crack_combination) in stresses:
            yield _Job(name, self._forces[name][rows], stresses[name], creep, self._cracks)

    def _concrete(self, states: _States, share: float) -> _Found:
        """Before creep has eased it."""
        edges, planes = states.sections.edges, states.planes
        stresses = -corner_strains(edges, planes[:, None])[:, 0] * edges.moduli
        ratios = stresses / (share * edges.strengths)

        def working(at: int) -> tuple[str, list[Step]]:
            corner = at, ratios[at].argmax()
            kind = "cracked" if states.is_cracked[at] else "uncracked"
            return "σ_c ≤ σ_lim", [
                Step("E_cm", float(edges.moduli[corner]), "MPa", note="before creep"),
                *_axis_steps(states, planes, at),
                Step("σ_c", float(stresses[corner]), "MPa", note=f"in the {kind} section"),
                Step("σ_lim", share * float(edges.strengths[corner]), "MPa", f"{share:g} f_ck"),
            ]

        return _Found(CONCRETE_STRESS, states, ratios.max(axis=1), working)

    def _bars(self, states: _States, share: float, restraint: str) -> _Found:
        steel, planes = states.sections.steel, states.planes
        stresses = steel.strains(planes) * steel.moduli * (steel.areas > 0)
        ratios = stresses / np.maximum(share * steel.strengths, 1)

        def working(at: int) -> tuple[str, list[Step]]:
            bar, note = (at, ratios[at].argmax()), f"{restraint} temperature, shrinkage and settlement"
            return "σ_s ≤ σ_lim", [
                self._creep_step(),
                *_axis_steps(states, planes, at),
                Step("σ_s", float(stresses[bar]), "MPa", note=f"in the cracked section, {note}"),
                Step("σ_lim", share * float(steel.strengths[bar]), "MPa", f"{share:g} f_yk"),
            ]

        return _Found(BAR_STRESS, states, ratios.max(axis=1), working)

    def _cracks(self, states: _States) -> _Found:
        cracks = cracks_of(states.sections, states.planes, self._values)
        durability = self._bar.durability

        def working(at: int) -> tuple[str, list[Step]]:
            bars = steel_text(states.sections.steel.at(np.array([at])), cracks.counted[at])
            limit = Step("w_max", durability.crack_width, "mm", note=durability.exposure)
            return "w_k ≤ w_max", [self._creep_step(), *cracks.steps(at, bars), limit]

        return _Found(CRACK_WIDTH, states, cracks.widths / durability.crack_width, working)

    def _creep_step(self) -> Step:
        return Step("φ", self._creep, note="the concrete's modulus is E_cm / (1 + φ)")

    def _working(self, found: _Found, rows: Ints, row: int, force_set: int) -> Working:
        states = found.states
        at = int(np.flatnonzero((states.rows == row) & (states.sets == force_set))[0])
        (axial, *moments), (formula, own) = states.forces[at].tolist(), found.working(at)
        steps = section_steps(self._bar, self._cuts, int(rows[row]))
        steps.append(Step("N_Ed", axial, "kN", note="tension is positive"))
        names = "y" if states.sections.is_held[at] else "yz"
        steps += [Step(f"M_{name},Ed", moment, "kNm") for name, moment in zip(names, moments, strict=False)]
        return Working(formula, (*steps, *own), own[-2].value, own[-1].value, own[-1].unit)


def _uncracked(sections: Reinforced, forces: Floats) -> Floats:
    """(cuts, sets, corners) stresses."""
    return corner_strains(sections.edges, uncracked_planes(sections, forces)) * sections.edges.moduli[:, None]


def _likely(job: _Job, is_cracked: Flags) -> Flags:
    """At each cracked cut, the sets that stretch a corner most; for concrete, also the most compressed."""
    stresses, chosen = job.stresses, np.zeros(job.stresses.shape[:2], bool)
    rows, corners = np.nonzero((stresses.max(axis=1) > 0) & is_cracked[:, None])
    chosen[rows, stresses.argmax(axis=1)[rows, corners]] = True
    if not job.creep:
        chosen[np.arange(len(stresses)), stresses.min(axis=2).argmin(axis=1)] = True
    return chosen


def _solved(sections: Reinforced, jobs: list[_Job], is_cracked: Flags) -> Iterator[_States]:
    """In one batch, which is far quicker than several."""
    if not jobs:
        return
    chosen = [np.nonzero(_likely(job, is_cracked)) for job in jobs]
    forces = [job.forces[at] for job, at in zip(jobs, chosen, strict=True)]
    cuts, counts = np.concatenate([rows for rows, _ in chosen]), [len(each) for each in forces]
    creep = np.repeat([job.creep for job in jobs], counts)
    planes = cracked_planes(sections.at(cuts), np.concatenate(forces), creep, is_cracked[cuts])
    for (rows, sets), own, solved in zip(
        chosen, forces, np.split(planes, np.cumsum(counts)[:-1]), strict=True
    ):
        yield _States(rows, sets, own, sections.at(rows), is_cracked[rows], solved)


def _axis_steps(states: _States, planes: Floats, at: int) -> list[Step]:
    """The bars in tension, and the neutral axis if it cuts the section."""
    section, plane = states.sections.at(np.array([at])), planes[at, None]
    strains, steel = corner_strains(section.edges, plane[:, None]), section.steel
    is_pulled = steel.strains(plane)[0] > 0
    note = f"{steel_text(steel, is_pulled)} in tension, as far as they are developed"
    steps = [Step("A_s", float(steel.areas[0, is_pulled].sum()), "mm²", note=note)] if is_pulled.any() else []
    if strains.min() < 0 < strains.max():
        steps.append(Step("x", float(-strains.min() / slopes_of(plane)[1][0]), "mm", note="in compression"))
    return steps
