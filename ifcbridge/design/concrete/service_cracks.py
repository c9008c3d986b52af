"""The crack width of cracked sections of any shape: EN 1992-1-1 7.3.4."""

from dataclasses import dataclass

import numpy as np

from ifcbridge.codes import en1992_cracking as clauses
from ifcbridge.codes.en1992_concrete import mean_tensile_strength
from ifcbridge.design.concrete.basis import BAR_MODULUS
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.verdicts import Step
from ifcbridge.project.design.concrete_service import ConcreteServiceValues
from ifcbridge.sections.reinforced import Edges, Reinforced, Steel
from ifcbridge.sections.reinforced_elastic import corner_strains, moments_beyond, slopes_of
from ifcbridge.units import MM

FACE = 1 / 14  # of the perimeter: a shorter edge is a chamfer, or part of a curve
FACING = 0.69  # the cosine of just over 45°
LAPPING = 1.5  # diameters, centre to centre, within which a bar is no neighbour


@dataclass(frozen=True, eq=False)
class Cracks:
    """Arrays are by section."""

    stresses: Floats
    stretched: Floats  # h − x
    heights: Floats
    concrete: Floats
    steel: Floats
    diameters: Floats
    covers: Floats
    spacings: Floats
    k_2: Floats
    f_ctm: Floats
    strains: Floats
    is_close: Flags
    crack_spacings: Floats
    widths: Floats
    counted: Flags  # (n, b): the bars in A_c,eff

    def steps(self, row: int, bars: str) -> list[Step]:
        of = {key: float(values[row]) for key, values in vars(self).items() if values.ndim == 1}
        spacing = "k_3 c + 0.8 k_2 k_4 Ø / ρ_p,eff", "(7.11)"
        if not of["is_close"]:
            spacing = "1.3 (h − x)", "(7.14), as s > 5 (c + Ø / 2); not less than (7.11)"
        strain = "(σ_s − 0.4 f_ctm (1 + α_e ρ_p,eff) / ρ_p,eff) / E_s ≥ 0.6 σ_s / E_s"
        return [
            Step("σ_s", of["stresses"], "MPa", note="of the most stretched bar, in the cracked section"),
            Step("h − x", of["stretched"], "mm"),
            Step("h_c,ef", of["heights"], "mm", "min(2.5 (h − d), (h − x) / 3, h / 2)", "Figure 7.1"),
            Step("A_c,eff", of["concrete"], "mm²"),
            Step("A_s", of["steel"], "mm²", note=f"{bars} within it, as far as they are developed"),
            Step("ρ_p,eff", of["steel"] / of["concrete"], "%", "A_s / A_c,eff"),
            Step("Ø", of["diameters"], "mm", note="(7.12)"),
            Step("c", of["covers"], "mm"),
            Step("s", of["spacings"], "mm"),
            Step("k_2", of["k_2"]),
            Step("s_r,max", of["crack_spacings"], "mm", *spacing),
            Step("f_ctm", of["f_ctm"], "MPa"),
            Step("ε_sm − ε_cm", of["strains"], "10⁻⁶", strain, "(7.9)"),
            Step("w_k", of["widths"], "mm", "s_r,max (ε_sm − ε_cm)", "(7.8)"),
        ]


