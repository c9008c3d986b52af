"""Bending with axial force of concrete bars at failure, slender or not: EN 1992-1-1 6.1 and 5.8."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ifcbridge.codes.en1992_concrete import minimum_eccentricity
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.bending_shift import Shifted
from ifcbridge.design.concrete.section import Rated, section_steps, steel_text
from ifcbridge.design.concrete.section_cuts import Cuts
from ifcbridge.design.concrete.slender import Bowing, Strut
from ifcbridge.design.findings import Check
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.sections.reinforced import Reinforced
from ifcbridge.sections.reinforced_failure import concrete_at_failure, steel_stresses
from ifcbridge.sections.reinforced_ultimate import Failure, Solved, Ultimate
from ifcbridge.units import MPA

BENDING = Check("Bending and axial force", "EN 1992-1-1 6.1")
SLENDER = Check("Slender member", "EN 1992-1-1 5.8.8")
TRIFLE = 0.02 * MPA  # forces that stress the gross section less need no steel, as at a free end
_ANCHORED = "Its bars are taken as anchored beyond an end whose fixing the model does not show as concrete."


@dataclass(frozen=True, eq=False)
class _Loaded:
    """Some cuts with their steel. Each set has several variants, as (cuts, sets, variants, 3) forces."""

    rows: Ints
    sections: Reinforced  # at their design strengths
    forces: Floats
    bowing: Bowing | None


class Bending:
    """Of one bar in one situation. What does not depend on the steel is worked out once."""

    def __init__(
        self, design: ConcreteBasis, bar: ConcreteBar, cuts: Cuts, strut: Strut, own: Shifted
    ) -> None:
        self._design, self._bar, self._cuts, self._strut = design, bar, cuts, strut
        self.shifted, self._situation = own, own.situation
        self._pushes = strut.pushes(self.shifted.forces)
        self._is_first_order = ~bar.forces[own.situation].second_order
        self._least = minimum_eccentricity(h=cuts.sizes)
        self._areas = np.array([section.area for section in cuts.sections])

    @cached_property
    def _creep(self) -> Floats:
        return self._strut.creep_ratios(self.shifted.forces)

    def decide(self, sections: Reinforced, rows: Ints) -> Floats:
        """The utilisation of each of some cuts, which have these sections: just exact enough to judge it."""
        loaded = self._loaded(sections, rows)
        return Ultimate(loaded.sections).deciding(loaded.forces.reshape(len(rows), -1, 3))

    def rate(self, sections: Reinforced, rows: Ints) -> Iterator[Rated]:
        """Likewise by set. The worst of each element is exact."""
        loaded = self._loaded(sections, rows)
        shape, flat = loaded.forces.shape[:3], loaded.forces.reshape(len(rows), -1, 3)
        is_slender = loaded.bowing.deflections.any(axis=2) if loaded.bowing else np.zeros(shape[:2], bool)
        groups = 2 * self._bar.members[self._cuts.rows[rows], None] + is_slender
        ultimate = Ultimate(loaded.sections)
        found = ultimate.utilisations(flat, groups.repeat(shape[2], axis=1)).reshape(shape)
        forces = self._bar.forces[self._situation].at(self._cuts.rows[rows])
        working = partial(self._working, loaded, ultimate.solved, found.argmax(axis=2))
        remark = _ANCHORED if any(self._cuts.anchored) else ""
        if is_slender.any():
            self._strut.remark()
        for check, applies in ((BENDING, ~is_slender), (SLENDER, is_slender)):
            yield Rated(check, forces, found.max(axis=2) * applies, working, remark)

    def _loaded(self, sections: Reinforced, rows: Ints) -> _Loaded:
        design, own, pushes = self._design, self.shifted, self._pushes[rows]
        factor = design.f_cd(1.0, self._situation)
        sections = sections.factored(factor, 1 / design.gamma_s(self._situation))
        moments, signs, bowing = own.moments[:, rows], np.array([own.signs[rows], -own.signs[rows]]), None
        if pushes.any():
            f_cd = factor * self._bar.f_ck
            bowing = self._strut.bowing(rows, sections.steel, f_cd, pushes, self._creep, self._is_first_order)
            leaning = self._strut.imperfections[rows, None] * self._is_first_order[:, None]
            variants = []
            # The imperfection, and the least eccentricity, act about one axis at a time: 5.8.9(2).
            for axis in np.eye(2):
                sizes = signs * moments + pushes[..., None] * (bowing.deflections + leaning * axis)
                least = pushes[..., None] * self._least[rows, None] * axis
                variants.append(signs * np.where(sizes >= 0, np.maximum(sizes, least), sizes))
            moments = np.concatenate(variants)
        axial = np.broadcast_to(
            (own.forces[rows, :, 0] + own.pulls[rows])[..., None], (*moments.shape[:3], 1)
        )
        forces = np.moveaxis(np.concatenate([axial, moments], axis=3), 0, 2)
        levers = np.column_stack([np.ones(len(rows)), 6 / self._cuts.sizes[rows]]) / self._areas[rows, None]
        is_real = np.vecdot(np.abs(forces), levers[:, None, None]) > TRIFLE
        return _Loaded(rows, sections, forces * is_real[..., None], bowing)

    def _working(self, loaded: _Loaded, solved: Solved, variants: Ints, row: int, force_set: int) -> Working:
        variant, sections = int(variants[row, force_set]), loaded.sections.at(np.array([row]))
        forces = loaded.forces[row, force_set, variant]
        failure = solved.failure(row, forces)
        axes = (0,) if sections.is_held[0] else (0, 1)
        steps = [
            *section_steps(self._bar, self._cuts, int(loaded.rows[row])),
            Step("f_cd", sections.concrete_factor * self._bar.f_ck, "MPa", "α_cc f_ck / γ_c"),
            *(
                Step("f_cd,slab", sections.concrete_factor * grade.strength, "MPa")
                for _, grade in sections.shapes[sections.shape_of[0]].parts[1:]
            ),
            *self._demand_steps(loaded, (row, force_set, variant), axes),
            *_failure_steps(sections, failure),
        ]
        names = ["N", *(f"M_{'yz'[axis]}" for axis in axes)]
        units, (resistance,), (centre,) = ("kN", "kNm", "kNm"), failure.resistances, failure.centres
        note = "at failure, in the ratios of the design forces"
        steps += [
            Step(f"{name},Rd".replace("N,", "N_"), float(resistance[k]), units[k], note=note)
            for k, name in enumerate(names)
        ]
        # Any of the three gives the same ratio, so the one that strains it most stands for them.
        sizes = np.abs(forces - centre) * [1, *(2 / self._cuts.sizes[loaded.rows[row]])]
        k = int(sizes[: len(names)].argmax())
        demand, limit = (f"{names[k]}{',' if k else '_'}{end}" for end in ("Ed", "Rd"))
        if centre[k]:
            steps.append(Step("M_0", float(centre[k]), "kNm", note="that it needs to carry its prestress"))
            demand, limit = f"{demand} − M_0", f"{limit} − M_0"
        size = abs(float(forces[k] - centre[k]))
        reached = size / max(float(failure.utilisations[0]), 1e-12)
        return Working(f"|{demand}| ≤ |{limit}|", tuple(steps), size, reached, units[k])

    def _demand_steps(self, loaded: _Loaded, at: tuple[int, int, int], axes: tuple[int, ...]) -> list[Step]:
        row, force_set, variant = at
        own, cut, forces = self.shifted, loaded.rows[row], loaded.forces[at]
        first, pull, is_pushed = (
            own.forces[cut, force_set],
            own.pulls[cut, force_set],
            self._pushes[cut, force_set],
        )
        steps = [Step("N", float(first[0]), "kN", note="tension is positive")] if pull else []
        steps += [Step("N_T", float(pull), "kN", "T_Ed u_k cot θ / (2 A_k)", "(6.28)")] if pull else []
        steps.append(Step("N_Ed", float(forces[0]), "kN", "N + N_T" if pull else "", "tension is positive"))
        lengths = self._strut.lengths[cut] * (is_pushed > 0) * self._is_first_order[force_set]
        steps += [Step(f"l_0,{'yz'[axis]}", float(lengths[axis]), "m") for axis in axes if lengths[axis]]
        steps += loaded.bowing.steps(row, force_set) if loaded.bowing else []
        for axis in axes:
            name, moment = "yz"[axis], float(first[1 + axis])
            steps.append(Step(f"M_{name}", moment, "kNm", note="of the analysis"))
            formula, bows = f"M_{name}", []
            if gain := float(own.moments[variant % 2, cut, force_set, axis]) - moment:
                note = (
                    f"of the shift a_l = {own.shifts[cut, force_set, axis]:.2f} m, at most V_Ed a_l; 9.2.1.3"
                )
                steps.append(Step(f"ΔM_{name}", gain, "kNm", note=note))
                formula += f" + ΔM_{name}"
            if lengths[axis] and variant // 2 == axis:
                note = f"θ_i = 1/{1 / self._strut.theta:.0f}; 5.2"
                steps.append(
                    Step(
                        "e_i", float(self._strut.imperfections[cut, axis]), "mm", f"θ_i l_0,{name} / 2", note
                    )
                )
                bows.append("e_i")
            if loaded.bowing and loaded.bowing.deflections[row, force_set, axis]:
                bows.append(f"e_2,{name}")
            formula += f" ± |N_Ed| ({' + '.join(bows)})" if bows else ""
            note = f"at least N_Ed × {self._least[cut, axis] * 1e3:.0f} mm; 6.1(4)"
            has_least = is_pushed and variant // 2 == axis
            steps.append(
                Step(f"M_{name},Ed", float(forces[1 + axis]), "kNm", formula, note if has_least else "")
            )
        return steps


def _failure_steps(section: Reinforced, failure: Failure) -> list[Step]:
    """The state of one section at failure, so that its equilibrium can be checked by hand."""
    steel, angle = section.steel, float(failure.angles[0])
    planes, (concrete,) = concrete_at_failure(section.edges, failure.angles, failure.depths)
    concrete = concrete * section.concrete_factor
    way = np.array([np.cos(angle), np.sin(angle)])
    top, slope = (section.edges.starts[0] @ way).max(), float(np.hypot(*planes[0, 1:]))
    squeeze = slope * top - planes[0, 0]
    steps = [
        Step("ε_c", float(squeeze), "%", note="of the most compressed fibre, from which depths are taken")
    ]
    if failure.depths[0] <= 1:
        tilt = (np.degrees(angle) + 180) % 180 - 90
        steps.append(
            Step("x", float(squeeze / slope), "mm", note=f"the neutral axis is at {tilt:z.0f}° to y")
        )
    depth = top + concrete[:0:-1] @ way / min(concrete[0], -1e-9)
    steps.append(
        Step("F_c", float(concrete[0]), "kN", note=f"parabola and rectangle; {depth * 1e3:.0f} mm deep")
    )
    pulls = (steel_stresses(steel, steel.strains(planes)) * steel.areas)[0]
    depths = top - steel.y[0] * way[0] - steel.z[0] * way[1]
    for name, chosen in (("s", pulls > 0), ("s2", pulls < 0)):
        if chosen.any():
            total, strongest = float(pulls[chosen].sum()), steel.strengths[0, chosen].max() / MPA
            area, text = float(steel.areas[0, chosen].sum()), steel_text(steel, chosen)
            depth = pulls[chosen] @ depths[chosen] / total
            steps.append(Step(f"A_{name}", area, "mm²", note=f"{text}, as far as they are developed"))
            note = f"{depth * 1e3:.0f} mm deep; at up to {strongest:.0f} MPa"
            steps.append(Step(f"F_{name}", total, "kN", note=note))
    return steps
