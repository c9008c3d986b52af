"""Stresses and crack widths of a plate, on strips along x, along y and square to the cracks.

Arrays are (sections, faces, strips). Each strip has the one set of forces that loads its face most.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.codes import en1992_cracking as cracking
from ifcbridge.codes.en1992_detailing import self_stress_factor
from ifcbridge.codes.en1992_plates import skew_crack_spacing
from ifcbridge.design.concrete.basis import BAR_MODULUS, ConcreteBasis, f_ctm
from ifcbridge.design.concrete.plates.rules import taken_bars
from ifcbridge.design.concrete.plates.sections import M, N, Sections
from ifcbridge.design.concrete.plates.steel import NONE, Steel
from ifcbridge.design.concrete.plates.ultimate import resolved
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.project.design.concrete_service import ConcreteServiceValues
from ifcbridge.project.national import national_values
from ifcbridge.units import MM

LASTING_RATIO = 15.0  # E_s over E_c,eff, which gives the bars their greater stress
LEVER = 0.75  # of the thickness; any near value picks the same loadings
ON_STEEL = 0.9 * 0.8  # of f_ctm: k_s k, at which a slab on steel girders first cracks: EN 1994-2 7.4.2(1)
ROUNDS = 12  # of the neutral axis


@dataclass(frozen=True, eq=False)
class Strips:
    sets: Ints
    angle: Floats
    n: Floats
    m: Floats  # positive when it stretches this face
    stress: Floats  # the greatest on this face under any set, uncracked and with all restraint
    released: Floats  # the uncracked stress of the restraint that cracking sheds


@dataclass(frozen=True, eq=False)
class Cracked:
    area: Floats  # Σ a_s cos⁴ of this face
    d: Floats
    x: Floats  # 0 when all of it is stretched
    strains: Floats  # (..., 2): of this face and of the other
    stress: Floats  # E_s times the strain square to the crack, at the bars
    bars: Floats  # the stress of the bars that are nearest to that direction


@dataclass(frozen=True, eq=False)
class Cracks:
    section: Cracked
    rho: Floats
    strain: Floats
    spacing: Floats
    width: Floats


class Service:
    """What does not depend on the bars is found once."""

    def __init__(self, design: ConcreteBasis, sections: Sections) -> None:
        self.sections, self.values = sections, national_values(design.project, ConcreteServiceValues)
        self.f_ct, self.modulus = f_ctm(sections.plate.f_ck), sections.plate.concrete.modulus
        self.ratio = BAR_MODULUS / self.modulus
        self._first_crack = ON_STEEL if taken_bars(design, sections) else 1.0

    @cached_property
    def rare(self) -> Strips:
        return self._strips("characteristic", 1)

    @cached_property
    def lasting(self) -> Strips:
        return self._strips(self.values.crack_combination, 1)

    @cached_property
    def squeezed(self) -> Strips:
        """Those that compress the other face most."""
        return self._strips("characteristic", -1)

    @cached_property
    def is_cracked(self) -> Flags:
        """By any characteristic combination: 7.1(2)."""
        return self.rare.stress > self.f_ct

    def bars(self, steel: Steel, rows: Ints) -> tuple[Cracked, Floats]:
        """With the utilisations. `steel` is that of these rows, here and below."""
        section = self._cracked(self.rare, steel, rows, LASTING_RATIO)
        limit = self.values.bar_characteristic * steel.strength.min(axis=2, keepdims=True)
        return section, self.is_cracked[rows] * section.bars / limit

    def concrete(self, steel: Steel, rows: Ints) -> tuple[Cracked, Floats]:
        """With the compression of the other face."""
        strips, h = self.squeezed, self.sections.thickness[rows, None, None]
        section = self._cracked(strips, steel, rows, self.ratio)
        whole = 6 * strips.m[rows] / h**2 - strips.n[rows] / h
        return section, np.where(self.is_cracked[rows], -section.strains[..., 1] * self.modulus, whole)

    def cracks(self, steel: Steel, rows: Ints) -> Cracks:
        section = self._cracked(self.lasting, steel, rows, LASTING_RATIO)
        h, angle, values = self.sections.thickness[rows, None, None], self.lasting.angle[rows], self.values
        height = cracking.effective_height(h=h, d=section.d, x=section.x).clip(MM)
        rho = (steel.area[:, :, None] * _along(steel, angle, 2)[0]).sum(axis=-1) / height
        strain = cracking.strain_difference(
            sigma_s=section.stress, f_ct_eff=self.f_ct, rho_p_eff=rho, alpha_e=self.ratio, E_s=BAR_MODULUS
        )
        diameter, cover = steel.diameter[:, :, None], (steel.depth - steel.diameter / 2).clip(MM)[:, :, None]
        k_3_cover = values.crack_k3_cover_mm and values.crack_k3_cover_mm * MM
        near = cracking.crack_spacing(
            c=cover,
            diameter=diameter,
            rho_p_eff=steel.area[:, :, None] / height[..., None],
            k_2=cracking.strain_distribution(
                eps_1=section.strains[..., :1], eps_2=section.strains[..., 1:]
            ).clip(max=1),
            k_3=cracking.cover_factor(c=cover, k_3=values.crack_k3, k_3_cover=k_3_cover),
            k_4=values.crack_k4,
        )
        is_close = steel.spacing[:, :, None] <= cracking.close_spacing(c=cover, diameter=diameter)
        each = np.where(is_close, near, cracking.far_crack_spacing(h=h, x=section.x).clip(MM)[..., None])
        theta = angle - np.angle(steel.twice[..., :1]) / 2
        spacing = skew_crack_spacing(theta=theta, s_x=each[..., 0], s_y=each[..., 1])
        width = self.is_cracked[rows] * cracking.crack_width(s_r_max=spacing, strain=strain)
        return Cracks(section, rho, strain, spacing, width)

    def _strips(self, situation: str, sense: int) -> Strips:
        forces, h = self.sections.forces[situation], self.sections.thickness[:, None, None].astype(np.float32)
        cracks_at = self.f_ct * np.minimum(self_stress_factor(h=h), self._first_crack).astype(np.float32)
        found = []
        for sign in (1, -1):
            total, held = (
                np.dstack([each[..., N], sign * each[..., M]]) for each in (forces.values, forces.restraint)
            )
            x, y, xy = np.moveaxis(sense * total[..., N] / h + 6 * total[..., M] / h**2, -1, 0)
            angle = np.dstack([0 * x, 0 * x + np.pi / 2, np.arctan2(2 * xy, x - y) / 2])
            n, m, n_held, m_held = (
                np.dstack([each[..., part][..., :2], resolved(each[..., part], angle[..., 2])])
                for each in (total, held)
                for part in (N, M)
            )
            stress, imposed = n / h + 6 * m / h**2, n_held / h + 6 * m_held / h**2
            # Restraint acts only until the face cracks. The rest of it is a strain that the bars take up.
            released = np.minimum(stress - cracks_at, imposed).clip(0)
            shed = released / np.maximum(imposed, 1.0)
            n, m = n - shed * n_held, m - shed * m_held
            sets = (sense * n / 2 + m / (LEVER * h)).argmax(axis=1)
            own = [np.take_along_axis(each, sets[:, None], axis=1)[:, 0] for each in (angle, n, m, released)]
            found.append([sets, *own[:3], stress.max(axis=1), own[3]])
        sets, *rest = (np.stack(pair, axis=1) for pair in zip(*found, strict=True))
        return Strips(sets, *(each.astype(float) for each in rest))

    def _cracked(self, strips: Strips, steel: Steel, rows: Ints, ratio: float) -> Cracked:
        h, angle = self.sections.thickness[rows, None, None], strips.angle[rows]
        areas, depths = [], []
        for order, share in zip((slice(None), slice(None, None, -1)), _along(steel, angle, 4), strict=True):
            each = steel.area[:, order, None] * share + NONE
            areas.append(each.sum(axis=-1))
            depths.append((each * steel.depth[:, order, None]).sum(axis=-1) / areas[-1])
        levels = h / 2 - depths[0], depths[1] - h / 2
        mean, slope = cracked_strains(strips.n[rows], strips.m[rows], h, areas, levels, ratio)
        strains = np.stack([mean + slope * h / 2, mean - slope * h / 2], axis=-1)
        x = h * (-strains[..., 1] / np.maximum(slope * h, 1e-15)).clip(0, 1)
        stress = BAR_MODULUS * ((mean + slope * levels[0]).clip(0) + strips.released[rows] / self.modulus)
        bars = stress * _along(steel, angle, 2)[0].max(axis=-1)
        return Cracked(areas[0], h - depths[0], x, strains, stress, bars)


def cracked_strains(
    n: Floats, m: Floats, h: Floats, areas: list[Floats], levels: tuple[Floats, Floats], ratio: float
) -> tuple[Floats, Floats]:
    """The strain at the mid-plane of a strip whose concrete takes no tension, and its slope with level."""
    # A trace of the whole section keeps a strip with one layer of bars, or none, from being a mechanism.
    trace = (1e-6 * h, 0.0, 1e-6 * h**3 / 12)
    fixed = [
        ratio * sum(a * z**power for a, z in zip(areas, levels, strict=True)) + trace[power]
        for power in range(3)
    ]
    low, high = -h / 2, h / 2
    for _ in range(ROUNDS):
        a, b, c = (fixed[k] + (high ** (k + 1) - low ** (k + 1)) / (k + 1) for k in range(3))
        mean, slope = (c * n - b * m) / (a * c - b * b), (a * m - b * n) / (a * c - b * b)
        axis = np.clip(-mean / np.where(slope == 0, 1e-30, slope), -h / 2, h / 2)
        low, high = np.where(slope >= 0, -h / 2, axis), np.where(slope >= 0, axis, h / 2)
    return mean * ratio / BAR_MODULUS, slope * ratio / BAR_MODULUS


def _along(steel: Steel, angle: Floats, power: int) -> tuple[Floats, Floats]:
    """(n, faces, strips, ways): of the bars of each strip's own face, and of the other."""
    shares = steel.along(angle.reshape(len(angle), 6), power).reshape(*angle.shape, 2, 2)
    return (
        np.stack([shares[:, face, :, face] for face in (0, 1)], axis=1),
        np.stack([shares[:, face, :, 1 - face] for face in (0, 1)], axis=1),
    )
