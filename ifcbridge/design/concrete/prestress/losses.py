"""The force in a beam's strands along it, from the jack to the end of its life."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.codes import en1992_prestress as clauses
from ifcbridge.codes.en1992_time import nonlinear_creep
from ifcbridge.design.concrete.bond import DEEP, LOW, UNDER_TOP
from ifcbridge.design.concrete.prestress.beam import Beam, Cuts
from ifcbridge.design.concrete.prestress.strands import Strands
from ifcbridge.geometry.arrays import Flags, Floats

HOURS = 24.0


@dataclass(frozen=True, eq=False)
class Released:
    """By cut, just after transfer. The strands lose alike, as at their centroid."""

    cuts: Cuts
    at: Floats  # (n, s, 2): each strand, from the cut's centroid
    shares: Floats  # (n, s): of its force that it has passed to the concrete
    area: Floats  # of the strands, by those shares
    e_y: Floats
    e: Floats
    relaxation: float  # on the bed
    elastic: Floats
    stress: Floats  # σ_pm0

    @cached_property
    def unit(self) -> Floats:
        """(n, 4): the stresses that a unit force causes."""
        cuts = self.cuts
        bent = (self.e / cuts.i_y)[:, None] * cuts.v + self.e_y[:, None] * cuts.sideways
        return 1 / cuts.area[:, None] + bent


@dataclass(frozen=True, eq=False)
class Aged:
    """By place, after all losses."""

    released: Released
    lasting: Floats  # σ_c,QP
    creep: Floats  # φ
    relaxation: Floats  # Δσ_pr
    loss: Floats

    @property
    def stress(self) -> Floats:
        return np.maximum(self.released.stress - self.loss, 0)

    @property
    def force(self) -> Floats:
        return self.stress * self.released.area


@dataclass(frozen=True, eq=False)
class Prestressed:
    beam: Beam
    strands: Strands

    @cached_property
    def middle(self) -> Released:
        cuts = self.beam.cuts.at(np.array([self.beam.length / 2]))
        return self._released(cuts, np.ones((1, len(self.strands.areas))))

    @cached_property
    def good_bond(self) -> Flags:
        """At both ends, by Figure 8.2."""
        cuts = self.beam.cuts
        z, levels = self.strands.at(cuts.x[[0, -1]])[..., 1] - cuts.centres[[0, -1], 1:], cuts.levels[[0, -1]]
        bottom, top = levels[:, :1], levels[:, 1:]
        return np.asarray(
            ((z - bottom <= LOW) | ((top - bottom > DEEP) & (top - z >= UNDER_TOP))).all(axis=0)
        )

    @cached_property
    def l_pt(self) -> Floats:
        return clauses.transmission_length(
            diameter=self.strands.diameters,
            sigma_pm0=self.middle.stress,
            f_ctd_t=self.beam.concrete.f_ctd_t,
            good_bond=self.good_bond.astype(float),
        )

    @cached_property
    def l_bpd(self) -> Floats:
        return clauses.anchorage_length(
            l_pt2=clauses.LATE * self.l_pt,
            diameter=self.strands.diameters,
            sigma_pd=self.strands.steel.f_pd,
            sigma_pm=self.late.stress[self.beam.middle],
            f_ctd=self.beam.concrete.f_ctd,
            good_bond=self.good_bond.astype(float),
        )

    @property
    def l_disp(self) -> float:
        d = self.middle.cuts.levels[0, 1] - self.middle.e[0]
        return clauses.dispersion_length(l_pt=float(self.l_pt.min()), d=float(d))

    @cached_property
    def at_transfer(self) -> Released:
        """At the places, and wherever strands have just passed on all of their force."""
        peaks = self.strands.bonded + clauses.EARLY * self.l_pt[:, None] * [1, -1]
        peaks = np.r_[np.ceil(100 * peaks[:, 0]), np.floor(100 * peaks[:, 1])] / 100
        x = np.unique(np.r_[self.beam.cuts.x, peaks.clip(0, self.beam.length)])
        return self._transmitted(self.beam.cuts.at(x), clauses.EARLY)

    @cached_property
    def early(self) -> Aged:
        """With the shorter transmission length, which gives the most prestress."""
        return self._aged(self._transmitted(self.beam.cuts, clauses.EARLY))

    @cached_property
    def late(self) -> Aged:
        return self._aged(self._transmitted(self.beam.cuts, clauses.LATE))

    @cached_property
    def anchored(self) -> Floats:
        """(n, s): the stress that each can hold at the ultimate limit state."""
        return clauses.anchored_stress(
            x=self.strands.embedded(self.beam.cuts.x),
            l_pt2=clauses.LATE * self.l_pt,
            l_bpd=self.l_bpd,
            sigma_pm=self.late.stress[self.beam.middle],
            sigma_pd=self.strands.steel.f_pd,
        )

    def _transmitted(self, cuts: Cuts, factor: float) -> Released:
        return self._released(cuts, (self.strands.embedded(cuts.x) / (factor * self.l_pt)).clip(0, 1))

    def _released(self, cuts: Cuts, shares: Floats) -> Released:
        steel, concrete = self.strands.steel, self.beam.concrete
        at, areas = self.strands.at(cuts.x) - cuts.centres[:, None], shares * self.strands.areas
        weights = areas + 1e-9 * self.strands.areas  # so that they have a centroid where none has any bond
        area, (e_y, e) = areas.sum(axis=1), (weights[:, None] @ at)[:, 0].T / weights.sum(axis=1)
        relaxation = float(self._relaxation(steel.jacking, HOURS * concrete.age))
        held = steel.jacking - relaxation
        free = clauses.fibre_stress(P=held * area, e=e, M=cuts.own, A=cuts.area, I_c=cuts.i_y, v=e)
        # The same as on the section with the strands transformed, which shares in the shortening.
        sigma_c = free / (1 + steel.modulus / concrete.E_cm_t * area * (1 / cuts.area + e**2 / cuts.i_y))
        elastic = clauses.elastic_shortening(sigma_c=sigma_c, E_p=steel.modulus, E_cm=concrete.E_cm_t)
        return Released(cuts, at, shares, area, e_y, e, relaxation, elastic, held - elastic)

    def _aged(self, released: Released) -> Aged:
        beam, cuts, steel = self.beam, self.beam.cuts, self.strands.steel
        lasting = beam.ranges.get("quasi_permanent")
        loads = lasting.stresses[1] if lasting else beam.wet_stresses
        stresses = (released.stress * released.area)[:, None] * released.unit + loads
        sigma_c = cuts.at_level(stresses, released.e).mean(axis=1).clip(0)
        phi = nonlinear_creep(phi=beam.creep, k_sigma=np.minimum(sigma_c / beam.concrete.f_ck_t, 1))
        relaxation = self._relaxation(released.stress, clauses.FINAL_HOURS)
        loss = clauses.long_term_loss(
            eps_cs=beam.shrinkage_strain,
            delta_sigma_pr=relaxation,
            phi=phi,
            sigma_c_QP=sigma_c,
            E_p=steel.modulus,
            E_cm=beam.concrete.E_cm,
            A_p=released.area,
            A_c=cuts.area,
            I_c=cuts.i_y,
            z_cp=released.e,
        )
        return Aged(released, sigma_c, phi, relaxation, loss)

    def _relaxation(self, stress: Floats | float, hours: float) -> Floats:
        steel = self.strands.steel
        return clauses.relaxation(sigma_pi=stress, f_pk=steel.f_pk, rho_1000=steel.rho_1000, hours=hours)
