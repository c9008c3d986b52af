"""The design sections of a plate, and the forces on them, averaged over a width.

There is one at the centre of each shell outside the joints, and one where a shell reaches a joint's face.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from shapely import Geometry

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.plates.chart import chart_of
from ifcbridge.design.concrete.plates.joints import Joints, flanges_of, joints_of
from ifcbridge.design.concrete.plates.sheet import Sheet
from ifcbridge.design.concrete.prestress.once import once
from ifcbridge.geometry.arrays import Flags, Floats, Ints, unit
from ifcbridge.geometry.interior import Interior
from ifcbridge.geometry.outlines import offset
from ifcbridge.model.concrete import ConcretePlate, Forces

WIDTHS, WIDEST = 3.0, 3.0  # the averaging width is so many thicknesses, in whole metres from 1 to the widest
FADE = 0.3  # m: bars count less over this much at each end of a width, so that usual spacings come out true
# A section at an edge is taken where the bends of U-bars end: by thickness, so far beyond the cover.
INSETS = (0.2, 0.6), (0.08, 0.14)
MID_BAR = 0.015  # m: from the cover to the mean level of a mat, for distances that are given in d
THINNER = 0.7  # of a shell's thickness: the solid there is the thin side of a step
HOLLOW, PROBES = 0.05, 300  # a plate has voids if this share of so many points of its mid-surface is air
_SCATTER = np.array([0.7548777, 0.5698403])  # irrational steps, which no row of voids keeps time with
PUNCHING = 2.0  # times d from a column or a bearing
_SHARES = np.linspace(-3, 3, 7) / 7  # of the width: where forces are sampled
N, M, V = slice(0, 3), slice(3, 6), slice(6, 8)


@dataclass(frozen=True, eq=False)
class Sections:
    """Arrays are by section. Way 0 is for the bars along u, whose cut runs along v; way 1 is the other."""

    plate: ConcretePlate
    sheet: Sheet
    shells: Ints  # rows of the plate
    at: Floats  # (n, 2)
    extents: Floats  # (n, 2): how far along u and v its forces hold, each side
    thickness: Floats
    widths: Floats
    windows: Floats  # (n, ways, 2): the stretch of each cut whose bars count, which keeps to the concrete
    at_face: Flags
    in_shear: Flags
    on_ground: Flags
    in_flange: Flags  # (n, ways): of a girder that runs that way, and whose own checks count on the slab
    forces: Mapping[str, Forces]  # in the chart's axes

    @cached_property
    def stretch(self) -> Floats:
        """(n, 2): the concrete in a metre of u and of v, which is more than a metre outside a curve."""
        at = np.pad(self.at, ((0, 0), (0, 1)))
        return np.linalg.norm([self.sheet.chart.rates(at, way) for way in (0, 1)], axis=2).T


@once
def sections_of(design: ConcreteBasis, plate: ConcretePlate) -> Sections | None:
    """None when its solid has voids, or no two faces with room for bars."""
    model, cover = design.basis.model, plate.durability.cover
    sheet = Sheet.of(plate.solid, chart_of(design, plate))
    even = shapely.difference(sheet.outline, shapely.union(*(face.steps for face in sheet.faces)))
    inset = float(np.interp(np.median(plate.thickness), *INSETS))
    if (core := offset(even, -cover - inset)).is_empty or _is_hollow(plate, sheet, core):
        return None
    joints = joints_of(design, plate, sheet)
    quads = sheet.chart.coordinates(model.nodes[model.shells.nodes[plate.shells]])[..., :2]
    centres = quads.mean(axis=1)
    is_free = shapely.contains_xy(sheet.outline, *centres.T) & ~shapely.contains_xy(joints.stiff, *centres.T)
    to_face, reaches = _to_nearest(shapely.intersection(joints.stiff.boundary, sheet.outline), quads)
    touches = np.linalg.norm(to_face, axis=1) <= 1.1 * reaches
    if not (is_free | touches).any():
        is_free[:] = True
    shells = np.r_[np.flatnonzero(is_free), np.flatnonzero(touches)]
    at_face = np.arange(len(shells)) >= is_free.sum()
    outward = unit(to_face) * np.where(is_free, -1, 1)[:, None]
    cut_at = centres[shells] + at_face[:, None] * (to_face + 0.01 * outward)[shells]
    at = _off_steps(sheet, core, _moved_into(core, cut_at), quads[shells], plate.thickness[shells])
    thickness = np.diff(sheet.levels(at))[:, 0].clip(0.02)
    widths = np.round(WIDTHS * thickness + 1e-3).clip(1, WIDEST)
    # A shell that lies well over a support has some of the reaction in its shear.
    in_shear = ~at_face & (np.linalg.norm(to_face, axis=1) >= reaches / 2)[shells]
    in_shear &= _in_shear(joints, quads[shells], (thickness - cover - MID_BAR).clip(0))
    may_shear = np.isin(np.arange(len(quads)), shells[in_shear])
    cuts = _Cuts(quads, joints.stiff, shells, cut_at, widths)
    means = _Means(
        cuts.means(np.where(at_face[:, None], touches[cuts.found], is_free[cuts.found])),
        cuts.means(may_shear[cuts.found]),
        np.where(touches[:, None], to_face, 0.0),
        at_face,
        _turns(sheet, plate),
    )
    extents = np.abs(quads - centres[:, None]).max(axis=1)[shells]
    return Sections(
        plate,
        sheet,
        shells,
        at,
        np.where(at_face[:, None], extents * np.abs(outward[shells, ::-1]), extents),
        thickness,
        widths,
        np.stack([_windows(offset(even, -cover), at, widths, way) for way in (0, 1)], axis=1),
        at_face,
        in_shear,
        shapely.intersects(joints.ground, shapely.polygons(quads[shells])),
        np.column_stack([shapely.intersects_xy(each, *at.T) for each in flanges_of(design, plate, sheet)]),
        {
            name: replace(each.at(shells), values=means.of(each.values), restraint=means.of(each.restraint))
            for name, each in plate.forces.items()
        },
    )


def _is_hollow(plate: ConcretePlate, sheet: Sheet, core: Geometry) -> bool:
    low, high = np.reshape(core.bounds, (2, 2))
    at = low + (high - low) * (np.arange(PROBES)[:, None] * _SCATTER % 1)
    at = at[shapely.contains_xy(core, *at.T)]
    middles = sheet.chart.points(np.column_stack([at, sheet.levels(at).mean(axis=1)]))
    return bool((Interior(plate.solid).depths(middles, 1e-3) < 0).sum() > HOLLOW * len(at))


def _to_nearest(lines: Geometry, quads: Floats) -> tuple[Floats, Floats]:
    """From the centre of each shell, and how far the shell reaches that way."""
    centres = quads.mean(axis=1)
    parts = shapely.get_parts(shapely.get_parts(lines))
    parts = parts[shapely.length(parts) > 0]
    if not len(parts):
        return np.full(centres.shape, 1e6), np.zeros(len(quads))
    points, line = shapely.get_coordinates(parts, return_index=True)
    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]])
    origins = shapely.points(centres)
    nearest = segments[shapely.STRtree(segments).nearest(origins)]
    arms = shapely.get_coordinates(shapely.shortest_line(origins, nearest))[1::2] - centres
    return arms, np.einsum("nki,ni->nk", quads - centres[:, None], unit(arms)).max(axis=1)


def _moved_into(region: Geometry, points: Floats) -> Floats:
    moved, outside = points.copy(), ~shapely.contains_xy(region, *points.T)
    moved[outside] = shapely.get_coordinates(shapely.shortest_line(shapely.points(points[outside]), region))[
        1::2
    ]
    return moved


def _off_steps(sheet: Sheet, core: Geometry, at: Floats, quads: Floats, analysed: Floats) -> Floats:
    """A shell across a step has the forces of the thicker side, so its section is taken there."""
    own = np.diff(sheet.levels(at))[:, 0]
    rows = np.flatnonzero(own < THINNER * analysed)
    if len(rows):
        others = _moved_into(core, (0.1 * at[rows, None] + 0.9 * quads[rows]).reshape(-1, 2)).reshape(
            -1, 4, 2
        )
        thickness = np.diff(sheet.levels(others))[..., 0]
        best = np.arange(len(rows)), thickness.argmax(axis=1)
        at[rows] = np.where((own[rows] < THINNER * thickness[best])[:, None], others[best], at[rows])
    return at


def _in_shear(joints: Joints, quads: Floats, d: Floats) -> Flags:
    """Shells that hold the section at d from a support's face, or lie beyond it: 6.2.1(8)."""
    centres = quads.mean(axis=1)
    arms, reaches = _to_nearest(joints.lines.boundary, quads)
    distances = np.linalg.norm(arms, axis=1) * np.where(shapely.contains_xy(joints.lines, *centres.T), -1, 1)
    is_punched = shapely.dwithin(joints.points, shapely.points(centres), PUNCHING * d)
    return np.asarray((distances + reaches >= d) & ~is_punched)


