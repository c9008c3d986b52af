"""The strand of a beam, and its concrete when the strands are released."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor

import numpy as np

from ifcbridge.analysis.composite.slabs import ASSUMED_HUMIDITY
from ifcbridge.codes import en1992_time as time
from ifcbridge.design.concrete.basis import ConcreteBasis, f_ctm
from ifcbridge.design.concrete.bond import STRONGEST
from ifcbridge.design.concrete.prestress.choice import stated
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.reinforcement import StrandSet
from ifcbridge.project.design.concrete_service import ConcreteServiceValues
from ifcbridge.project.design.prestress import PrestressValues, Pretensioning
from ifcbridge.project.national import national_values
from ifcbridge.units import MM, MPA

STRAND_MM, STRENGTH = 15.7, 1860 * MPA  # Y1860S7, the usual strand of bridge beams
JACKING = 0.75  # of f_pk: what is left after release is then within 5.10.3
AT_TRANSFER = 0.8  # of f_ck, as a heated bed gives overnight
MARGIN = 8 * MPA  # f_cm less f_ck
WEAKEST = 10 * MPA  # at transfer, however young


@dataclass(frozen=True)
class StrandSteel:
    diameter: float  # these two of the strands that the run places
    area: float
    f_pk: float
    f_p01k: float
    f_pd: float
    jacking: float
    modulus: float
    rho_1000: float


@dataclass(frozen=True)
class BeamConcrete:
    """A name that ends in _t is at transfer."""

    f_ck: float
    f_ck_t: float
    f_ctm: float
    f_ctm_t: float
    f_ctd: float  # for bond
    f_ctd_t: float
    E_cm: float
    E_cm_t: float
    age: float  # at transfer, in days
    humidity: float


@once
def values_of(design: ConcreteBasis) -> PrestressValues:
    return national_values(design.project, PrestressValues)


@once
def service_values_of(design: ConcreteBasis) -> ConcreteServiceValues:
    return national_values(design.project, ConcreteServiceValues)


def steel_of(design: ConcreteBasis, bar: ConcreteBar, given: Sequence[StrandSet] = ()) -> StrandSteel:
    """The project file's values come before those of the `given` strands."""
    entry, values = _entry(design, bar), values_of(design)
    diameter, area = (given[0].diameter, given[0].area) if given else _size(design, entry)
    f_pk = _scaled(entry.strand_strength_MPa) or min((s.strength or 0 for s in given), default=0)
    jacking = _scaled(entry.jacking_stress_MPa) or _mean_jacking(given)
    assume = design.basis.assume
    if not (given or entry.strand_mm):
        assume(
            f"Strands are of {diameter / MM:g} mm and {area / MM**2:g} mm².",
            "pretensioning.strand_mm",
            *bar.elements,
        )
    if not f_pk:
        f_pk, text = STRENGTH, f"Strands have a strength of {STRENGTH / MPA:g} MPa and low relaxation."
        assume(text, "pretensioning.strand_strength_MPa", *bar.elements)
    if not jacking:
        jacking, text = JACKING * f_pk, f"Strands are jacked to {100 * JACKING:g} % of their strength."
        assume(text, "pretensioning.jacking_stress_MPa", *bar.elements)
    proof, modulus = values.proof_share * f_pk, values.modulus_MPa * MPA
    f_pd = proof / design.gamma_s()
    return StrandSteel(diameter, area, f_pk, proof, f_pd, jacking, modulus, values.relaxation_percent)


def concrete_of(design: ConcreteBasis, bar: ConcreteBar) -> BeamConcrete:
    """Its strength at transfer follows from its age, or the reverse, unless both are given: 3.1.2."""
    entry, f_ck, f_cm = _entry(design, bar), bar.f_ck, bar.f_ck + MARGIN
    f_ck_t, age = _scaled(entry.transfer_strength_MPa), entry.transfer_age_days
    if f_ck_t > f_ck:
        index = max(
            i
            for i, each in enumerate(design.project.pretensioning)
            if _scaled(each.transfer_strength_MPa) == f_ck_t
        )
        raise design.project.document.error(
            ("pretensioning", index, "transfer_strength_MPa"),
            f"is more than the {f_ck / MPA:.4g} MPa of the beam's concrete. Lower it, or give the beam a "
            "stronger material.",
        )
    if age and not f_ck_t:
        f_ck_t = float(np.clip(time.strength_share(t=age) * f_cm - MARGIN, min(WEAKEST, f_ck), f_ck))
    elif not f_ck_t:
        f_ck_t = floor(AT_TRANSFER * f_ck / MPA + 1e-6) * MPA or f_ck
        text = f"Strands are released gradually when the concrete has {f_ck_t / MPA:g} MPa."
        design.basis.assume(text, "pretensioning.transfer_strength_MPa", *bar.elements)
    if (humidity := design.project.composite.humidity_percent) is None:
        humidity, text = (
            ASSUMED_HUMIDITY,
            f"Pretensioned beams creep and shrink at {ASSUMED_HUMIDITY:g} % humidity.",
        )
        design.basis.assume(text, "composite.humidity_percent", *bar.elements)
    share, f_ctd = (f_ck_t + MARGIN) / f_cm, design.f_ctd(min(f_ck, STRONGEST))
    return BeamConcrete(
        f_ck=f_ck,
        f_ck_t=f_ck_t,
        f_ctm=f_ctm(f_ck),
        f_ctm_t=share * f_ctm(f_ck),
        f_ctd=f_ctd,
        f_ctd_t=share * design.f_ctd(f_ck),
        E_cm=bar.concrete.modulus,
        E_cm_t=share**0.3 * bar.concrete.modulus,
        age=age or time.age_at(beta_cc=share),
        humidity=humidity,
    )


def _entry(design: ConcreteBasis, bar: ConcreteBar) -> Pretensioning:
    return stated(design).get(bar) or Pretensioning()


def _scaled(stress_MPa: float | None) -> float:
    return (stress_MPa or 0.0) * MPA


def _mean_jacking(given: Sequence[StrandSet]) -> float:
    """0 unless all have one."""
    if not given or not all(each.jacking_stress for each in given):
        return 0.0
    areas = [each.area * len(each.copies) for each in given]
    return float(np.average([each.jacking_stress or 0.0 for each in given], weights=areas))


def _size(design: ConcreteBasis, entry: Pretensioning) -> tuple[float, float]:
    sizes = {each.diameter_mm: each.area_mm2 for each in values_of(design).strands}
    size = entry.strand_mm or min(sizes, key=lambda each: abs(each - STRAND_MM))
    if size not in sizes:
        index = [each.strand_mm for each in design.project.pretensioning].index(size)
        raise design.project.document.error(
            ("pretensioning", index, "strand_mm"),
            f"is not a known strand. Use one of {', '.join(f'{each:g}' for each in sizes)}, or list it under "
            "national.prestress.strands.",
        )
    return size * MM, sizes[size] * MM**2
