"""The steps of the checks of a pretensioned beam."""

from collections.abc import Iterator

import numpy as np

from ifcbridge.design.concrete.prestress.bounds import COMPRESSION, LEAST_RESERVE, Bound
from ifcbridge.design.concrete.prestress.cracked import Crack, Cracked
from ifcbridge.design.concrete.prestress.losses import Aged, Prestressed, Released
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.units import MM, MPA


def label(found: Prestressed) -> str:
    sizes, counts = np.unique(found.strands.diameters, return_counts=True)
    return " and ".join(f"{n} strands of {size / MM:.4g} mm" for size, n in zip(sizes, counts, strict=True))


def loss_steps(found: Prestressed, released: Released, aged: Aged | None, row: int) -> Iterator[Step]:
    cuts, steel, concrete = released.cuts, found.strands.steel, found.beam.concrete
    yield Step("x", cuts.x[row], "m", note="from the beam's end")
    yield Step("A", cuts.area[row], "m²", note="the bare beam")
    yield Step("I", cuts.i_y[row], "m⁴")
    yield Step("l_pt", found.l_pt.min(), "m", note="transmission length, (8.16)")
    yield Step(
        "A_p", released.area[row], "mm²", note=f"of {label(found)}, as far as they have passed on their force"
    )
    yield Step("e", released.e[row], "mm", note="upward from the centroid")
    yield Step("M_g", cuts.own[row], "kNm", note="its own weight, lying on its ends")
    yield Step("σ_p0", steel.jacking, "MPa", note="at the jack")
    yield Step("Δσ_r", released.relaxation, "MPa", note=f"relaxation in {concrete.age:.3g} days, (3.29)")
    yield Step("E_p", steel.modulus, "MPa")
    yield Step("E_cm(t)", concrete.E_cm_t, "MPa")
    elastic = "E_p (σ_pm0 A_p (1 / A + e² / I) + M_g e / I) / E_cm(t)"
    yield Step("Δσ_el", released.elastic[row], "MPa", elastic, "solved together with σ_pm0; 5.10.4")
    yield Step("σ_pm0", released.stress[row], "MPa", "σ_p0 − Δσ_r − Δσ_el")
    if aged:
        yield Step("ε_cs", found.beam.shrinkage_strain[row], "10⁻⁶", note="3.1.4(6)")
        yield Step("φ", aged.creep[row], note="annex B and 3.1.4(4)")
        yield Step("Δσ_pr", aged.relaxation[row], "MPa", note="(3.29)")
        yield Step("σ_c,QP", aged.lasting[row], "MPa", note="beside the strands")
        yield Step("Δσ_p,c+s+r", aged.loss[row], "MPa", note="(5.46)")
        yield Step("σ_pm", aged.stress[row], "MPa", "σ_pm0 − Δσ_p,c+s+r")


def stress_working(found: Prestressed, bound: Bound, row: int, fibre: int) -> Working:
    released, cuts, is_top = bound.released, bound.released.cuts, fibre >= 2
    where = f"a corner of the {'top' if is_top else 'soffit'}"
    if bound.levels is not None:
        where = f"the {'highest' if is_top else 'lowest'} concrete that guards the strands"
    prestress, loads = float(bound.of_prestress[row, fibre]), float(bound.of_loads[row, fibre])
    sideways = bound.r * bound.force[row] * released.e_y[row] * bound.at_fibres(cuts.sideways)[row, fibre]
    is_off_centre = abs(sideways) > 1e-3 * abs(prestress)
    steps = [
        *loss_steps(found, released, bound.aged, row),
        Step("r", bound.r, note="5.10.9"),
        Step("P", bound.r * bound.force[row], "kN", "r A_p σ_pm" if bound.aged else "r A_p σ_pm0"),
        Step("v", bound.at_fibres(cuts.v)[row, fibre], "mm", note=f"to {where}"),
        *[Step("σ_y", sideways, "MPa", note="as the strands lie to one side")] * int(is_off_centre),
        Step(
            "σ_P",
            prestress,
            "MPa",
            "P / A + P e v / I" + " + σ_y" * int(is_off_centre),
            "compression is positive",
        ),
        *_load_steps(found, bound, row, fibre),
        Step("σ_c", prestress + loads, "MPa", "σ_P + σ_E"),
    ]
    if not bound.allowed:
        reserve = float(bound.reserve[row, fibre])
        note = f"the compression in σ_P and σ_E, and at least {LEAST_RESERVE / MPA:g} MPa"
        steps.append(Step("σ_0", reserve, "MPa", note=note))
        return Working(
            "σ_c ≥ 0, or σ_0 − σ_c ≤ σ_0", tuple(steps), reserve - prestress - loads, reserve, "MPa"
        )
    steps += [Step("f_ck(t)", found.beam.concrete.f_ck_t, "MPa")] * (bound.phase == "transfer")
    steps.append(Step("σ_lim", bound.allowed, "MPa", bound.formula))
    formula = "σ_c ≤ σ_lim" if bound.sense == COMPRESSION else "−σ_c ≤ σ_lim"
    return Working(formula, tuple(steps), bound.sense * (prestress + loads), bound.allowed, "MPa")


