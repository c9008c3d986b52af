"""Surface members, with their openings, regions and hinged edges."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.bars import ALONG, guid_of
from ifcbridge.formats.saf.read.book import Book, Row, plain
from ifcbridge.formats.saf.read.conditions import stiffness_of
from ifcbridge.formats.saf.read.curves import SAME, Nodes, Path
from ifcbridge.formats.saf.read.library import Library
from ifcbridge.geometry.arrays import Floats, axes_from, unit
from ifcbridge.geometry.faces import area_vector
from ifcbridge.geometry.outlines import polygons_of, rings_of
from ifcbridge.model.bridge import Element
from ifcbridge.model.frame import Face

MOST_WARP = 0.02  # a node's distance from the mean plane, over the square root of the area
WALL = np.sin(np.radians(10))  # the most that the normal of a wall rises
PLANES = {"Centre": 0.0, "Bottom": 0.5, "Top": -0.5}  # from the system plane to the middle, in thicknesses
BEHAVIOURS = ("Isotropic", "Orthotropic", "Membrane", "Press only")

Ring = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Patch:
    """A plane part of a surface."""

    element: str
    points: Floats  # of its outline
    axes: Floats


@dataclass(frozen=True, eq=False)
class Surface:
    """What loads, supports and ribs need of a member, a region or an opening."""

    edges: list[Path]
    patches: list[Patch]
    axes: Floats
    faces: tuple[float, float] = (0.0, 0.0)  # its lower and upper, from the system plane


class Surfaces:
    def __init__(self, book: Book, nodes: Nodes, library: Library) -> None:
        self._nodes, self._library = nodes, library
        self.elements: list[Element] = []
        self.faces: list[Face] = []
        self.by_row: dict[Row, Surface] = {}
        self._parts: dict[Row, list[Row]] = defaultdict(list)
        for sheet in (schema.OPENING, schema.REGION, schema.EDGE_HINGE):
            for row in book.rows(sheet):
                self._parts[row.refers("2D Member", schema.SURFACE)].append(row)
        for row in book.rows(schema.SURFACE):
            book.find(schema.SURFACE, row.name)
            self._add(row)

    def named(self, row: Row) -> Surface:
        """The region, opening or member that a row names."""
        for title, sheet in (("2D Member Region", schema.REGION), ("2D Member Opening", schema.OPENING)):
            if row.text(title):
                return self.by_row[row.refers(title, sheet)]
        return self.by_row[row.refers("2D Member", schema.SURFACE)]

    def edge(self, row: Row) -> tuple[Path, Surface]:
        if row.text("Internal edge") and not row.text("Edge"):
            inner = row.refers("Internal edge", schema.INNER_EDGE)
            return self._nodes.line(inner), self.named(inner)
        surface = self.named(row)
        return _edge(row, surface.edges, first=1), surface

    def _add(self, row: Row) -> None:
        if row.choice("Behavior in analysis", BEHAVIOURS, "Isotropic") != "Isotropic":
            row.note("it is analysed as an isotropic shell, whatever its behaviour says.")
        edges = self._nodes.edges(row, "Edges", closed=True)
        rings = self._plane_rings(row, edges)
        axes = self._axes(row, rings[len(rings) // 2])
        thickness, offset = self._thickness(row, rings)
        self.by_row[row] = surface = Surface(
            edges, [], axes, (offset - thickness / 2, offset + thickness / 2)
        )
        hinges = [_hinge(part, edges) for part in self._parts[row] if part.sheet is schema.EDGE_HINGE]
        cuts = [part for part in self._parts[row] if part.sheet is not schema.EDGE_HINGE]
        if cuts and len(rings) > 1:
            raise cuts[0].fault("it lies in a curved member, which is not supported. Use flat members there.")
        whole: list[tuple[Ring, ...]] = [(ring,) for ring in rings]
        parts = self._cut(row, rings[0], cuts) if cuts else {row: whole}
        inner = self._nodes.listed(row, "Internal nodes")
        for owner, shapes in parts.items():
            self._add_faces(owner, shapes, surface, hinges, inner if len(parts) == len(shapes) == 1 else [])
            self._add_element(owner, row, axes)

    def _add_faces(
        self,
        row: Row,
        shapes: list[tuple[Ring, ...]],
        whole: Surface,
        hinges: list[tuple[Path, Floats]],
        inner: list[int],
    ) -> None:
        guid = guid_of(row)
        thickness, offset = self._thickness(row, [rings[0] for rings in shapes])
        for rings in shapes:
            points = self._nodes.path(rings[0]).points
            normal = unit(area_vector(points))
            side = np.copysign(1.0, normal @ whole.axes[2])
            own = tuple(node for node in dict.fromkeys(inner) if not any(node in ring for ring in rings))
            self.faces.append(Face(guid, rings, thickness, side * offset, own, _on_sides(points, hinges)))
            across = unit(np.cross(side * normal, whole.axes[0]))
            patch = Patch(guid, points, axes_from(np.cross(across, side * normal), side * normal))
            for surface in {whole, self.by_row[row]}:
                surface.patches.append(patch)

    def _add_element(self, row: Row, member: Row, axes: Floats) -> None:
        self.elements.append(
            Element(
                guid_of(row),
                "IfcWall" if abs(axes[2, 2]) < WALL else "IfcSlab",
                row.name,
                (),
                material=self._library.material(row if row.text("Material") else member),
                layer=member.text("Layer"),
            )
        )

    def _plane_rings(self, row: Row, edges: list[Path]) -> list[Ring]:
        """Its outline; or strips, where straight lines run from one curved edge to its like."""
        ring = _ring(edges)
        points = self._nodes.path(ring).points
        facing = area_vector(points)
        size = float(np.sqrt(np.linalg.norm(facing)))
        warp = np.abs((points - points.mean(axis=0)) @ unit(facing)).max()
        if len(ring) <= 4 or warp <= MOST_WARP * size:
            if size < SAME or not self._flat(ring, axes_from(points[1] - points[0], facing)).is_valid:
                raise row.fault(
                    "its outline crosses itself or has no area. List its nodes in order round it."
                )
            return [ring]
        for a, b, c, d in (edges, edges[1:] + edges[:1]) if len(edges) == 4 else ():
            if len(a.nodes) == len(c.nodes) and len(b.nodes) == len(d.nodes) == 2:
                near, far = a.nodes, c.nodes[::-1]
                return [(near[i], near[i + 1], far[i + 1], far[i]) for i in range(len(near) - 1)]
        raise row.fault(
            f"its nodes lie up to {warp:.3g} m from one plane, and only a surface between two like curves "
            "may be curved. Divide it into flat members."
        )

    def _axes(self, row: Row, ring: Ring) -> Floats:
        """z points up, or on a wall towards X, or else towards Y, whichever way its nodes run."""
        points = self._nodes.path(ring).points
        z = unit(area_vector(points))
        z = z * next(np.sign(part) for part in z[[2, 0, 1]] if abs(part) > ALONG)
        given = np.array([row.value(title, 0.0) for title in schema.COORDINATES])
        kind = row.choice(
            "LCS Type", ("x by vector", "y by vector", "Tilt of vector defined by point"), "x by vector"
        )
        hint = (
            given @ self._nodes.axes
            if "by vector" in kind
            else self._nodes.placed(given) - points.mean(axis=0)
        )
        if np.linalg.norm(np.cross(z, unit(hint))) < ALONG:
            hint = points[1] - points[0]
        x = unit(np.cross(hint if kind == "y by vector" else np.cross(z, hint), z))
        turn = row.value("LCS Rotation", 0.0)
        return axes_from(np.cos(turn) * x + np.sin(turn) * np.cross(z, x), z)

    def _thickness(self, row: Row, rings: Sequence[Ring]) -> tuple[float, float]:
        """And the height of its middle above the system plane."""
        if ":" in row.text("Thickness"):
            thickness = self._mean_thickness(row, rings)
            row.note("its thickness varies, but it is analysed with the thickness at its centre throughout.")
        else:
            thickness = row.value("Thickness")
        if thickness <= 0:
            raise row.fault("its thickness is not more than zero. Correct it.")
        offset = row.value("Analysis Z Eccentricity", row.value("Eccentricity ez", 0.0))
        return thickness, offset + thickness * PLANES[row.choice("System plane at", list(PLANES), "Centre")]

    def _mean_thickness(self, row: Row, rings: Sequence[Ring]) -> float:
        pairs = [entry.rpartition(":") for entry in row.names("Thickness")]
        points = self._nodes.path(
            [self._nodes.named(row, "Thickness", name.strip()) for name, _, _ in pairs]
        ).points
        values = np.array([row.values("Thickness", value)[0] for _, _, value in pairs])
        outlines = [self._nodes.path(ring).points for ring in rings]
        fans = np.array([ring[[0, n - 1, n]] for ring in outlines for n in range(2, len(ring))])
        facings = np.cross(fans[:, 1] - fans[:, 0], fans[:, 2] - fans[:, 0])
        centre = np.average(fans.mean(axis=1), axis=0, weights=facings @ facings.sum(axis=0))
        kind = plain(row.text("Thickness type"))
        ways: Floats = np.eye(3)
        if kind[:-1] in ("variableinglobal", "variableinlocal") and kind[-1] in "xyz":
            ways = (self._nodes.axes if "global" in kind else self._axes(row, rings[0]))[
                ["xyz".index(kind[-1])]
            ]
        elif "radial" in kind:
            return float(values[0] + 2 * values[-1]) / 3
        slope = np.linalg.lstsq((points - points[0]) @ ways.T, values - values[0])[0]
        return float(values[0] + slope @ ways @ (centre - points[0]))

    def _flat(self, ring: Ring, axes: Floats) -> shapely.Polygon:
        return shapely.Polygon(self._nodes.path(ring).points @ axes[:2].T)

    def _cut(self, row: Row, ring: Ring, cuts: list[Row]) -> dict[Row, list[tuple[Ring, ...]]]:
        """The rings of what openings leave of a member and of each of its regions."""
        axes = self.by_row[row].axes
        rest, known = self._flat(ring, axes), list(ring)
        shapes = {}
        for cut in sorted(cuts, key=lambda cut: cut.sheet is schema.REGION):
            edges = self._nodes.edges(cut, "Edges", closed=True)
            self.by_row[cut] = Surface(edges, [], axes)
            known += _ring(edges)
            outline = self._flat(_ring(edges), axes) if len(_ring(edges)) > 2 else shapely.Polygon()
            if not outline.is_valid or outline.intersection(rest).area < SAME**2:
                raise cut.fault("its outline crosses itself or lies outside its member. Correct its nodes.")
            if cut.sheet is schema.REGION:
                shapes[cut] = outline & rest
            rest -= outline
        places = self._nodes.path(known).points @ axes.T

        def node_at(place: Floats) -> int:
            gaps = np.linalg.norm(places[:, :2] - place, axis=1)
            return (
                known[gaps.argmin()]
                if gaps.min() < SAME
                else self._nodes.at(np.r_[place, places[0, 2]] @ axes)
            )

        # On a grid, so that a cut along the edge of the member leaves no sliver of round-off.
        parts = {
            owner: [
                tuple(tuple(dict.fromkeys(map(node_at, loop))) for loop in rings_of(polygon))
                for polygon in polygons_of(shapely.set_precision(shape, SAME / 10))
                if not polygon.buffer(-SAME).is_empty
            ]
            for owner, shape in ({row: rest} | shapes).items()
        }
        return {owner: shapes for owner, shapes in parts.items() if shapes}


def _ring(edges: Sequence[Path]) -> Ring:
    return tuple(node for edge in edges for node in edge.nodes[:-1])


def _edge(row: Row, edges: list[Path], first: int) -> Path:
    index = row.value("Edge") - first
    if index not in range(len(edges)):
        raise row.fault(
            f"there is no edge {index + first:g}. This sheet numbers them from {first} to "
            f"{len(edges) + first - 1}."
        )
    return edges[int(index)]


def _hinge(row: Row, edges: list[Path]) -> tuple[Path, Floats]:
    """This sheet alone numbers edges from 0."""
    edge = _edge(row, edges, first=0)
    start, end = edge.extent(row)
    if abs(end - start) < edge.axis.length - SAME:
        row.note("a hinge along part of an edge is applied to the whole edge.")
    return edge, stiffness_of(row)


def _on_sides(outline: Floats, hinges: list[tuple[Path, Floats]]) -> dict[int, Floats]:
    middles = (outline + np.roll(outline, -1, axis=0)) / 2
    found: dict[int, Floats] = {}
    for edge, stiffness in hinges:
        gaps = np.linalg.norm(edge.axis.at(edge.axis.station_of(middles)) - middles, axis=1)
        found |= dict.fromkeys(np.flatnonzero(gaps < SAME).tolist(), stiffness)
    return found
