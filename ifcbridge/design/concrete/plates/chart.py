"""Coordinates in which a plate is flat and its bars are straight: u and v along them, w through it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
from scipy.spatial import KDTree

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.geometry.arrays import UP, Floats, axes_from, cross, interpolated, unit
from ifcbridge.geometry.boolean import body_of, mesh_of
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.model.concrete import ConcretePlate

IN_PLAN, VAULTED = 1, 2  # the coordinate towards which a spine curves
LEAST_TURN = np.radians(2)  # of a deck that its bars follow
LEAST_VAULT = 0.12  # the spread of its normals; camber and crossfall give less
FILLED = 0.75  # the least share of its box in the chart that a curved deck covers
UNROLLED = 0.8  # of its depth, that a vault has at most once it is flat
DEGREE = 6  # of a spine: enough for an S-curve, and too few to follow a kink
SAG = 0.004  # m: of a straight edge, between the points at which it is mapped


@dataclass(frozen=True, eq=False)
class Chart:
    origin: Floats
    axes: Floats  # rows
    spine: Floats | None = None  # (k, 2): the line of u, in x and the coordinate `towards`
    towards: int = IN_PLAN

    def points(self, at: Floats) -> Floats:
        """From (..., 3) of u, v and w."""
        local = np.array(at, float)
        if self.spine is not None:
            on, along = self._on_spine(local[..., 0])
            local[..., [0, self.towards]] = on + local[..., self.towards, None] * _left(along)
        return self.origin + local @ self.axes

    def coordinates(self, points: Floats) -> Floats:
        local = (points - self.origin) @ self.axes.T
        if self.spine is not None:
            flat = local[..., [0, self.towards]]
            u = self._stations[self._tree.query(flat)[1]]
            for _ in range(3):
                on, along = self._on_spine(u)
                u = u + ((flat - on) * along).sum(axis=-1)
            local[..., 0], local[..., self.towards] = u, ((flat - on) * _left(along)).sum(axis=-1)
        return local

    def rates(self, at: Floats, way: int) -> Floats:
        """How points move with one coordinate. That of u is longer than 1 outside a curve."""
        step = 0.05 * np.eye(3)[way]
        return (self.points(at + step) - self.points(at - step)) / 0.1

    @cached_property
    def chord(self) -> float:
        """The longest line that is still straight enough in the chart."""
        if self.spine is None:
            return np.inf
        curvature = np.linalg.norm(np.diff(self._tangents, axis=0), axis=1) / np.diff(self._stations)
        return float(np.clip(np.sqrt(8 * SAG / max(curvature.max(), 1e-9)), 0.3, 6.0))

    def flattened(self, solid: Mesh) -> Mesh:
        if self.spine is not None and not (body := body_of(solid)).is_empty():
            solid = mesh_of(body.refine_to_length(self.chord))
        return Mesh(self.coordinates(solid.vertices), solid.triangles)

    @cached_property
    def _stations(self) -> Floats:
        assert self.spine is not None
        return distances_along(self.spine)

    @cached_property
    def _tangents(self) -> Floats:
        assert self.spine is not None
        return unit(np.gradient(self.spine, self._stations, axis=0))

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.spine)

    def _on_spine(self, u: Floats) -> tuple[Floats, Floats]:
        assert self.spine is not None
        along = unit(interpolated(u, self._stations, self._tangents))
        beyond = u - u.clip(0, self._stations[-1])
        return interpolated(u, self._stations, self.spine) + beyond[..., None] * along, along


def chart_of(design: ConcreteBasis, plate: ConcretePlate) -> Chart:
    """Along the deck, or level on a wall; round the curve of a vault or of a curved wall."""
    normals, origin = plate.axes[:, 2], plate.solid.centroid
    normal = unit(normals.mean(axis=0))
    spreads = np.linalg.eigvalsh(np.cov(normals.T, bias=True))
    if spreads[2] > LEAST_VAULT**2 and spreads[1] < 0.1 * spreads[2]:
        generator = np.linalg.eigh(normals.T @ normals)[1][:, 0]
        hint = plate.axes[:, 0].mean(axis=0) + 0.5 * plate.axes[:, 1].mean(axis=0)
        along = cross(generator, normal)
        axes = _axes(along * np.copysign(1, along @ hint), normal)
        local = (plate.points - origin) @ axes.T
        vault = Chart(origin, axes, _vault(local[:, [0, 2]], (normals @ axes.T)[:, [0, 2]]), VAULTED)
        # The mid-surface also turns where a wall steps, but the wall is then no thinner for being unrolled.
        corners = plate.solid.vertices
        if np.ptp(vault.coordinates(corners)[:, 2]) < UNROLLED * np.ptp(corners @ normal):
            return vault
        faces = plate.solid.normals * plate.solid.areas[:, None]
        normal = unit(np.sign(faces @ normal) * (np.abs(plate.solid.normals @ normal) > 0.7) @ faces)
    if plate.kind == "wall":
        return Chart(origin, _axes(cross(UP, normal), normal))
    line = _deck_line(design, plate)
    straight = Chart(origin, _axes(plate.axes[:, 0].mean(axis=0), normal))
    if line is None:
        return straight
    axes = _axes(line[-1] - line[0], normal)
    flat = ((line - origin) @ axes.T)[:, :2]
    curved = Chart(origin, axes, _spine(flat, distances_along(flat)))
    # The centre line of a slab of odd outline wanders, and bars gain nothing by following that.
    box = np.ptp(curved.coordinates(plate.solid.vertices)[:, :2], axis=0).prod()
    plan = plate.solid.areas @ (plate.solid.normals @ normal).clip(0)
    return curved if plan > FILLED * box else straight


def _axes(along: Floats, normal: Floats) -> Floats:
    return axes_from(along - (along @ normal) * normal, normal)


def _left(along: Floats) -> Floats:
    return along[..., ::-1] * [-1, 1]


def _deck_line(design: ConcreteBasis, plate: ConcretePlate) -> Floats | None:
    """The stretch of a deck's centre line that the plate lies along, if that is curved in plan."""
    for deck in design.basis.study.decks:
        if int(plate.members[0]) in deck.members:
            points = deck.line.at(np.linspace(0, deck.length, 201))
            nearest = KDTree(points[:, :2]).query(plate.points[:, :2])[1]
            points = points[nearest.min() : nearest.max() + 1]
            if len(points) > 2 * DEGREE:
                ways = unit(np.diff(points[:: len(points) // 6, :2], axis=0))
                if (ways @ ways.T).min() < np.cos(LEAST_TURN):
                    return points
    return None


def _vault(points: Floats, normals: Floats) -> Floats:
    """Through the shells' centres, put in order by the angle at which a point under the crown sees them."""
    drop = np.ptp(points[:, 0]) * -np.sign(np.cov(points[:, 0], normals[:, 0])[0, 1])
    angles = np.arctan2(points[:, 0], np.abs(points[:, 1] - drop))
    return _spine(points, angles)


def _spine(points: Floats, order: Floats) -> Floats:
    degree = int(np.clip(len(np.unique((order / np.ptp(order)).round(2))) - 1, 1, DEGREE))
    margin = 0.05 * np.ptp(order)
    dense = np.linspace(order.min() - margin, order.max() + margin, 400)
    return np.column_stack([Polynomial.fit(order, each, degree)(dense) for each in points.T])