def _windows(region: Geometry, at: Floats, widths: Floats, way: int) -> Floats:
    across, length = 1 - way, widths + FADE
    cuts = shapely.linestrings(at[:, None] + (length[:, None] * [-1, 1])[..., None] * np.eye(2)[across])
    limits = at[:, across, None] + length[:, None] * [-1, 1]
    shapely.prepare(region)
    rows = np.flatnonzero(~shapely.contains(region, cuts))
    parts, cut = shapely.get_parts(shapely.intersection(cuts[rows], region), return_index=True)
    ends, own = shapely.bounds(parts)[:, [across, 2 + across]], at[rows[cut], across]
    holds = (ends[:, 0] <= own) & (own <= ends[:, 1])
    limits[rows[cut[holds]]] = ends[holds]
    low = np.maximum(np.minimum(at[:, across] - length / 2, limits[:, 1] - length), limits[:, 0])
    return np.column_stack([low, np.minimum(low + length, limits[:, 1])])


class _Cuts:
    """The shells under points along both cuts of each section, as far as a joint or an edge."""

    def __init__(self, quads: Floats, stiff: Geometry, shells: Ints, at: Floats, widths: Floats) -> None:
        arms = np.concatenate([np.outer(_SHARES, (0, 1)), np.outer(_SHARES, (1, 0))])
        points = at[:, None] + widths[:, None, None] * arms
        hit, shell = shapely.STRtree(shapely.polygons(quads)).query(
            shapely.points(points.reshape(-1, 2)), "within"
        )
        self.found = np.full(points.shape[:2], -1)
        self.found.flat[hit] = shell
        ways = shapely.linestrings(np.stack(np.broadcast_arrays(at[:, None], points), axis=2))
        self._is_own = ~arms.any(axis=1)
        self._counts = (self.found >= 0) & ~shapely.intersects(stiff, ways)
        self.found[:, self._is_own], self._size = shells[:, None], len(quads)

    def means(self, is_alike: Flags) -> list[sparse.csr_array]:
        """For each way: sections by shells."""
        found = []
        for counts, shells in zip(
            *(np.split(each, 2, axis=1) for each in ((self._counts & is_alike) | self._is_own, self.found)),
            strict=True,
        ):
            weights = (counts / counts.sum(axis=1, keepdims=True))[counts].astype(np.float32)
            found.append(
                sparse.csr_array(
                    (weights, (np.nonzero(counts)[0], shells[counts])), (len(counts), self._size)
                )
            )
        return found


