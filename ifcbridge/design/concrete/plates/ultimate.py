"""A plate's bars, concrete and links at the ultimate limit state. Arrays are (sections, sets, ...)."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.codes import en1992_plates as clauses
from ifcbridge.codes import en1992_shear as shear
from ifcbridge.codes.en1992_imperfections import amplitude, inclination
from ifcbridge.design.concrete import limits
from ifcbridge.design.concrete.basis import BAR_MODULUS, ConcreteBasis
from ifcbridge.design.concrete.plates.sections import M, N, Sections, V
from ifcbridge.design.concrete.plates.steel import Steel
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.project.actions.stability import StabilityValues
from ifcbridge.project.national import national_values

FLATTEST = 2.0  # cot θ: a flatter strut saves few links in a slab, and costs main bars
ROUNDS = 5  # of the layers' thicknesses; each at least halves the error
SQUEEZED = 0.002  # the strain at which bars help a layer that is about to crush
SQUARE = 0.02  # bars are along the axes while t_xy is less than this share of t_x and t_y
SOME = 10.0  # N/m: stands for the strength of no bars
FREE, HELD = 2.0, 1.0  # l_0 over a wall's height
# Of f_cd: the most of a flange's compression that joins the slab's own bending, as for shear in 6.2.2(1).
# The girder's check has all of it, and is free to share it out plastically.
FLANGE = 0.2


@dataclass(frozen=True, eq=False)
class Shear:
    v: Floats  # the principal shear
    angle: Floats
    face: Ints  # that its moment stretches
    d: Floats
    rho: Floats
    sigma_cp: Floats
    concrete: Floats  # v_Rd,c
    cot_theta: Floats
    struts: Floats  # v_Rd,max
    lever: Floats  # v_Rd,s over Σ A f_yk per square metre
    exceeds: Flags  # the concrete alone is not enough

    def with_links(self, links: Floats) -> Floats:
        return np.minimum(self.lever * links[:, None], self.struts)

    def utilisations(self, links: Floats) -> Floats:
        resistance = np.where(self.exceeds, np.maximum(self.with_links(links), self.concrete), self.concrete)
        return self.v / np.maximum(resistance, 1.0)


@dataclass(frozen=True, eq=False)
class Sandwich:
    forces: Floats  # (n, sets, 6): with what links and slenderness add
    eccentricity: Floats  # that a wall's compression is given
    layers: Floats  # (n, sets, faces, 3): n_x, n_y, n_xy
    arms: Floats  # the same shape: from the mid-plane
    capacity: Floats  # (n, 1, faces, 3): of the bars
    needs: Floats  # (n, sets, faces, ways): the least areas of bars along u and v
    bars: Floats  # (n, sets, faces): utilisations, as the next
    crushing: Floats
    concrete: Floats  # the force in it
    strength: Floats  # σ_cd,max
    deepest: Floats  # the thickness that it may have
    relief: Floats  # what bars in compression can take off it


def buckling_length(design: ConcreteBasis, sections: Sections) -> float:
    """Of a wall as an upright strip. Only a deck that is cast with it holds its top."""
    plate = sections.plate
    if plate.kind != "wall":
        return 0.0
    low, high = plate.solid.bounds[:, 2]
    decks = [each for each in design.joined(plate) if each.kind in ("slab", "beam")]
    is_held = any(each.solid.centroid[2] > (low + high) / 2 for each in decks)
    return float(high - low) * (HELD if is_held else FREE)


def shear_of(design: ConcreteBasis, sections: Sections, steel: Steel, situation: str, rows: Ints) -> Shear:
    """`steel` is that of these rows."""
    forces, h, f_ck = (
        sections.forces[situation].values[rows],
        sections.thickness[rows, None],
        sections.plate.f_ck,
    )
    v_x, v_y = np.moveaxis(forces[..., V], -1, 0)
    v, angle = np.hypot(v_x, v_y) * sections.in_shear[rows, None], np.arctan2(v_y, v_x)
    face = (resolved(forces[..., M], angle) < 0).astype(int)
    own = np.arange(len(rows))[:, None], face
    turned = (steel.twice[own] * np.exp(-2j * angle)[..., None]).real
    areas = steel.area[own] * ((1 + turned) / 2).clip(1e-9)  # (LL.123)
    d = np.maximum(h - (areas * steel.depth[own]).sum(axis=-1) / areas.sum(axis=-1), h / 4)
    rho, sigma_cp = areas.sum(axis=-1) / d, -resolved(forces[..., N], angle) / h
    stress = limits.shear_stress_without_links(
        design, f_ck, d=d, rho_l=rho, sigma_cp=sigma_cp, situation=situation
    )
    nu, f_cd, z = shear.strength_reduction(f_ck=f_ck), design.f_cd(f_ck, situation), shear.LEVER * d
    least, greatest = design.values.cot_theta
    steepest = shear.strut_resistance(b_w=1.0, z=z, nu=nu, f_cd=f_cd, cot_theta=1.0)
    # A little steeper than the struts allow, so that they do not govern by round-off.
    cot = shear.flattest_strut(
        share=1.02 * v / steepest, least=least, greatest=np.clip(FLATTEST, least, greatest)
    )
    concrete = np.minimum(stress * d, shear.crushing_without_links(b_w=1.0, d=d, nu=nu, f_cd=f_cd))
    struts = shear.strut_resistance(b_w=1.0, z=z, nu=nu, f_cd=f_cd, cot_theta=cot)
    lever = shear.link_resistance(a_sw=1.0, z=z, f_ywd=1 / design.gamma_s(situation), cot_theta=cot)
    return Shear(v, angle, face, d, rho, sigma_cp, concrete, cot, struts, lever, v > concrete)


def resolved(tensor: Floats, angle: Floats) -> Floats:
    """The direct part, at an angle to x, of (..., 3) forces or moments."""
    x, y, xy = np.moveaxis(tensor, -1, 0)
    return np.asarray((x + y) / 2 + (x - y) / 2 * np.cos(2 * angle) + xy * np.sin(2 * angle))


def sandwich_of(
    design: ConcreteBasis, sections: Sections, steel: Steel, situation: str, rows: Ints, struts: Floats
) -> Sandwich:
    """`steel` is that of these rows, and `struts` is cot θ where links carry the shear, or else 0."""
    values, h, f_ck = sections.forces[situation].values[rows], sections.thickness[rows], sections.plate.f_ck
    forces, f_cd = values[..., :6].astype(float), design.f_cd(f_ck, situation)
    thrusts = np.where(sections.in_flange[rows], FLANGE * f_cd * h[:, None], np.inf)
    forces[..., :2] = np.maximum(forces[..., :2], -thrusts[:, None])
    eccentricity: Floats = np.zeros(forces.shape[:2])
    if l_0 := buckling_length(design, sections):
        thrust, m = (-forces[..., 1]).clip(0), forces[..., 4]
        theta_0 = national_values(design.project, StabilityValues).theta_0
        e_i = amplitude(theta_l=inclination(theta_0=theta_0, length=l_0 / FREE), half_wave=l_0)
        eccentricity = e_i + clauses.strip_eccentricity(
            n=thrust,
            h=h[:, None],
            l_0=l_0,
            d=np.maximum(h - steel.depth[..., 1].mean(axis=1), h / 2)[:, None],
            f_ck=f_ck,
            f_cd=f_cd,
            eps_yd=design.f_yd(situation) / BAR_MODULUS,
        )
        least = thrust * clauses.least_eccentricity(h=h[:, None])
        forces[..., 4] = np.copysign(np.maximum(np.abs(m) + thrust * eccentricity, least), m)
    if struts.any():
        forces[..., N] += clauses.truss_forces(v_x=values[..., 6], v_y=values[..., 7], cot_theta=struts)
    nu = float(shear.strength_reduction(f_ck=f_ck))
    return sandwich(
        forces, h, steel, f_cd=f_cd, nu=nu, gamma_s=design.gamma_s(situation), eccentricity=eccentricity
    )


def sandwich(
    forces: Floats, h: Floats, steel: Steel, *, f_cd: float, nu: float, gamma_s: float, eccentricity: Floats
) -> Sandwich:
    """Each layer is as thick as its concrete needs, up to half of the plate.

    A tension acts at the level of its bars, and a compression or a shear at the middle of its layer.
    Within, arrays are (parts, faces, sets, sections), so that the long axis is the last.
    """
    n, m = np.ascontiguousarray(forces.T, np.float32).reshape(2, 3, *forces.shape[1::-1])
    half, f_yd = (h / 2).astype(np.float32), steel.strength / gamma_s
    shapes = np.stack([1 + steel.twice.real, 1 - steel.twice.real, steel.twice.imag], axis=-1) / 2
    capacity = _turned(np.einsum("nfw,nfwk->nfk", steel.area * f_yd, shapes) + [SOME, SOME, 0])
    levels, yields = half - _turned(steel.depth), _turned(f_yd / BAR_MODULUS)
    mean_level = np.maximum(levels.mean(axis=0), half / 2)
    middles, is_pulled = half + np.zeros((2, *n.shape[1:]), np.float32), np.ones((2, 2, *n.shape[1:]), bool)
    for _ in range(ROUNDS):
        arms = np.concatenate([np.where(is_pulled, levels, middles), np.minimum(middles, mean_level)[None]])
        bottom = np.maximum(arms[:, 0], half / 100 - arms[:, 1])
        layers = np.stack(clauses.layer_forces(n=n, m=m, y_bottom=bottom, y_top=arms[:, 1]), axis=1)
        is_pulled, is_along = layers[:2] > 0, layers[0] <= layers[1]
        share, _, concrete = _layer(layers, capacity)
        strength = clauses.layer_strength(f_cd=f_cd, nu=nu, share=share)
        # A layer must leave the bars opposite its main compression their strain.
        blocks = clauses.deepest_block(d=half + levels, eps_s=yields * (layers[:2] / capacity[:2]).clip(0, 1))
        blocks = np.where(is_pulled, np.minimum(blocks, half), half)[:, ::-1]
        deepest = np.where(is_along, blocks[0], blocks[1])
        middles = half - np.minimum(concrete / strength, deepest) / 2
    # Bars in compression count only where that depth is not enough.
    squeezed = capacity[:2] * np.minimum(SQUEEZED / yields, 1) * (half - levels < deepest)
    spare = np.minimum((-layers[:2] - np.abs(layers[2])).clip(0), squeezed) * [is_along, ~is_along]
    relief, relieved = spare.max(axis=0), layers.copy()
    relieved[:2] += spare * ((concrete - strength * deepest) / np.maximum(relief, 1)).clip(0, 1)
    share, needs, _ = _layer(relieved, capacity)
    crushing, needs = concrete / (strength * deepest + relief), needs / (yields * BAR_MODULUS)
    found = layers, arms, capacity, needs, share, crushing, concrete, strength, deepest, relief
    return Sandwich(forces, eccentricity, *(each.T for each in found))


def _turned(values: Floats) -> Floats:
    """From (sections, faces, k) to (k, faces, 1, sections)."""
    return np.ascontiguousarray(values.T[:, :, None], np.float32)


def _layer(layers: Floats, capacity: Floats) -> tuple[Floats, Floats, Floats]:
    """The bars' utilisation, the least forces in bars along u and v, and the concrete's force."""
    (n_x, n_y, n_xy), (t_x, t_y, t_xy) = layers, capacity
    share = clauses.steel_share(n_x=n_x, n_y=n_y, n_xy=n_xy, t_x=t_x, t_y=t_y, t_xy=t_xy)
    *needs, least = clauses.membrane_design(n_x=n_x, n_y=n_y, n_xy=n_xy)
    spare = np.minimum(t_x - n_x, t_y - n_y)
    # Where the bars are too few, that is the fault, and the struts are taken as enough bars would lay them.
    concrete = np.maximum(least, clauses.strut_force(n_xy=n_xy, spare=spare) * ((share > 0) & (share <= 1)))
    if (is_skew := np.abs(t_xy) > SQUARE * np.sqrt(t_x * t_y)).any():
        concrete = np.where(is_skew & (share > 0) & (share <= 1), share * (t_x + t_y) - n_x - n_y, concrete)
    return share, np.stack(needs), concrete
