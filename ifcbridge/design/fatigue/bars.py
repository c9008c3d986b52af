"""Fatigue of steel bars and composite girders."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifcbridge.design.basis import FATIGUE, Basis
from ifcbridge.design.fatigue.cycles import DIRECT, SHEAR, Cycles, Inputs, shares_of, worst_of
from ifcbridge.design.fatigue.details import IN_SHEAR, Details
from ifcbridge.design.fatigue.fibres import Fibres
from ifcbridge.design.fatigue.lengths import Influence, bar_influences
from ifcbridge.design.fatigue.traffic import Traffic
from ifcbridge.design.findings import Check, Finding, not_checked
from ifcbridge.design.steel.family import WITH_ITS_WEB, stiffens_a_web
from ifcbridge.design.steel.section import steel_section
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.analytical import composite_beams
from ifcbridge.model.deck import Deck
from ifcbridge.model.steelwork import SteelBar

_SLAB_BARS = Check("Fatigue of slab bars", "EN 1994-2 6.8.6", "fatigue")
_CRACKED = (
    "Its slab is cracked as the fatigue load passes, and the λ factors of reinforcement are not worked out."
)


def bar_findings(
    basis: Basis, deck: Deck, bars: Sequence[SteelBar], traffic: Traffic, details: Details
) -> Iterator[Finding]:
    if not bars:
        return
    by_action = _by_action(basis, traffic)
    for bar, influences in zip(bars, bar_influences(deck, bars, is_rail=traffic.is_rail), strict=True):
        if stiffens_a_web(bar):
            yield not_checked(bar.member, DIRECT, WITH_ITS_WEB)
            continue
        is_cracked = False
        for fibres in _fibres(basis, bar):
            yield from _findings(fibres, by_action[:, bar.places[fibres.rows]], influences, traffic, details)
            if fibres.with_slab:
                is_cracked |= bool(fibres.in_composite.cracked[fibres.sets.cracked].any())
        if is_cracked:
            yield not_checked(bar.member, _SLAB_BARS, _CRACKED)


def _by_action(basis: Basis, traffic: Traffic) -> Floats:
    """(actions, places of all bars, 12, 6): the forces at each extreme, under each action alone."""
    girders = (3 * composite_beams(basis.model)[:, None] + np.arange(3)).ravel()
    envelopes = (*traffic.ways, *traffic.together)
    forces = np.array([each.extremes["bars"] for each in envelopes])
    if len(girders):
        forces[:, girders] = [each.extremes["girders"][: len(girders)] for each in envelopes]
    return forces.reshape(len(envelopes), -1, 12, 6)


def _fibres(basis: Basis, bar: SteelBar) -> Iterator[Fibres]:
    for stretch in basis.stretches(bar):
        steel = steel_section(basis, stretch.section, bar.material)
        acts = bar.slab.acts[stretch.rows] if bar.slab else np.zeros(len(stretch.rows), bool)
        for with_slab in set(acts.tolist()):
            yield Fibres(basis, bar, stretch.rows[acts == with_slab], steel, with_slab)


def _findings(
    fibres: Fibres,
    by_action: Floats,
    influences: tuple[Influence, Influence],
    traffic: Traffic,
    details: Details,
) -> Iterator[Finding]:
    bar, rows, ways = fibres.bar, fibres.rows, len(traffic.ways)
    detail = details.of(bar.member, fibres.steel.plating.thickness, only_pulls=bar.only_pulls)
    shares = shares_of(by_action @ fibres.direct_weights, ways)
    # Where the section changes with the load, the worst lane is given the whole range.
    shares = np.where(fibres.is_linear[:, None], shares, shares / shares.max(axis=0))
    direct, shear = Cycles("σ", fibres.direct, shares, influences[0].at(rows), detail, traffic), None
    if not bar.only_pulls:
        shares = shares_of(by_action @ fibres.shear_weights, ways)
        shear = Cycles(
            "τ", fibres.forces @ fibres.shear_weights, shares, influences[1].at(rows), IN_SHEAR, traffic
        )
    inputs: dict[Check, Inputs] = {DIRECT: fibres.direct_steps, SHEAR: fibres.shear_steps}
    for finding, row, loading in worst_of(bar.member, direct, shear, inputs):
        yield replace(finding, row=int(rows[row]), situation=FATIGUE, force_set=loading)