def _load_steps(found: Prestressed, bound: Bound, row: int, fibre: int) -> Iterator[Step]:
    beam, total = found.beam, float(bound.of_loads[row, fibre])
    if bound.phase == "transfer":
        yield Step("σ_E", total, "MPa", "M_g v / I")
        return
    yield Step("M_1", beam.wet[row], "kNm", note="the beam and any wet slab, on the bare beam")
    if bound.sets is None:
        yield Step("σ_E", total, "MPa", "M_1 v / I")
        return
    thrust, M_y, M_z = beam.later_forces(bound.phase)[row, bound.sets[row, fibre]]
    shrinkage = bound.at_fibres(bound.sense * (bound.sense * beam.shrinkage).clip(0))[row, fibre]
    whole, wet = beam.whole, bound.at_fibres(beam.wet_stresses)[row, fibre]
    yield Step("A_2", whole.area[row], "m²", note="with any slab, in the beam's concrete")
    yield Step("z_2", whole.level[row], "mm", note="its centroid")
    yield Step("I_2", whole.i_y[row], "m⁴")
    yield Step("N", thrust, "kN")
    yield Step("M_2", M_y - thrust * whole.level[row], "kNm", note="the analysed moment less M_1, about z_2")
    plain = (
        thrust / whole.area[row]
        + (M_y - thrust * whole.level[row])
        * (bound.at_fibres(beam.cuts.v)[row, fibre] - whole.level[row])
        / whole.i_y[row]
    )
    yield Step("σ_2", plain, "MPa", "N / A_2 + M_2 (v − z_2) / I_2")
    yield Step("M_z", M_z, "kNm")
    yield Step("σ_z", total - wet - shrinkage - plain, "MPa", note="of sideways bending")
    yield Step("σ_sh", shrinkage, "MPa", note="of the slab's greater shrinkage, where adverse")
    yield Step("σ_E", total, "MPa", "M_1 v / I + σ_2 + σ_z + σ_sh")


def cracked_steps(found: Prestressed, state: Cracked, index: int) -> Iterator[Step]:
    yield from loss_steps(found, found.late.released, found.late, int(state.rows[index]))
    yield Step("r", state.r, note="on the prestress, 5.10.9")
    yield Step("σ_soffit", state.uncracked[index, 0], "MPa", note="if it did not crack")
    yield Step("σ_top", state.uncracked[index, 1], "MPa")
    if area := state.bars.areas[index].sum():
        note = "bars below the centroid, which creep and shrinkage have compressed by Δσ_p,c+s+r E_s / E_p"
        yield Step("A_s", area, "mm²", note=note)
    yield Step("z_0", state.axis[index], "mm", note="the neutral axis once it has cracked")
    yield Step("Δσ_p", state.rise[index], "MPa", note="in the lowest strands, beyond decompression")
    if area:
        yield Step("Δσ_s", state.bar_stress[index], "MPa", note="in the lowest bars, likewise")


def crack_working(found: Prestressed, state: Cracked, index: int, crack: Crack, allowed: float) -> Working:
    steps = (
        *cracked_steps(found, state, index),
        Step("h_c,ef", crack.h_c_ef, "mm", note="7.3.2(3)"),
        Step(
            "ρ_p,eff", crack.rho_p_eff, "%", "(A_s' + 0.6 A_p') / A_c,eff", "the steel within h_c,ef, (7.10)"
        ),
        Step("c", crack.cover, "mm"),
        Step("φ", crack.diameter, "mm", note="twice φ_p, for the strands' poorer bond, or the thickest bar"),
        Step("s_r,max", crack.spacing, "mm", "k_3 c + k_1 k_2 k_4 φ / ρ_p,eff", "(7.11), with k_1 = 0.8"),
        Step("ε_sm−ε_cm", crack.strain, "10⁻⁶", note="(7.9), with the greater Δσ"),
        Step("w_k", crack.width, "mm", "s_r,max (ε_sm−ε_cm)"),
    )
    return Working("w_k ≤ w_max", steps, crack.width, allowed, "mm")
