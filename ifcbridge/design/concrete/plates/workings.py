"""The steps of the checks of a plate, at the one section that governs."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.plates.rules import Least, greatest_steel
from ifcbridge.design.concrete.plates.sections import Sections
from ifcbridge.design.concrete.plates.service import LASTING_RATIO, Cracked, Service, Strips
from ifcbridge.design.concrete.plates.steel import Steel
from ifcbridge.design.concrete.plates.ultimate import FLANGE, Sandwich, buckling_length, sandwich_of, shear_of
from ifcbridge.design.slab_bars import SlabBars
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcretePlate
from ifcbridge.model.records import Notice
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.units import MM

PARTS = "x", "y", "xy"


def face_names(sections: Sections) -> tuple[str, str]:
    if sections.plate.kind == "slab":
        return "bottom face", "top face"
    normal = sections.sheet.chart.axes[2]
    axis = int(np.abs(normal).argmax())
    low, high = (f"face towards {'−+'[int(side * normal[axis] > 0)]}{'XYZ'[axis]}" for side in (-1, 1))
    return low, high


def _place(sections: Sections, row: int) -> list[Step]:
    along = sections.sheet.chart.rates(np.append(sections.at[row], 0), 0)
    axes = f"x is along the bars at {np.degrees(np.arctan2(along[1], along[0])) % 180:.0f}° to the model's X"
    where = "the face of a joint" if sections.at_face[row] else "a shell's centre"
    return [
        Step("h", float(sections.thickness[row]), "mm", note=f"at {where}; {axes}"),
        Step("b", float(sections.widths[row]), "m", note="over which forces and bars are averaged"),
    ]


@dataclass(frozen=True, eq=False)
class OfLayers:
    design: ConcreteBasis
    sections: Sections
    steel: Steel
    situation: str
    struts: Floats

    def bars(self, row: int, which: int) -> Working:
        layers = self._sandwich(row)
        at = 0, which, int(layers.bars[0, which].argmax())
        formulas = "Σ a_s f_yd cos²α", "Σ a_s f_yd sin²α", "Σ a_s f_yd sin α cos α"
        steps = self._steps(layers, row, at)
        steps.append(
            Step(
                "f_yd",
                float(self.steel.strength[row, at[2]].min()) / self.design.gamma_s(self.situation),
                "MPa",
            )
        )
        steps += [
            Step(f"t_{p}", float(t), "kN/m", f)
            for p, t, f in zip(PARTS, layers.capacity[0, 0, at[2]], formulas, strict=True)
        ]
        share = float(layers.bars[at])
        steps.append(
            Step(
                "λ",
                share,
                "",
                "(λ t_x − n_x,l)(λ t_y − n_y,l) = (λ t_xy − n_xy,l)²",
                "the share of the bars' strength that is needed",
            )
        )
        return Working("λ ≤ 1", tuple(steps), share, 1.0)

    def crushing(self, row: int, which: int) -> Working:
        layers = self._sandwich(row)
        at = 0, which, int(layers.crushing[0, which].argmax())
        force, strength, relief = (
            float(each[at]) for each in (layers.concrete, layers.strength, layers.relief)
        )
        steps = (
            *self._steps(layers, row, at),
            Step("n_c", force, "kN/m", note="in the layer's concrete: annex F"),
            Step("f_cd", self.design.f_cd(self.sections.plate.f_ck, self.situation), "MPa"),
            Step("λ", float(layers.bars[at]), note="the share of their strength that the layer's bars need"),
            Step(
                "σ_cd,max", strength, "MPa", "f_cd (0.85 − λ (0.85 − ν))", "f_cd if the layer is not cracked"
            ),
            Step(
                "t_max", float(layers.deepest[at]), "mm", note="h / 2, or what lets the bars opposite strain"
            ),
            Step("n_s", relief, "kN/m", note="of its bars in compression"),
        )
        resistance = strength * float(layers.deepest[at]) + relief
        return Working("n_c ≤ σ_cd,max t_max + n_s", steps, force, resistance, "kN/m")

    def _sandwich(self, row: int) -> Sandwich:
        rows = np.array([row])
        return sandwich_of(
            self.design, self.sections, self.steel.at(rows), self.situation, rows, self.struts[rows]
        )

    def _steps(self, layers: Sandwich, row: int, at: tuple[int, int, int]) -> list[Step]:
        (_, which, face), names = at, face_names(self.sections)
        steps, forces, arms = _place(self.sections, row), layers.forces[0, which], layers.arms[0, which]
        if l_0 := buckling_length(self.design, self.sections):
            steps.append(Step("l_0", l_0, "m", note="as an upright strip"))
            steps.append(
                Step(
                    "e",
                    float(layers.eccentricity[0, which]),
                    "mm",
                    "e_i + e_2",
                    "5.2 and 5.8.8; m_y includes n_y e",
                )
            )
        for way in np.flatnonzero(self.sections.in_flange[row]).tolist():
            whole = float(self.sections.forces[self.situation].values[row, which, way])
            if whole < -FLANGE * self.design.f_cd(self.sections.plate.f_ck, self.situation) * steps[0].value:
                note = f"as a flange, which the girder is checked for; {FLANGE:g} f_cd h of it counts here"
                steps.append(Step(f"n_{PARTS[way]},f", whole, "kN/m", note=note))
        if cot := float(self.struts[row, which]):
            steps.append(Step("cot θ", cot, note="links carry the shear, and the forces n include its pull"))
        for part, name in enumerate(PARTS):
            steps += [
                Step(f"n_{name}", float(forces[part]), "kN/m"),
                Step(f"m_{name}", float(forces[3 + part]), "kNm/m"),
                Step(f"z_{name}", float(arms[:, part].sum()), "mm", note="between the layers' forces"),
                Step(
                    f"y_{name}",
                    float(arms[1 - face, part]),
                    "mm",
                    note="from the mid-plane to the other layer's",
                ),
                Step(
                    f"n_{name},l",
                    float(layers.layers[at][part]),
                    "kN/m",
                    f"(n_{name} y_{name} {'+−'[face]} m_{name}) / z_{name}",
                    names[face],
                ),
            ]
        return steps + self.steel.steps(row, face, names)


def of_shear(
    design: ConcreteBasis,
    sections: Sections,
    steel: Steel,
    situation: str,
    links: Floats,
    row: int,
    which: int,
) -> Working:
    rows, at = np.array([row]), (0, which)
    shear = shear_of(design, sections, steel.at(rows), situation, rows)
    v, resistance = float(shear.v[at]), float(shear.concrete[at])
    steps = [
        *_place(sections, row),
        *(
            Step(f"v_{p}", float(each), "kN/m")
            for p, each in zip("xy", sections.forces[situation].values[row, which, 6:], strict=True)
        ),
        Step("v_Ed", v, "kN/m", "√(v_x² + v_y²)", f"at φ = {np.degrees(shear.angle[at]) % 180:.0f}° to x"),
        *steel.steps(row, int(shear.face[at]), face_names(sections)),
        Step("d", float(shear.d[at]), "mm"),
        Step("ρ_l", float(shear.rho[at]), "%", "(a_sx cos²φ + a_sy sin²φ) / d"),
        Step("σ_cp", float(shear.sigma_cp[at]), "MPa", note="along φ; positive in compression"),
        Step("v_Rd,c", resistance, "kN/m", "(max(C_Rd,c k (100 ρ_l f_ck)^⅓, v_min) + k_1 σ_cp) d", "(6.2)"),
    ]
    if not shear.exceeds[at] or (with_links := float(shear.with_links(links[rows])[at])) <= resistance:
        if shear.exceeds[at] and steel.links[row] and not links[row]:
            steps.append(
                Step("n_w", float(steel.link_count[row]), "1/m²", note="links that do not count, by 9.3.2")
            )
        return Working("v_Ed ≤ v_Rd,c", tuple(steps), v, resistance, "kN/m")
    steps += [
        Step("n_w", float(steel.link_count[row]), "1/m²", note="legs of links"),
        Step("a_sw f_ywd", float(links[row]) / design.gamma_s(situation), "kN/m²"),
        Step("cot θ", float(shear.cot_theta[at])),
        Step("v_Rd,s", float(shear.lever[at] * links[row]), "kN/m", "a_sw f_ywd 0.9 d cot θ", "(6.8)"),
        Step("v_Rd,max", float(shear.struts[at]), "kN/m", "0.9 d ν f_cd / (cot θ + tan θ)", "(6.9)"),
    ]
    return Working("v_Ed ≤ min(v_Rd,s, v_Rd,max)", tuple(steps), v, with_links, "kN/m")


@dataclass(frozen=True, eq=False)
class OfStrips:
    service: Service
    steel: Steel

    def bars(self, row: int, face: int, strip: int) -> Working:
        rows, at = np.array([row]), (0, face, strip)
        section, sizes = self.service.bars(self.steel.at(rows), rows)
        stress = float(section.bars[at])
        steps = self._steps(self.service.rare, section, row, at, LASTING_RATIO)
        steps += [
            self._stress(section, at),
            Step("σ_s", stress, "MPa", "σ_θ cos²α", "in the bars nearest to θ"),
        ]
        return Working("σ_s ≤ k_3 f_yk", tuple(steps), stress, stress / float(sizes[at]), "MPa")

    def concrete(self, row: int, face: int, strip: int) -> Working:
        service, rows, at = self.service, np.array([row]), (0, face, strip)
        section, stresses = service.concrete(self.steel.at(rows), rows)
        steps, formula = self._steps(service.squeezed, section, row, at, service.ratio), ""
        if not service.is_cracked[row, face, strip]:
            steps, formula = steps[:5], "6 m_θ / h² − n_θ / h"
        steps.append(Step("σ_c", float(stresses[at]), "MPa", formula, face_names(service.sections)[1 - face]))
        limit = service.values.concrete_characteristic * service.sections.plate.f_ck
        return Working("σ_c ≤ k_1 f_ck", tuple(steps), float(stresses[at]), limit, "MPa")

    def cracks(self, row: int, face: int, strip: int) -> Working:
        service, rows, at = self.service, np.array([row]), (0, face, strip)
        cracks = service.cracks(self.steel.at(rows), rows)
        steps = (
            *self._steps(service.lasting, cracks.section, row, at, LASTING_RATIO),
            self._stress(cracks.section, at),
            Step("f_ct,eff", service.f_ct, "MPa"),
            Step("ρ_p,eff", float(cracks.rho[at]), "%", "Σ a_s cos²α / h_c,ef"),
            Step("ε_sm − ε_cm", float(cracks.strain[at]), "10⁻⁶", note="(7.9), with k_t = 0.4"),
            Step("s_r,max", float(cracks.spacing[at]), "mm", note="(7.11) or (7.14) each way, and (7.15)"),
            Step("w_k", float(cracks.width[at]), "mm", "s_r,max (ε_sm − ε_cm)"),
        )
        limit = service.sections.plate.durability.crack_width
        return Working("w_k ≤ w_max", steps, float(cracks.width[at]), limit, "mm")

    def whole(self, row: int, face: int, strip: int) -> Working:
        service = self.service
        stress = min(float(service.rare.stress[row, face, strip]), service.f_ct)
        note = f"{face_names(service.sections)[face]}, uncracked; any crack closes under lasting loads"
        steps = *_place(service.sections, row), Step("σ_ct", stress, "MPa", "n / h + 6 m / h²", note)
        return Working("σ_ct ≤ f_ctm", steps, stress, service.f_ct, "MPa")

    def _steps(
        self, strips: Strips, section: Cracked, row: int, at: tuple[int, int, int], ratio: float
    ) -> list[Step]:
        own, names = (row, *at[1:]), face_names(self.service.sections)
        steps = [
            *_place(self.service.sections, row),
            Step("θ", float(np.degrees(strips.angle[own])), note="degrees from x to the strip"),
            Step("n_θ", float(strips.n[own]), "kN/m", note="with restraint only until the face cracks"),
            Step("m_θ", float(strips.m[own]), "kNm/m", note=f"positive when it stretches the {names[at[1]]}"),
            *self.steel.steps(row, at[1], names),
            Step("a_θ", float(section.area[at]), "mm²/m", "Σ a_s cos⁴α", "α is from the bars to the strip"),
            Step("d", float(section.d[at]), "mm"),
            Step(
                "x",
                float(section.x[at]),
                "mm",
                note=f"cracked, with the bars of both faces and E_s / E_c = {ratio:.1f}",
            ),
        ]
        if released := float(strips.released[own]):
            steps.append(
                Step("ε_r", released / self.service.modulus, "10⁻⁶", note="the rest of the restraint")
            )
        return steps

    @staticmethod
    def _stress(section: Cracked, at: tuple[int, int, int]) -> Step:
        return Step(
            "σ_θ", float(section.stress[at]), "MPa", note="E_s times the strain at the bars, with any ε_r"
        )


@dataclass(frozen=True, eq=False)
class OfRules:
    sections: Sections
    steel: Steel

    def least(self, least: Least, row: int, which: int) -> Working:
        at = row, *divmod(which, 2)
        steps = [
            Step("a_s,min", float(a[at]), "mm²/m", note=rule) for rule, a in least.by_rule.items() if a[at]
        ]
        return self._working("a_s,min ≤ a_s", at, steps, least.area[at], self.steel.present[at], "mm²/m")

    def greatest(self, ratio: float, row: int, way: int) -> Working:
        faces = "Σ" if self.sections.plate.kind == "wall" else "max"
        steps = [self.steel.steps(row, face, face_names(self.sections))[way] for face in (0, 1)]
        area, limit = (
            float(greatest_steel(self.sections, self.steel)[row, way]),
            ratio * float(self.sections.thickness[row]),
        )
        return Working(
            f"{faces} a_s ≤ {ratio:g} h, with lapped bars once",
            (*_place(self.sections, row), *steps),
            area,
            limit,
            "mm²/m",
        )

    def spacing(self, widest: Floats, closest: Floats, pitch: Floats, row: int, which: int) -> Working:
        at = row, *divmod(which, 2)
        if closest[at] / pitch[at] > self.steel.spacing[at] / widest[at]:
            return self._working("φ + least gap ≤ s", at, [], closest[at], pitch[at], "mm")
        return self._working(
            "s ≤ s_max, with 3 % for counting", at, [], self.steel.spacing[at], widest[at], "mm"
        )

    def composite(self, taken: dict[int, SlabBars], share: float, row: int, way: int) -> Working:
        bars, area = taken[way], float(self.steel.present[row, :, way].sum())
        note = f"Ø{bars.diameter / MM:g} at {bars.spacing / MM:g} mm in each face: {bars.setting}"
        steps = (
            *_place(self.sections, row),
            Step("a_taken", bars.area, "mm²/m", note=note),
            Step("a_s", area, "mm²/m", note=f"placed along {'xy'[way]}, in both faces"),
        )
        return Working(f"{share:g} a_taken ≤ a_s", steps, share * bars.area, area, "mm²/m")

    def _working(
        self, formula: str, at: tuple[int, ...], steps: list[Step], demand: float, limit: float, unit: str
    ) -> Working:
        bars = self.steel.steps(at[0], at[1], face_names(self.sections))[at[2]]
        return Working(
            formula, (*_place(self.sections, at[0]), bars, *steps), float(demand), float(limit), unit
        )


def fewer_bars(plate: ConcretePlate) -> Notice:
    text = (
        "The slab has fewer bars than the analysis and the checks of its steel girders took, so their "
        "verdicts do not hold. State its bars in composite.bars_along and composite.bars_across."
    )
    return Notice(text, plate.elements)
