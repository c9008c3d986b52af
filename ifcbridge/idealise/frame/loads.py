"""The source's loads, put on the beams and shells that they act on.

Spread loads become forces at Gauss points, between breaks at the ends and the middle of each beam.
That is exact for the beams' movements at their nodes and for their forces at those three places.
"""

from collections import defaultdict
from functools import cached_property

import numpy as np
import shapely
from numpy.polynomial import legendre
from scipy.spatial import KDTree

from ifcbridge.geometry.arrays import Floats, Ints, axes_from, unit
from ifcbridge.geometry.box import square_to
from ifcbridge.geometry.faces import area_vector
from ifcbridge.geometry.outlines import cross, polygons_of
from ifcbridge.idealise.frame.nearby import (
    least_of_each,
    lengths_of,
    nearest_on_segments,
    point_along,
    share_along,
    within,
)
from ifcbridge.idealise.frame.weights import area_lumps
from ifcbridge.idealise.frame.wires import Network
from ifcbridge.idealise.mesh.grids import bilinear_shares
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.frame import Load, LoadCase
from ifcbridge.model.loading import Loading, PlacedCase, SpanLoads

REACH = 0.5  # m from the outside of a member: a load that is further off is not on it
COPLANAR = 0.95  # the cosine between an area load and a shell that it covers
AT_AN_END = 1e-6  # of a beam's length
_ROOTS, _WEIGHTS = legendre.leggauss(3)
_IN_TRIANGLE = (1 + 3 * np.eye(3)) / 6  # three points of equal weight, exact for a quadratic


def place_cases(net: Network, model: AnalyticalModel, number: Ints) -> tuple[PlacedCase, ...]:
    """`number` is the model's node for each of the frame's, or -1."""
    if not net.frame.cases:
        return ()
    carriers = _Carriers(model)
    placers = [_Placer(carriers, number, case) for case in net.frame.cases]
    text = (
        "Area loads with no shell under them go to the nearest bar, point by point, as from a slab that "
        "spans both ways."
    )
    net.assume([guid for placer in placers for guid in placer.panels], text, "members.thickness_mm")
    return tuple(placer.placed() for placer in placers)


