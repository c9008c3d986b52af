"""A beam whose soffit has cracked in service: the rise in its strands' stress, and the cracks' width."""

from dataclasses import dataclass, replace

import numpy as np
from shapely import box

from ifcbridge.codes import en1992_cracking as cracking
from ifcbridge.design.concrete.basis import BAR_MODULUS, ConcreteBasis
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.beam import BOTTOM, TOP, Beam
from ifcbridge.design.concrete.prestress.bounds import Bound
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.design.concrete.prestress.materials import service_values_of
from ifcbridge.design.concrete.section import no_steel, placed_bars
from ifcbridge.design.concrete.section_cuts import cuts_of
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.sections.layers import layers_of
from ifcbridge.sections.reinforced import Concrete, Grade, Reinforced, Steel
from ifcbridge.sections.reinforced_elastic import cracked_planes
from ifcbridge.sections.section import Section
from ifcbridge.units import MM

XI = 0.6  # the bond of pretensioned strand over that of ribbed bars: EN 1992-1-1 table 6.2
EQUIVALENT = 1.75 / 3  # φ_p over a strand's diameter, which is three wires': 6.8.2(2)
SMOOTH = 1.6  # k_1 of (7.11)
_FEW = 3  # places that are worked out, by each measure of how bad they may be


@dataclass(frozen=True, eq=False)
class Cracked:
    """At some places."""

    r: float  # on the prestress
    rows: Ints
    sets: Ints
    uncracked: Floats  # (r, 2): the stresses that the soffit and the top would have
    top: Floats  # the stress that it has
    axis: Floats  # the level of no strain
    rise: Floats  # Δσ_p of the lowest strands, since the concrete beside them had no strain
    bars: Steel  # those below the centroid
    bar_stress: Floats  # of the lowest bars likewise; 0 without any


@dataclass(frozen=True)
class Crack:
    h_c_ef: float
    rho_p_eff: float
    cover: float
    diameter: float  # of a ribbed bar that bonds as the strands do, or of the thickest bar
    spacing: float
    strain: float

    @property
    def width(self) -> float:
        return float(cracking.crack_width(s_r_max=self.spacing, strain=self.strain))


def soffit_tension(bound: Bound) -> Floats:
    return -bound.stresses[:, BOTTOM].min(axis=1) * bound.applies


def _low_bars(design: ConcreteBasis, beam: Beam, rows: Ints, placed: Placed | None) -> Steel:
    cuts = cuts_of(design, beam.bar)
    cuts = cuts.at(np.searchsorted(cuts.rows, rows))
    bars = placed_bars(beam.bar, cuts, placed) if placed else no_steel(cuts)
    return replace(bars, areas=bars.areas * (bars.z < 0))


def cracked(
    design: ConcreteBasis, found: Prestressed, bound: Bound, is_cracked: Flags, placed: Placed | None
) -> Cracked | None:
    """Under the loads of a bound on tension, at the worst of those places where they stretch the soffit."""
    beam, released, tension = found.beam, bound.released, soffit_tension(bound)
    if not len(rows := np.flatnonzero(is_cracked & (tension > 0) & (beam.bar.sections >= 0))):
        return None
    assert bound.sets is not None
    sets = bound.sets[np.arange(len(tension)), bound.stresses[:, BOTTOM].argmin(axis=1)]
    forces = beam.later_forces(bound.phase)[np.arange(len(sets)), sets]
    later = beam.cuts.stresses(forces[:, 0], forces[:, 1], forces[:, 2], beam.whole)
    top = (bound.of_prestress + beam.wet_stresses + beam.shrinkage + later)[:, TOP].max(axis=1)
    measures = tension**2 / np.maximum(released.area, MM**2), top + tension / 2
    rows = np.unique([rows[np.argsort(-each[rows], kind="stable")[:_FEW]] for each in measures])
    uncracked, (low, high) = np.column_stack([-tension, top])[rows], beam.cuts.levels[rows].T
    # However it was built up in stages, the section is in balance with the forces of its uncracked stresses.
    whole, slope = beam.whole, np.diff(uncracked)[:, 0] / (high - low)
    thrust = whole.area[rows] * (uncracked[:, 0] + slope * (whole.level[rows] - low))
    loads = np.column_stack([-thrust, slope * whole.i_y[rows] + thrust * whole.level[rows], 0 * slope])
    at, areas = released.at[rows], (released.shares * found.strands.areas)[rows]
    modulus, each_row = found.strands.steel.modulus, np.arange(len(rows))
    steel = Steel.listed(
        len(rows),
        each_row.repeat(areas.shape[1]),
        at.reshape(-1, 2),
        areas=areas.ravel(),
        strengths=np.inf,
        moduli=modulus,
    )
    shapes = tuple(_shape(beam, _section(design, beam, row), row) for row in rows.tolist())
    # Creep and shrinkage have passed some of the concrete's compression to the bars.
    bars = _low_bars(design, beam, rows, placed)
    loads[:, :2] += bars.resultant(found.late.loss[rows, None] * BAR_MODULUS / modulus)[:, :2]
    strain, curvature, _ = cracked_planes(Reinforced(shapes, each_row, steel.beside(bars)), loads).T
    stretch = (strain[:, None] - curvature[:, None] * bars.z) * (bars.areas > 0)
    rise = modulus * (strain - curvature * at[..., 1].min(axis=1)).clip(0)
    axis = (strain / np.maximum(curvature, 1e-12)).clip(low, high)
    top, bar_stress = (
        beam.concrete.E_cm * (curvature * high - strain),
        BAR_MODULUS * stretch.max(axis=1).clip(0),
    )
    return Cracked(bound.r, rows, sets[rows], uncracked, top, axis, rise, bars, bar_stress)