@dataclass(frozen=True, eq=False)
class _Means:
    bending: list[sparse.csr_array]
    shear: list[sparse.csr_array]
    to_face: Floats  # (shells, 2)
    at_face: Flags
    turns: Floats  # (shells, 8, 8)

    def of(self, values: Floats) -> Floats:
        if not values.any():
            return np.broadcast_to(np.float32(0), (len(self.at_face), *values.shape[1:]))
        turned = values @ self.turns
        # The shear is the slope of the moment, which carries that from a shell's centre to the face.
        gain = (turned[..., V] @ self.to_face[..., None].astype(np.float32))[..., 0]
        x, y = unit(self.to_face).T.astype(np.float32)
        found = np.empty((len(self.at_face), *values.shape[1:]), np.float32)
        ways = (*self.bending, (self.bending[0] + self.bending[1]) / 2)
        for part, (mean, share) in enumerate(zip(ways, (x * x, y * y, x * y), strict=True)):
            found[..., part] = mean @ turned[..., part]
            found[..., 3 + part] = mean @ turned[..., 3 + part] + self.at_face[:, None] * (
                mean @ (gain * share[:, None])
            )
        for way, mean in enumerate(self.shear):
            found[..., 6 + way] = mean @ turned[..., 6 + way]
        return found


def _turns(sheet: Sheet, plate: ConcretePlate) -> Floats:
    """Matrices that take a row of a shell's forces into the axes of the chart."""
    along = sheet.chart.rates(sheet.chart.coordinates(plate.points), 0)
    c, s = unit(np.einsum("nij,nj->ni", plate.axes[:, :2], along)).T
    tensor = np.array([[c * c, s * s, -c * s], [s * s, c * c, c * s], [2 * c * s, -2 * c * s, c * c - s * s]])
    turns = np.zeros((len(c), 8, 8), np.float32)
    turns[:, N, N] = turns[:, M, M] = np.moveaxis(tensor, 2, 0)
    turns[:, V, V] = np.moveaxis(np.array([[c, -s], [s, c]]), 2, 0)
    return turns
