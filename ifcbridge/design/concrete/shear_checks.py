"""Shear, torsion and the joint with the slab, on the links as they are placed."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ifcbridge.codes import en1992_shear as shear
from ifcbridge.design.concrete.basis import left_out, worst
from ifcbridge.design.concrete.interface import INTERFACE, Joint
from ifcbridge.design.concrete.shear_sections import ShearSections
from ifcbridge.design.concrete.truss import MOMENTS, SHEARS, Truss
from ifcbridge.design.findings import Check, Finding
from ifcbridge.design.verdicts import HOPELESS
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteBar, Forces
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.units import MPA

SHEAR = Check("Shear", "EN 1992-1-1 6.2")
TORSION = Check("Torsion with shear", "EN 1992-1-1 6.3.2")
FLANGES = Check("Flanges", "EN 1992-1-1 6.2.4")
WIDE = 2.0  # m: of flange beside the webs, which makes a deck of a beam
_AS_A_BAR = (
    "It is analysed as a bar, so its wide flanges are checked neither for bending across it nor for shear "
    "along the webs."
)
WAYS = "yz"
SLIGHT = 0.02  # of the resistance: a shear that is not worth its lines


def unchecked(bar: ConcreteBar, reason: str) -> list[Finding]:
    return left_out(bar, SHEAR, reason) + (left_out(bar, INTERFACE, reason) if bar.slab else [])


def shear_findings(sections: ShearSections, trusses: list[Truss]) -> Iterator[Finding]:
    bar, joint = sections.bar, Joint(sections)
    if bar.kind == "beam" and (sections.webs.sizes[:, 0] - sections.webs.widths[:, 1]).max() > WIDE:
        yield from left_out(bar, FLANGES, _AS_A_BAR)
    for truss in trusses:
        forces, is_twisted = truss.forces, truss.T > 0
        plain = Truss(sections, forces, with_torsion=False) if is_twisted.any() else truss
        yield from worst(bar, SHEAR, _utilisations(plain), partial(_working, sections, forces, False), forces)
        if is_twisted.any():
            working = partial(_working, sections, forces, True)
            yield from worst(bar, TORSION, _utilisations(truss) * is_twisted, working, forces)
        yield from joint.findings(truss)


def _utilisations(truss: Truss) -> Floats:
    return np.minimum(truss.unreinforced, truss.reinforced) if _counts_links(truss) else truss.unreinforced


def _counts_links(truss: Truss) -> bool:
    """Walls are slow to measure, so they are left alone where the concrete carries the torsion."""
    return bool(truss.needs_links.any() or not truss.T.any())


def _working(sections: ShearSections, forces: Forces, with_torsion: bool, row: int, which: int) -> Working:
    truss, at = Truss(sections, forces, with_torsion), (row, which)
    ways = [
        way for way in (0, 1) if truss.V[at][way] >= SLIGHT * min(truss.V_Rd_c[at][way], truss.V[at].max())
    ]
    steps = [
        Step("f_ck", sections.bar.f_ck, "MPa"),
        Step("f_cd", truss.f_cd, "MPa"),
        Step("σ_cp", truss.sigma_cp[at], "MPa", "(P - N_Ed) / A_c" if sections.prestress else "-N_Ed / A_c"),
    ]
    if with_torsion:
        steps += _tube_steps(truss, at)
    if truss.unreinforced[at] <= _utilisations(truss)[at]:
        return _without_links(truss, at, ways, steps)
    return _with_links(truss, at, ways, steps)


def _tube_steps(truss: Truss, at: tuple[int, int]) -> list[Step]:
    webs, row = truss.sections.webs, at[0]
    return [
        Step("T_Ed", truss.T[at], "kNm"),
        Step("t_ef", webs.walls[row].min(), "mm", note="the thinnest wall of the equivalent tube"),
        Step("A_k", webs.A_k[row], "m²", note="within the middle of its walls"),
    ]


def _web_steps(truss: Truss, at: tuple[int, int], way: int) -> list[Step]:
    own, name, values = truss.sections, WAYS[way], truss.forces.values[at]
    note = "the resultant, on a round section" if own.webs.is_round[at[0]] else ""
    if not note and not np.isclose(truss.V[at][way], abs(values[SHEARS[way]]), rtol=1e-3):
        note = f"{abs(values[SHEARS[way]]) / 1e3:,.0f} kN before the share of sloping chords and strands"
    side = "-" if values[MOMENTS[way]] >= 0 else "+"
    return [
        Step(f"V_Ed,{name}", truss.V[at][way], "kN", note=note),
        Step(f"b_w,{name}", truss.b_w[at[0], 0, way], "mm", note="the least width between the chords"),
        Step(f"d_{name}", truss.d[at][way], "mm", note=f"to the steel on the {side}{name} side"),
    ]


def _without_links(truss: Truss, at: tuple[int, int], ways: list[int], steps: list[Step]) -> Working:
    own = truss.sections
    values, gamma_c = own.design.values, own.design.gamma_c(truss.forces.situation)
    steps += [Step("C_Rd,c", values.shear_factor / gamma_c), Step("k_1", values.shear_axial_factor)]
    for way in ways:
        name, d = WAYS[way], truss.d[at][way]
        v_min = shear.least_shear_stress(f_ck=own.bar.f_ck, d=d, factor=values.least_shear_factor)
        formula = "(max(C_Rd,c k (100 ρ_l f_ck)^(1/3), v_min) + k_1 min(σ_cp, 0.2 f_cd)) b_w d"
        steps += [
            *_web_steps(truss, at, way),
            Step(f"k_{name}", float(shear.size_factor(d=d)), "", "min(1 + √(200 / d), 2)"),
            Step(f"ρ_l,{name}", truss.rho_l[at][way], "%", note="the anchored steel of that side"),
            Step(f"v_min,{name}", float(v_min), "MPa", note="(6.3)"),
            Step(f"V_Rd,c,{name}", truss.V_Rd_c[at][way], "kN", formula, "(6.2)"),
        ]
    formula = _combined([f"V_Ed,{WAYS[way]} / V_Rd,c,{WAYS[way]}" for way in ways])
    if truss.with_torsion:
        steps.append(Step("T_Rd,c", truss.T_Rd_c[at[0], 0], "kNm", "2 A_k t_ef f_ctd", "6.3.2(5)"))
        formula += " + T_Ed / T_Rd,c"
    return Working(f"{formula} ≤ 1", tuple(steps), float(truss.unreinforced[at]), 1.0)


def _with_links(truss: Truss, at: tuple[int, int], ways: list[int], steps: list[Step]) -> Working:
    own, cot_theta = truss.sections, float(truss.balanced[at])
    assert own.cage
    row, station = at[0], own.cage.stations[at[0]]
    is_eased, pressure = bool(truss.nu_1[at] != truss.nu), truss.sigma_cp_of_struts[at]
    inside = f"σ_cp = {pressure / MPA:.2f} MPa, with P on the bare beam and d / 2 or more from its support"
    steps += [
        Step("f_ywd", truss.f_ywd[at], "MPa", f"{shear.EASED:g} f_yk" * is_eased),
        Step("ν", truss.nu, "", "0.6 (1 - f_ck / 250)"),
        *[Step("ν_1", truss.nu_1[at], note="(6.10), for links at that stress")] * is_eased,
        Step("α_cw", truss.alpha_cw[at], note=inside * bool(own.prestress)),
        Step("cot θ", cot_theta, note="chosen to use links and struts alike"),
    ]
    ratios, twisted = [], " + n a_t" if truss.with_torsion else ""
    if truss.with_torsion:
        steps += [
            Step(
                "a_t", truss.wall_need[at] / cot_theta, "mm²/m", "T_Ed / (2 A_k f_ywd cot θ)", "in each wall"
            ),
            Step(
                "a_t,prov", own.wall_legs[row], "mm²/m", note="in the weakest wall; 0 unless the links close"
            ),
            Step(
                "T_Rd,max",
                truss.T_Rd_max(cot_theta)[at].min(),
                "kNm",
                "2 ν α_cw f_cd A_k t_ef sin θ cos θ",
                "(6.30)",
            ),
        ]
        ratios.append("a_t / a_t,prov")
    for way in (0, 1) if truss.with_torsion else ways:
        name, share = WAYS[way], own.reliefs[row, way] / own.webs.efficiencies[row, way]
        notes = ["(6.8)", f"n = {own.wall_counts[row, way]:g} walls" * truss.with_torsion]
        notes += ["loads near the support count for less" * bool(own.reliefs[row, way] < 1)]
        notes += ["curved legs count for less" * bool(own.webs.efficiencies[row, way] < 1)]
        need = f"{'' if share == 1 else f'{share:.3f} '}V_Ed / (0.9 d f_ywd cot θ){twisted}"
        weakest = min(
            own.cage.legs(way),
            key=lambda legs: legs.per_metre(np.array([station]), own.levers[[row], way])[0],
        )
        steps += [
            *_web_steps(truss, at, way),
            Step(
                f"a_sw,{name}",
                truss.leg_need[at][way] / cot_theta,
                "mm²/m",
                need,
                "; ".join(filter(None, notes)),
            ),
            Step(f"a_sw,{name},prov", own.legs[row, way], "mm²/m", note=weakest.near(station)),
            Step(
                f"V_Rd,max,{name}",
                truss.V_Rd_max(cot_theta)[at][way],
                "kN",
                f"α_cw b_w 0.9 d {'ν_1' if is_eased else 'ν'} f_cd sin θ cos θ",
                "(6.9)",
            ),
        ]
        ratios.append(f"a_sw,{name} / a_sw,{name},prov")
    formula = (
        _combined([f"V_Ed,{WAYS[way]} / V_Rd,max,{WAYS[way]}" for way in ways])
        + " + T_Ed / T_Rd,max" * truss.with_torsion
    )
    is_cell = bool(own.webs.is_hollow[row])
    struts = truss.struts[at] * (cot_theta + 1 / cot_theta) / 2
    steps += [
        Step(
            "u_links",
            min(truss.links[at] / cot_theta, HOPELESS),
            "",
            f"max({', '.join(ratios)})" if ratios[1:] else ratios[0],
        ),
        Step(
            "u_struts",
            min(struts, HOPELESS),
            "",
            "" if is_cell else formula,
            "(6.29) in the worst wall, with its own t_ef" * is_cell,
        ),
    ]
    return Working(
        "max(u_links, u_struts) ≤ 1", tuple(steps), min(float(truss.reinforced[at]), HOPELESS), 1.0
    )


def _combined(ratios: list[str]) -> str:
    return ratios[0] if len(ratios) == 1 else f"√({' + '.join(f'({each})²' for each in ratios)})"