def crack_at(design: ConcreteBasis, found: Prestressed, state: Cracked, index: int) -> Crack:
    """EN 1992-1-1 7.3.4. Bars add their area, and are taken to bond no better than the strands."""
    beam, row, values = found.beam, int(state.rows[index]), service_values_of(design)
    released, (low, high), diameter = (
        found.late.released,
        beam.cuts.levels[row],
        found.strands.diameters.max(),
    )
    z, areas = released.at[row, :, 1], released.shares[row] * found.strands.areas
    lowest = z[areas > 0].min(initial=high)
    centre = np.average(z, weights=areas * (z < 0) + 1e-12 * (z == z.min()))
    h_c_ef = cracking.effective_height(h=high - low, d=high - centre, x=high - state.axis[index])
    reach = max(low + float(h_c_ef), lowest + diameter)
    within = layers_of(_section(design, beam, row).outline, (0, 1)).below(reach)[0]
    bars = state.bars.areas[index] * (state.bars.z[index] <= reach)
    rho, cover = float((bars.sum() + XI * areas[z <= reach].sum()) / within), lowest - low - diameter / 2
    thickest = state.bars.diameters[index, bars > 0].max(initial=0)
    k_3_cover = values.crack_k3_cover_mm * MM if values.crack_k3_cover_mm else None
    equivalent = max(EQUIVALENT * diameter * SMOOTH / cracking.RIBBED, thickest)
    spacing = cracking.crack_spacing(
        c=cover,
        diameter=equivalent,
        rho_p_eff=rho,
        k_2=cracking.BENDING,
        k_3=cracking.cover_factor(c=cover, k_3=values.crack_k3, k_3_cover=k_3_cover),
        k_4=values.crack_k4,
    )
    modulus, concrete = found.strands.steel.modulus, beam.concrete
    strain = cracking.strain_difference(
        sigma_s=max(state.rise[index], state.bar_stress[index]),
        f_ct_eff=concrete.f_ctm,
        rho_p_eff=rho,
        alpha_e=modulus / concrete.E_cm,
        E_s=modulus,
    )
    return Crack(reach - low, rho, cover, equivalent, float(spacing), float(strain))


def _section(design: ConcreteBasis, beam: Beam, row: int) -> Section:
    return design.basis.model.sections[int(beam.bar.sections[row])]


def _shape(beam: Beam, section: Section, row: int) -> Concrete:
    whole, grade = beam.whole, Grade(beam.concrete.f_ck, beam.concrete.E_cm)
    parts = [(section.outline, grade)]
    if whole.slab_area[row]:
        level, half = whole.slab_level[row], whole.slab_thickness[row] / 2
        side = whole.slab_area[row] / (4 * half)
        parts.append((box(-side, level - half, side, level + half), grade))
    return Concrete(tuple(parts), is_held=True)
