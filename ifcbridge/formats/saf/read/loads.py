"""The rows of the load sheets, as forces and moments in model axes."""

import itertools
import re
from collections.abc import Callable, Iterator

import numpy as np

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.bars import Bar, Bars
from ifcbridge.formats.saf.read.book import Book, Row, plain
from ifcbridge.formats.saf.read.conditions import is_local
from ifcbridge.formats.saf.read.curves import Nodes, Path, curves_through
from ifcbridge.formats.saf.read.surfaces import Surfaces
from ifcbridge.formats.saf.schema import Sheet
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.faces import area_vector
from ifcbridge.model.frame import Load

MOST_REPEATS = 1000
SLOPES = {"Uniform": [], "DirectionX": [0], "DirectionY": [1], "DirectionXY": [0, 1, 2]}  # the axes of each
LEFT_OUT = "so the load is left out, and the results of its case lack it."


class Loads:
    def __init__(self, book: Book, nodes: Nodes, bars: Bars, surfaces: Surfaces) -> None:
        self._book, self._nodes, self._bars, self._surfaces = book, nodes, bars, surfaces

    def by_row(self) -> dict[Row, list[Load]]:
        readers: dict[Sheet, Callable[[Row], Iterator[Load]]] = {
            schema.POINT_FORCE: self._at_points,
            schema.POINT_MOMENT: self._at_points,
            schema.LINE_FORCE: self._on_line,
            schema.LINE_MOMENT: self._on_line,
            schema.PRESSURE: self._on_surface,
            schema.FREE_POINT: self._free,
            schema.FREE_LINE: self._free,
            schema.FREE_PRESSURE: self._free,
        }
        return {row: list(read(row)) for sheet, read in readers.items() for row in self._book.rows(sheet)}

    def _at_points(self, row: Row) -> Iterator[Load]:
        size = _size(row, "Value", "Vector (X;Y;Z)")
        usual = "On beam" if row.text("Reference member") else "In node"
        if row.choice("Force action", ("In node", "On beam"), usual) == "In node":
            node = self._nodes.named(row, "Reference node")
            if is_local(row):
                row.note("SAF gives a node no axes of its own, so the load is taken in global axes.")
            yield Load("point", self._nodes.points[node][None], _six(row, size @ self._nodes.axes), node=node)
            return
        bar, count = self._bars.named(row, "Reference member"), row.value("Repeat (n)", 1.0)
        if count not in range(MOST_REPEATS + 1):
            raise row.fault(f'"Repeat (n)" is {count:g}. Give a whole number up to {MOST_REPEATS}.')
        step = bar.path.distance(row, "Delta x") if count > 1 else 0.0
        for number in range(max(int(count), 1)):
            station = bar.path.station(row, "Position x", further=number * step)
            axes = bar.axes_at(station) if is_local(row) else self._nodes.axes
            point = bar.path.axis.at(station) + bar.centroid_at(station) @ bar.axes_at(station)[1:]
            yield Load("point", point[None], _six(row, size @ axes), bar.element)

    def _on_line(self, row: Row) -> Iterator[Load]:
        places = ("On beam", "On rib", "On edge", "On subregion edge", "On opening edge", "On internal edge")
        if (
            row.choice("Force action", places, "On edge" if row.text("2D Member") else "On beam")
            in places[:2]
        ):
            bar = self._bars.named(row, "Member")
            if bar.inner and row.choice("Extent", ("Full", "Span"), "Full") == "Span":
                row.note(f"SAF does not say which span of the member is meant, {LEFT_OUT}")
                return
        else:
            path, surface = self._surfaces.edge(row)
            owners = {patch.element for patch in surface.patches}
            axes = np.tile(surface.axes, (len(path.directions), 1, 1))
            bar = Bar(owners.pop() if len(owners) == 1 else None, path, axes, ())
        yield from self._along(row, bar, bar.path.extent(row))

    def _along(self, row: Row, bar: Bar, extent: tuple[float, float]) -> Iterator[Load]:
        """One for each straight piece, since local axes and projections change from one to the next."""
        path, axes = bar.path, bar.axes
        first = last = _size(row, "Value 1", "Vector 1(X;Y;Z)")
        if row.choice("Distribution", ("Uniform", "Trapez"), "Uniform") == "Trapez":
            last = _size(row, "Value 2", "Vector 2(X;Y;Z)")
        arm = np.array([row.value(f"Eccentricity e{axis}", 0.0) for axis in "yz"])
        for pair in itertools.pairwise(path.between(*sorted(extent))):
            stations, piece = np.array(pair), path.piece_at(sum(pair) / 2)
            sizes = first + (stations[:, None] - extent[0]) / (extent[1] - extent[0]) * (last - first)
            sizes = sizes @ (axes[piece] if is_local(row) else self._nodes.axes)
            if _is_projected(row):
                sizes *= np.linalg.norm(np.cross(unit(sizes), path.directions[piece]), axis=1, keepdims=True)
            values = _six(row, sizes)
            values[:, 3:] += np.cross(arm @ axes[piece, 1:], values[:, :3])
            centroids = np.array([bar.centroid_at(station) for station in pair]) @ axes[piece, 1:]
            yield Load("line", path.axis.at(stations) + centroids, values, bar.element)

    def _on_surface(self, row: Row) -> Iterator[Load]:
        if plain(row.text("Force action")) == "on2dmemberdistribution" or row.text("2D Member Distribution"):
            row.note(f"load panels are not understood, {LEFT_OUT}")
            return
        size = _size(row, "Value")
        for patch in self._surfaces.named(row).patches:
            yield _over(
                row, patch.points, size @ (patch.axes if is_local(row) else self._nodes.axes), patch.element
            )

    def _free(self, row: Row) -> Iterator[Load]:
        """Only a plain one: where it is drawn, and in global axes."""
        if plain(row.text("Coordinate system")) not in ("", "global"):
            row.note(f"a free load in local axes is not understood, {LEFT_OUT}")
            return
        if plain(row.text("Validity")) not in ("", "zzero", "z0"):
            row.note("it is applied where it is drawn, and not projected onto other members.")
        lists = [row.values(title) for title in schema.COORDINATES]
        if len(set(map(len, lists))) > 1:
            raise row.fault("its lists of X, Y and Z coordinates differ in length. Correct them.")
        points = self._nodes.placed(np.transpose(lists))
        if row.sheet is schema.FREE_POINT:
            yield Load(
                "point", points[:1], _six(row, _size(row, "Value", "Vector (X;Y;Z)") @ self._nodes.axes)
            )
        elif row.sheet is schema.FREE_PRESSURE:
            outline = np.vstack([curve[:-1] for curve in curves_through(row, "Edges", points, closed=True)])
            yield _over(row, outline, self._pressures(row, points, outline), None)
        else:
            curves = curves_through(row, "Segments", points, closed=False)
            path = Path((), np.vstack([points[:1], *(curve[1:] for curve in curves)]))
            axes = np.tile(self._nodes.axes, (len(path.directions), 1, 1))
            yield from self._along(row, Bar(None, path, axes, ()), (0.0, path.axis.length))

    def _pressures(self, row: Row, corners: Floats, outline: Floats) -> Floats:
        """Even, or the plane through its values at two or three corners."""
        kind = row.choice("Distribution", list(SLOPES), "Uniform")
        if kind == "Uniform":
            return _size(row, "q") @ self._nodes.axes
        entries = [re.fullmatch(r"[Cc]\s*([1-9]\d*)\s*:([^;]+)", entry) for entry in row.names("q")]
        given = {int(entry[1]) - 1: row.values("q", entry[2])[0] for entry in entries if entry}
        if not len(given) == len(entries) == (3 if kind == "DirectionXY" else 2) or max(given) >= len(
            corners
        ):
            raise row.fault('"q" needs values at two corners, or three for DirectionXY, as "C1:-5; C2:-7".')
        points, sizes = corners[list(given)], np.array(list(given.values()))
        ways = self._nodes.axes[SLOPES[kind]]
        slope, _, rank, _ = np.linalg.lstsq((points - points[0]) @ ways.T, sizes - sizes[0], rcond=1e-9)
        if rank < len(given) - 1:
            raise row.fault(f'the corners in "q" do not settle a load that varies as {kind}. Choose others.')
        way = self._nodes.axes["XYZ".index(row.choice("Direction", ("X", "Y", "Z")))]
        return np.outer(sizes[0] + (outline - points[0]) @ ways.T @ slope, way)