def cracks_of(sections: Reinforced, planes: Floats, values: ConcreteServiceValues) -> Cracks:
    """At the face that is stretched most, with the stress of its most stretched bar."""
    edges, steel, each = sections.edges, sections.steel, np.arange(len(planes))
    ways, slopes = slopes_of(planes)
    corners = corner_strains(edges, planes[:, None])[:, 0]
    outer, longest, shortest = corners.argmax(axis=1), corners.max(axis=1), corners.min(axis=1)
    stretched = np.minimum(longest.clip(0) / slopes, np.ptp(edges.turned(ways)[1], axis=1))
    ways = _faces(edges, ways)
    along = edges.turned(ways)[1]
    face, h = along.max(axis=1), np.ptp(along, axis=1)
    x = np.where(shortest < 0, np.maximum(h - stretched, MM), 0.0)
    depths = np.where(
        steel.areas > 0, face[:, None] - steel.y * ways[:, :1] - steel.z * ways[:, 1:], h[:, None]
    )
    heights, shares = _zone(steel, depths, h, x)
    concrete = moments_beyond(edges, ways, face - heights)[:, 0, 0]
    areas, sizes = steel.areas * shares, np.maximum(steel.diameters, MM)
    area = np.maximum(areas.sum(axis=1), 1e-12)
    diameters = area / np.maximum((areas / sizes).sum(axis=1), 1e-9)
    strains = np.where(steel.areas > 0, steel.strains(planes), -np.inf)
    # Bars that lie too deep to count hold nothing, so the crack opens as the face itself would.
    stresses = BAR_MODULUS * np.where(shares.any(axis=1), strains.max(axis=1), longest).clip(0)
    nearest = np.where(shares > 0, strains, -np.inf).argmax(axis=1)
    covers = np.maximum(depths.min(axis=1) - sizes[each, depths.argmin(axis=1)] / 2, 0)
    count = np.maximum((areas / (np.pi * sizes**2 / 4)).sum(axis=1), 1)
    spacings = np.maximum(concrete / heights / count, _neighbour(steel, ways, nearest))
    rho, f_ctm = area / concrete, mean_tensile_strength(f_ck=edges.strengths[each, outer])
    alpha_e = BAR_MODULUS / edges.moduli[each, outer]
    gaps = clauses.strain_difference(
        sigma_s=stresses, f_ct_eff=f_ctm, rho_p_eff=rho, alpha_e=alpha_e, E_s=BAR_MODULUS
    )
    k_2 = clauses.strain_distribution(eps_1=longest, eps_2=shortest)
    limit = values.crack_k3_cover_mm and values.crack_k3_cover_mm * MM
    k_3 = clauses.cover_factor(c=covers, k_3=values.crack_k3, k_3_cover=limit)
    close = clauses.crack_spacing(
        c=covers, diameter=diameters, rho_p_eff=rho, k_2=k_2, k_3=k_3, k_4=values.crack_k4
    )
    is_close = spacings <= clauses.close_spacing(c=covers, diameter=diameters)
    apart = np.where(is_close, close, np.maximum(close, clauses.far_crack_spacing(h=h, x=x)))
    widths = clauses.crack_width(s_r_max=apart, strain=gaps)
    bars = area, diameters, covers, spacings
    return Cracks(
        stresses, h - x, heights, concrete, *bars, k_2, f_ctm, gaps, is_close, apart, widths, shares > 0
    )


def _faces(edges: Edges, ways: Floats) -> Floats:
    """The normal of the flat face that looks most nearly along each way; the way itself if none does."""
    runs, each = edges.ends - edges.starts, np.arange(len(ways))
    lengths = np.linalg.norm(runs, axis=2)
    normals = runs[..., ::-1] * [1, -1] / np.maximum(lengths, 1e-12)[..., None]
    cosines = np.vecdot(normals, ways[:, None])
    is_face = (lengths > FACE * lengths.sum(axis=1, keepdims=True)) | (cosines > 1 - 1e-6)
    best = (cosines * is_face).argmax(axis=1)
    return np.where(((cosines * is_face)[each, best] > FACING)[:, None], normals[each, best], ways)


def _zone(steel: Steel, depths: Floats, h: Floats, x: Floats) -> tuple[Floats, Floats]:
    """h_c,ef, and the share of each bar that is within it. d is that of the bars in the zone."""
    outermost = centroid = depths.min(axis=1)
    # Where little is stretched, a third of it would not even reach the bars.
    least = np.minimum(outermost + steel.diameters.max(axis=1), h / 2)
    for _ in range(2):
        heights = np.maximum(clauses.effective_height(h=h, d=h - centroid, x=x), least)
        shares = ((heights[:, None] - depths) / np.maximum(steel.diameters, MM) + 0.5).clip(0, 1)
        areas = steel.areas * shares
        centroid = np.maximum(np.vecdot(areas, depths) / np.maximum(areas.sum(axis=1), 1e-12), outermost)
    return heights, shares * (steel.areas > 0)


def _neighbour(steel: Steel, ways: Floats, chosen: Ints) -> Floats:
    """From one bar of each section to the next along its face; 0 without one."""
    y, z, sizes = (
        np.take_along_axis(each, chosen[:, None], 1) for each in (steel.y, steel.z, steel.diameters)
    )
    y, z = steel.y - y, steel.z - z
    aside, behind = np.abs(y * ways[:, 1:] - z * ways[:, :1]), np.abs(y * ways[:, :1] + z * ways[:, 1:])
    is_next = (steel.areas > 0) & (aside > LAPPING * sizes) & (aside > 0.9 * behind)
    return np.nan_to_num(np.where(is_next, np.hypot(y, z), np.inf).min(axis=1), posinf=0.0)
