"""Shear in the joint between a beam and the slab that is cast on it: EN 1992-1-1 6.2.5."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.codes import en1992_shear as shear
from ifcbridge.design.concrete.basis import left_out, worst
from ifcbridge.design.concrete.links import Legs
from ifcbridge.design.concrete.shear_sections import ShearSections
from ifcbridge.design.concrete.truss import TINY, Truss
from ifcbridge.design.concrete.webs import widths_at
from ifcbridge.design.findings import Check, Finding
from ifcbridge.geometry.arrays import Flags, Floats
from ifcbridge.model.verdicts import Step, Working

INTERFACE = Check("Interface shear", "EN 1992-1-1 6.2.5")
UNDER_JOINT, OVER_JOINT = 0.06, 0.04  # m: a leg must pass both levels
TOP_FACE = 0.03  # m: under the highest corner, where a sloping or chamfered top has its width
_ROUGH = "The tops of concrete beams are left rough for the slab that is cast on them (EN 1992-1-1 6.2.5(2))."
_BESIDE = "The slab meets its side, not its top, and the bars that join them there are not checked."


@dataclass(frozen=True, eq=False)
class Joint:
    """Arrays are by place, and then by set. All the force of the chord passes through it, so β is 1."""

    sections: ShearSections

    @cached_property
    def is_cast_apart(self) -> bool:
        """A rib that is one element with its slab has no joint."""
        design, bar = self.sections.design, self.sections.bar
        slabs = [each for each in design.joined(bar) if each.kind == "slab"]
        return bar.slab is not None and not any(set(bar.elements) & set(each.elements) for each in slabs)

    @cached_property
    def applies(self) -> Flags:
        own = self.sections
        if not (own.bar.slab and self.is_cast_apart):
            return np.zeros(len(own.bar.points), bool)
        return own.with_slab & (own.webs.outer[:, 1, 1] < own.bar.slab.level)

    @cached_property
    def surface(self) -> str:
        design = self.sections.design
        if design.project.concrete.interface is None:
            design.basis.assume(_ROUGH, "concrete.interface", *self.sections.bar.elements)
        return design.project.concrete.interface or "rough"

    @cached_property
    def f_ck(self) -> float:
        bar = self.sections.bar
        return min(bar.f_ck, (bar.slab and bar.slab.concrete.strength) or bar.f_ck)

    @cached_property
    def widths(self) -> Floats:
        sections = self.sections.webs.sections
        tops = {
            each: widths_at(each.outline, 1, np.array(each.outline.bounds[3] - TOP_FACE))
            for each in set(sections)
        }
        return np.array([tops[each] for each in sections])[:, None] + TINY

    @cached_property
    def planes(self) -> list[Legs]:
        cage, slab, outer = self.sections.cage, self.sections.bar.slab, self.sections.webs.outer
        assert cage and slab
        soffit = np.where(slab.acts, slab.level - slab.thickness / 2, outer[:, 1, 1])
        levels = np.minimum(soffit, outer[:, 1, 1]) - UNDER_JOINT, soffit + OVER_JOINT
        return [cage.crossing(1, level, outer[:, :, 0]) for level in levels]

    @cached_property
    def legs(self) -> Floats:
        assert self.sections.cage
        return self.sections.cage.per_metre(self.planes, self.sections.levers[:, 1])[:, None]

    def stresses(self, truss: Truss) -> Floats:
        return truss.V[..., 1] / (truss.z[..., 1] * self.widths) * self.applies[:, None]

    def limit(self, situation: str) -> float:
        f_cd = self.sections.design.f_cd(self.f_ck, situation)
        return float(shear.interface_limit(nu=shear.strength_reduction(f_ck=self.f_ck), f_cd=f_cd))

    def resistances(self, truss: Truss, legs: Floats | float) -> Floats:
        """Before the upper limit."""
        c, mu = shear.JOINTS[self.surface]
        f_ctd = self.sections.design.f_ctd(self.f_ck, truss.forces.situation)
        return shear.interface_resistance(c=c, mu=mu, f_ctd=f_ctd, rho=legs / self.widths, f_yd=truss.f_yd)

    def needs(self, truss: Truss) -> Floats:
        """A_s / s by place, up to what the joint can use."""
        if not self.applies.any():
            return np.zeros(len(self.applies))
        bare = self.resistances(truss, 0.0)
        wanted = np.minimum(self.stresses(truss), self.limit(truss.forces.situation))
        return np.asarray(((wanted - bare) / (self.resistances(truss, 1.0) - bare)).max(axis=1).clip(0))

    def findings(self, truss: Truss) -> list[Finding]:
        bar, situation = self.sections.bar, truss.forces.situation
        if not self.applies.any():
            return left_out(bar, INTERFACE, _BESIDE) if self.is_cast_apart else []
        resistances = np.minimum(self.resistances(truss, self.legs), self.limit(situation))

        def working(row: int, which: int) -> Working:
            again, (c, mu) = Truss(self.sections, truss_forces), shear.JOINTS[self.surface]
            v_Edi, v_Rdi = float(self.stresses(again)[row, which]), float(resistances[row, 0])
            steps = (
                Step("V_Ed", again.V[row, which, 1], "kN"),
                Step("z", again.z[row, which, 1], "mm", "0.9 d", "with the slab"),
                Step("b_i", self.widths[row, 0], "mm", note="the top of the beam"),
                Step("v_Edi", v_Edi, "MPa", "V_Ed / (z b_i)", "(6.24), with β = 1"),
                Step("c", c, note=f"{self.surface} joint"),
                Step("μ", mu),
                Step(
                    "f_ctd",
                    self.sections.design.f_ctd(self.f_ck, situation),
                    "MPa",
                    note="the weaker concrete",
                ),
                Step("A_s/s", self.legs[row, 0], "mm²/m", note=self.planes[1].near(bar.stations[row])),
                Step("f_yd", again.f_yd, "MPa"),
                Step("v_max", self.limit(situation), "MPa", "0.5 ν f_cd"),
                Step("v_Rdi", v_Rdi, "MPa", "min(c f_ctd + μ f_yd A_s / (s b_i), v_max)", "(6.25)"),
            )
            return Working("v_Edi ≤ v_Rdi", steps, v_Edi, v_Rdi, "MPa")

        truss_forces = truss.forces
        return worst(bar, INTERFACE, self.stresses(truss) / resistances, working, truss_forces)