def _size(row: Row, value: str, vector: str = "") -> Floats:
    """Three components, in the axes that the row names."""
    direction = row.choice("Direction", ("X", "Y", "Z", "Mx", "My", "Mz", *(["Vector"] if vector else [])))
    if direction != "Vector":
        return row.value(value) * np.eye(3)["xyz".index(direction[-1].lower())]
    if len(components := row.values(vector)) != 3:
        raise row.fault(f'"{vector}" needs three numbers, as "(0; 0; -10)". Correct it.')
    return np.array(components)


def _six(row: Row, sizes: Floats) -> Floats:
    sizes = np.atleast_2d(sizes)
    is_moment = row.sheet in (schema.POINT_MOMENT, schema.LINE_MOMENT)
    return np.hstack([0 * sizes, sizes] if is_moment else [sizes, 0 * sizes])


def _is_projected(row: Row) -> bool:
    """Per length or area as seen along the load."""
    return row.choice("Location", ("Length", "Projection"), "Length") == "Projection" and not is_local(row)


def _over(row: Row, outline: Floats, pressure: Floats, element: str | None) -> Load:
    if _is_projected(row):
        pressure = pressure * np.abs(unit(pressure) @ unit(area_vector(outline)))[..., None]
    return Load("area", outline, _six(row, np.broadcast_to(pressure, outline.shape)), element)
