"""The stresses of a pretensioned beam and of its strands, from the casting bed to service."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ifcbridge.codes.en1992_prestress import stress_limit
from ifcbridge.design.concrete.basis import ConcreteBasis, left_out, worst
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.beam import SERVICE, TOP
from ifcbridge.design.concrete.prestress.bounds import COMPRESSION, TENSION, Bound, Phase, bounds_of, extremes
from ifcbridge.design.concrete.prestress.cracked import Cracked, crack_at, cracked, soffit_tension
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.design.concrete.prestress.materials import service_values_of, values_of
from ifcbridge.design.concrete.prestress.workings import (
    crack_working,
    cracked_steps,
    label,
    loss_steps,
    stress_working,
)
from ifcbridge.design.findings import Check, Finding
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.verdicts import Step, Working
from ifcbridge.units import MM

JACKING = Check("Jacking stress", "EN 1992-1-1 5.10.2.1, 5.10.3", "construction")
TRANSFER = Check("Stresses at transfer", "EN 1992-1-1 5.10.2.2", "construction")
WET_SLAB = Check("Stresses under the wet slab", "EN 1992-2 113.3", "construction")
IN_SERVICE = Check("Stresses in service", "EN 1992-1-1 7.2", "service")
DECOMPRESSION = Check("Decompression", "EN 1992-2 7.3.1", "service")
CRACKS = Check("Crack width", "EN 1992-2 7.3.1, EN 1992-1-1 7.3.4", "service")

NONE = 1e-9  # the utilisation of a check that applies, and finds no demand
_STAGES = (
    "It is continuous or built in, so its stresses depend on when it became so and on how creep then moves "
    "its moments. Those stages are not analysed."
)
_NO_LOADS = "The bridge lacks a characteristic, a frequent or a quasi-permanent combination."
_TOO_SHORT = "Its strands are bonded for less than two transmission lengths."
_TOP_CRACKS = "Its top cracks under frequent loads, and the width of cracks there is not worked out."
_PHASES = {"transfer": (TRANSFER, "prestress and its own weight"), "wet slab": (WET_SLAB, "the wet slab")}


def stress_findings(
    design: ConcreteBasis, found: Prestressed, placed: Placed | None = None
) -> Iterator[Finding]:
    """Without `placed`, a cracked section has only its strands."""
    beam, bounds = found.beam, bounds_of(design, found)
    yield from _jacking(design, found)
    for bound in (each for each in bounds if each.phase in _PHASES):
        check, loading = _PHASES[bound.phase]
        yield from (replace(each, combination=loading) for each in _of_bound(found, check, bound))
    if beam.bar.slab and not beam.wet.any():
        yield from left_out(beam.bar, WET_SLAB, _STAGES)
    if beam.needs_stages or len(beam.ranges) < len(SERVICE):
        for check in (IN_SERVICE, DECOMPRESSION, CRACKS):
            yield from left_out(beam.bar, check, _STAGES if beam.needs_stages else _NO_LOADS)
        return
    for bound in (each for each in bounds if each.phase not in _PHASES):
        if bound.sense == COMPRESSION or not bound.allowed:
            yield from _of_bound(found, IN_SERVICE if bound.allowed else DECOMPRESSION, bound)
    rare, frequent = (
        extremes(design, found, situation, TENSION, beam.concrete.f_ctm, "f_ctm")
        for situation in ("characteristic", "frequent")
    )
    # Concrete that has once cracked takes no tension afterwards: EN 1992-1-1 7.1(2).
    is_cracked = soffit_tension(rare[1]) > beam.concrete.f_ctm
    yield from _strands_in_service(design, found, rare[1])
    if state := cracked(design, found, replace(rare[1], r=1.0), is_cracked, placed):
        yield from _cracked_stresses(design, found, state)
    yield from _cracks(design, found, frequent[1], cracked(design, found, frequent[1], is_cracked, placed))
    if max(each.utilisations[:, TOP].max() for each in frequent) > 1:
        yield from left_out(beam.bar, CRACKS, _TOP_CRACKS)


def _at(
    found: Prestressed,
    check: Check,
    phase: Phase,
    where: tuple[Ints, Ints | None],
    sizes: Floats,
    working: Callable[[int], Working],
) -> list[Finding]:
    """`where` has the place of each size, and its set of forces if the analysis gave them."""
    bar, (rows, sets) = found.beam.bar, where
    if sets is None:
        return worst(bar, check, sizes[:, None], lambda index, _: working(index), rows=rows)
    forces = bar.forces[phase].at(rows)
    spread = np.where(np.arange(forces.values.shape[1]) == sets[:, None], sizes[:, None], 0.0)
    return worst(bar, check, spread, lambda index, _: working(index), forces, rows)


def _of_bound(found: Prestressed, check: Check, bound: Bound) -> list[Finding]:
    if not bound.applies.any():
        return left_out(found.beam.bar, check, _TOO_SHORT)
    x, fibres = found.beam.cuts.x, bound.utilisations.argmax(axis=1)
    rows = (
        np.arange(len(x))
        if bound.sets is not None
        else np.abs(bound.released.cuts.x[:, None] - x).argmin(axis=1)
    )
    sets = None if bound.sets is None else bound.sets[rows, fibres]
    sizes = np.maximum(bound.utilisations.max(axis=1), NONE * bound.applies)
    return _at(
        found,
        check,
        bound.phase,
        (rows, sets),
        sizes,
        lambda row: stress_working(found, bound, row, int(fibres[row])),
    )


def _jacking(design: ConcreteBasis, found: Prestressed) -> Iterator[Finding]:
    steel, values, middle = found.strands.steel, values_of(design), np.array([found.beam.middle])
    strengths = Step("f_pk", steel.f_pk, "MPa", note=label(found)), Step("f_p0.1k", steel.f_p01k, "MPa")
    at_jack = [Step("σ_p0", steel.jacking, "MPa", note="at the jack")]
    released = list(loss_steps(found, found.middle, None, 0))
    for steps, k_strength, k_proof in (
        (at_jack, values.jacking_of_strength, values.jacking_of_proof),
        (released, values.initial_of_strength, values.initial_of_proof),
    ):
        limit = stress_limit(f_pk=steel.f_pk, f_p01k=steel.f_p01k, k_strength=k_strength, k_proof=k_proof)
        allowed = Step("σ_lim", limit, "MPa", f"min({k_strength:g} f_pk, {k_proof:g} f_p0.1k)")
        stress = steps[-1]
        working = Working(
            f"{stress.symbol} ≤ σ_lim", (*steps, *strengths, allowed), stress.value, limit, "MPa"
        )
        sizes = np.array([round(stress.value / limit, 9)])
        yield from _at(found, JACKING, "transfer", (middle, None), sizes, partial(_same, working))


def _same(working: Working, _: int) -> Working:
    return working


def _strands_in_service(design: ConcreteBasis, found: Prestressed, rare: Bound) -> list[Finding]:
    """While it is uncracked, they gain what the concrete beside them loses."""
    assert rare.sets is not None
    late, steel, share = found.late, found.strands.steel, values_of(design).strands_characteristic
    beside = found.beam.cuts.at_level(
        rare.loads + late.force[:, None] * late.released.unit, late.released.e
    ).mean(axis=1)
    stresses = late.stress + steel.modulus / found.beam.concrete.E_cm * (_lasting(found) - beside)

    def working(row: int) -> Working:
        steps = (
            *loss_steps(found, late.released, late, row),
            Step(
                "σ_c,0", _lasting(found)[row], "MPa", note="beside the strands, under lasting loads and σ_pm"
            ),
            Step("σ_c,k", beside[row], "MPa", note="and under characteristic loads"),
            Step("σ_p", stresses[row], "MPa", "σ_pm + E_p (σ_c,0 − σ_c,k) / E_cm"),
        )
        return Working(f"σ_p ≤ {share:g} f_pk", steps, stresses[row], share * steel.f_pk, "MPa")

    where = np.arange(len(stresses)), rare.sets[:, 0]
    return _at(
        found, IN_SERVICE, "characteristic", where, rare.applies * stresses / (share * steel.f_pk), working
    )


def _lasting(found: Prestressed) -> Floats:
    late, beam = found.late, found.beam
    stresses = late.force[:, None] * late.released.unit + beam.ranges["quasi_permanent"].stresses[1]
    return beam.cuts.at_level(stresses, late.released.e).mean(axis=1)


def _cracked_stresses(design: ConcreteBasis, found: Prestressed, state: Cracked) -> Iterator[Finding]:
    steel, concrete = found.strands.steel, found.beam.concrete
    k_1, k_5 = service_values_of(design).concrete_characteristic, values_of(design).strands_characteristic
    lasting = _lasting(found)[state.rows].clip(0)
    strands = found.late.stress[state.rows] + steel.modulus / concrete.E_cm * lasting + state.rise

    def of_concrete(index: int) -> Working:
        steps = (
            *cracked_steps(found, state, index),
            Step("σ_c", state.top[index], "MPa", note="at the top, cracked"),
        )
        return Working(f"σ_c ≤ {k_1:g} f_ck", steps, state.top[index], k_1 * concrete.f_ck, "MPa")

    def of_strands(index: int) -> Working:
        steps = (
            *cracked_steps(found, state, index),
            Step("σ_c,0", lasting[index], "MPa", note="beside the strands, under lasting loads and σ_pm"),
            Step("σ_p", strands[index], "MPa", "σ_pm + E_p σ_c,0 / E_cm + Δσ_p"),
        )
        return Working(f"σ_p ≤ {k_5:g} f_pk", steps, strands[index], k_5 * steel.f_pk, "MPa")

    for sizes, working in (
        (state.top / (k_1 * concrete.f_ck), of_concrete),
        (strands / (k_5 * steel.f_pk), of_strands),
    ):
        yield from _at(found, IN_SERVICE, "characteristic", (state.rows, state.sets), sizes, working)


def _cracks(
    design: ConcreteBasis, found: Prestressed, frequent: Bound, state: Cracked | None
) -> list[Finding]:
    allowed = min(values_of(design).crack_width_mm * MM, found.beam.bar.durability.crack_width)
    if state:
        cracks = [crack_at(design, found, state, index) for index in range(len(state.rows))]
        sizes = np.array([max(crack.width / allowed, NONE) for crack in cracks])
        where = state.rows, state.sets
        return _at(
            found,
            CRACKS,
            "frequent",
            where,
            sizes,
            lambda i: crack_working(found, state, i, cracks[i], allowed),
        )
    assert frequent.sets is not None
    row = int(np.where(frequent.applies, soffit_tension(frequent), -np.inf).argmax())
    fibre = int(frequent.stresses[row, :2].argmin())

    def working(_: int) -> Working:
        why = "the soffit stays compressed, or does not crack under characteristic loads"
        steps = (*stress_working(found, frequent, row, fibre).steps, Step("w_k", 0.0, "mm", note=why))
        return Working("w_k ≤ w_max", steps, 0.0, allowed, "mm")

    return _at(
        found, CRACKS, "frequent", (np.array([row]), frequent.sets[[row], fibre]), np.array([NONE]), working
    )