class _Carriers:
    """The model's beams and shells, for finding those under a load."""

    def __init__(self, model: AnalyticalModel) -> None:
        self.model = model
        self.lines = model.nodes[model.beams.nodes]
        self.ends = self.lines + model.beams.offsets
        self.corners = model.nodes[model.shells.nodes]
        self.centres = self.corners.mean(axis=1)
        self.radii = np.linalg.norm(self.corners - self.centres[:, None], axis=2).max(axis=1, initial=0)
        diagonals = self.corners[:, 2:] - self.corners[:, :2]
        self.axes = axes_from(diagonals[:, 0], np.cross(diagonals[:, 0], diagonals[:, 1]))
        sizes = np.array([np.abs(section.outline.bounds).max() for section in model.sections])
        arms = np.linalg.norm(model.beams.offsets, axis=2)
        self.beam_reach = REACH + (sizes[model.beams.sections] + arms).max(axis=1, initial=0)
        self.shell_reach = REACH + model.shells.thickness

    @cached_property
    def _by_element(self) -> dict[str, tuple[list[int], list[int]]]:
        found: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for kind, members in enumerate((self.model.beams.member, self.model.shells.member)):
            for index, member in enumerate(members.tolist()):
                found[self.model.members[member].element][kind].append(index)
        return dict(found)

    def under(self, load: Load) -> tuple[Ints, Ints]:
        """The beams and shells of the load's element, or else all that are near it."""
        if load.element in self._by_element:
            beams, shells = self._by_element[load.element]
            return np.array(beams, int), np.array(shells, int)
        low, high = load.points.min(axis=0), load.points.max(axis=0)
        beams_near, shells_near = (
            (
                (points.min(axis=1) - reach[:, None] <= high) & (points.max(axis=1) + reach[:, None] >= low)
            ).all(1)
            for points, reach in ((self.ends, self.beam_reach), (self.corners, self.shell_reach))
        )
        return np.flatnonzero(beams_near), np.flatnonzero(shells_near)

    def shares(self, shells: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The corners' shares at the place on each shell that is nearest to a point, and that place."""
        axes, centres = self.axes[shells, :2].mT, self.centres[shells, None]
        shares = bilinear_shares(
            (self.corners[shells] - centres) @ axes, ((points[:, None] - centres) @ axes)[:, 0]
        )
        return shares, np.einsum("nk,nki->ni", shares, self.corners[shells])

    def nearest_shells(self, shells: Ints, points: Floats) -> tuple[Ints, Floats]:
        centres = self.centres[shells]
        point, near = within(centres, points, KDTree(centres).query(points)[0] + self.radii[shells].max())
        gaps = np.linalg.norm(self.shares(shells[near], points[point])[1] - points[point], axis=1)
        best = least_of_each(point, gaps)
        return shells[near[best]], gaps[best]


class _Placer:
    """One case."""

    def __init__(self, carriers: _Carriers, number: Ints, case: LoadCase) -> None:
        self.carriers, self.model, self.case = carriers, carriers.model, case
        self.on_nodes, self.at_nodes = np.zeros((2, len(self.model.nodes), 6))
        self.spans = [SpanLoads()]
        self.stated = self.missed = 0.0
        self.panels: list[str | None] = []
        for load in case.loads:
            if load.spread == "point" and load.node is not None and number[load.node] >= 0:
                self.stated += _size(load.values[:1])
                self._at_nodes(number[[load.node]], load.points[:1], load.values[:1])
            elif load.spread == "point":
                self._put(load.points, load.values, *carriers.under(load))
            elif load.spread == "line":
                self._add_line(load)
            else:
                self._add_area(load)

    def placed(self) -> PlacedCase:
        spans = SpanLoads(
            *(np.concatenate([getattr(s, name) for s in self.spans]) for name in ("beams", "at", "forces"))
        )
        loading = Loading(self.on_nodes, np.zeros((len(self.model.beams.mass), 3)), self.at_nodes, spans)
        return PlacedCase(self.case, loading, self.stated, self.missed)

    def _add_line(self, load: Load) -> None:
        beams, shells = self.carriers.under(load)
        if len(shells) and len(load.points) > 1:
            legs = np.stack([load.points[:-1], load.points[1:]], axis=1)
            gaps = nearest_on_segments(legs, self.carriers.centres[shells])[2]
            shells = shells[gaps <= self.carriers.radii[shells] + self.carriers.shell_reach[shells]]
        ends = self.carriers.ends[beams]
        marks = np.concatenate([ends[:, 0], ends.mean(axis=1), ends[:, 1], *self.carriers.corners[shells]])
        points, forces = [], []
        for leg in range(len(load.points) - 1):
            line, values = load.points[leg : leg + 2], load.values[leg : leg + 2]
            shares, length = np.clip(share_along(line, marks), 0, 1), lengths_of(line)
            breaks = np.unique(np.r_[0, 1, shares].round(9))
            halves = np.diff(breaks)[:, None] / 2
            at = (breaks[:-1, None] + halves * (1 + _ROOTS)).ravel()
            points.append(point_along(line, at))
            forces.append(point_along(values, at) * (length * halves * _WEIGHTS).reshape(-1, 1))
        if points:
            self._put(np.concatenate(points), np.concatenate(forces), beams, shells)

    def _add_area(self, load: Load) -> None:
        carriers, normal = self.carriers, area_vector(load.points)
        if not normal.any():
            return
        axes, origin = square_to(unit(normal))[[1, 2, 0]], load.points.mean(axis=0)
        flat = ((load.points - origin) @ axes.T)[:, :2]
        outline = shapely.make_valid(shapely.Polygon(flat))
        slopes = np.linalg.lstsq(np.c_[np.ones(len(flat)), flat], load.values, rcond=None)[0]
        beams, shells = carriers.under(load)
        is_own = load.element is not None and {
            self.model.members[m].element for m in self.model.shells.member[shells]
        } == {load.element}
        shells = shells[np.abs(carriers.axes[shells, 2] @ axes[2]) > COPLANAR]
        local = (carriers.corners[shells] - origin) @ axes.T
        heights = np.abs(local[..., 2].mean(axis=1))
        near = heights <= np.minimum(carriers.shell_reach[shells], heights.min(initial=np.inf) + REACH / 2)
        shells, shapes = shells[near], shapely.polygons(local[near, :, :2])
        shell, places, areas = _covered(outline, shapes)
        if len(shell):
            forces = (slopes[0] + places @ slopes[1:]) * areas[:, None]
            self.stated += _size(forces)
            self._on_shells(shells[shell], origin + places @ axes[:2], forces, self.on_nodes)
        # What a face's own load does not cover is its openings.
        if (is_own and len(shell)) or areas.sum() > 0.999 * outline.area:
            return
        for panel in polygons_of(outline.difference(shapely.union_all(shapes).buffer(1e-6))):
            places, areas = area_lumps(panel)
            forces = (slopes[0] + places @ slopes[1:]) * areas[:, None]
            self._add_panel(load, origin + places @ axes[:2], forces, beams, axes[2])

    def _add_panel(self, load: Load, points: Floats, forces: Floats, beams: Ints, normal: Floats) -> None:
        heights = np.abs((self.carriers.ends[beams] - points[0]) @ normal)
        steps = unit(np.diff(self.carriers.ends[beams], axis=1)[:, 0])
        beams = beams[
            (heights.max(axis=1) <= self.carriers.beam_reach[beams]) & (np.abs(steps @ normal) < 0.3)
        ]
        self.stated += _size(forces)
        if not len(beams):
            self.missed += _size(forces)
            return
        self.panels.append(load.element)
        nearest, at, _ = nearest_on_segments(self.carriers.ends[beams], points)
        self._on_beams(beams[nearest], at, point_along(self.carriers.ends[beams[nearest]], at), forces)

    def _put(self, points: Floats, forces: Floats, beams: Ints, shells: Ints) -> None:
        """Each force on the nearest of these beams, or on a shell if that is clearly nearer."""
        carriers = self.carriers
        self.stated += _size(forces)
        to_beam, to_shell = np.full((2, len(points)), np.inf)
        if len(beams):
            # A source gives its loads on the line through the nodes, or on the member itself.
            nearest, at, gaps = nearest_on_segments(carriers.ends[beams], points)
            beam = beams[nearest]
            to_line = nearest_on_segments(carriers.lines[beams], points)[2] if len(shells) else gaps
            to_beam = np.where(gaps <= carriers.beam_reach[beam], np.minimum(gaps, to_line), np.inf)
        if len(shells):
            shell, gaps = carriers.nearest_shells(shells, points)
            to_shell = np.where(gaps <= carriers.shell_reach[shell], gaps + 1e-3, np.inf)
        if (on := np.isfinite(to_beam) & (to_beam <= to_shell)).any():
            self._on_beams(beam[on], at[on], points[on], forces[on])
        if (on := to_shell < to_beam).any():
            self._on_shells(shell[on], points[on], forces[on], self.at_nodes)
        self.missed += _size(forces[np.isinf(to_beam) & np.isinf(to_shell)])

    def _on_beams(self, beams: Ints, at: Floats, points: Floats, forces: Floats) -> None:
        """What is at an end, or beyond it on a rigid arm, goes to the node and not through a release."""
        inside = np.minimum(at, 1 - at) > AT_AN_END
        nodes = self.model.beams.nodes[beams, np.round(at).astype(int)]
        self._at_nodes(nodes[~inside], points[~inside], forces[~inside])
        arms = points - point_along(self.carriers.ends[beams], at)
        self.spans.append(SpanLoads(beams[inside], at[inside], _moved(forces, arms)[inside]))

    def _at_nodes(self, nodes: Ints, points: Floats, forces: Floats) -> None:
        np.add.at(self.at_nodes, nodes, _moved(forces, points - self.model.nodes[nodes]))

    def _on_shells(self, shells: Ints, points: Floats, forces: Floats, total: Floats) -> None:
        shares, feet = self.carriers.shares(shells, points)
        np.add.at(
            total, self.model.shells.nodes[shells], shares[..., None] * _moved(forces, points - feet)[:, None]
        )


def _size(forces: Floats) -> float:
    """A moment counts as the force that would give it at a metre."""
    return float(np.linalg.norm(forces, axis=1).sum())


def _moved(forces: Floats, arms: Floats) -> Floats:
    """The same forces about other points; `arms` lead from those to where the forces act."""
    return np.hstack([forces[:, :3], forces[:, 3:] + np.cross(arms, forces[:, :3])])


def _covered(outline: shapely.Geometry, shapes: np.ndarray) -> tuple[Ints, Floats, Floats]:
    """Integration points over the part of each shape that an outline covers: shape, place and area."""
    whole = shapely.covers(outline.buffer(1e-6, quad_segs=1), shapes)
    quads = shapely.get_coordinates(shapes[whole]).reshape(-1, 5, 2)[:, :4]
    # Four triangles round the middle favour no diagonal.
    middles = np.broadcast_to(quads.mean(axis=1, keepdims=True), quads.shape)
    fans = np.stack([quads, np.roll(quads, -1, axis=1), middles], axis=2).reshape(-1, 3, 2)
    parts, cut = shapely.get_parts(shapely.intersection(shapes[~whole], outline), return_index=True)
    kept = shapely.area(parts) > 0
    pieces, part = shapely.get_parts(shapely.constrained_delaunay_triangles(parts[kept]), return_index=True)
    triangles = np.concatenate([fans, shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]])
    owners = np.r_[np.flatnonzero(whole).repeat(4), np.flatnonzero(~whole)[cut[kept][part]]]
    areas = np.abs(cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])) / 2
    return owners.repeat(3), (_IN_TRIANGLE @ triangles).reshape(-1, 2), areas.repeat(3) / 3
