"""Nodes, and the lines and curves that run through them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from ifcbridge.formats.coordinates import origin_near
from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.book import Book, Row, plain
from ifcbridge.geometry.arcs import Chords
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.axis import Axis
from ifcbridge.geometry.outlines import distances_along
from ifcbridge.units import MM

CHORDS = Chords(step=math.radians(4), sag=5 * MM)
PARTS = 24  # of a parabola or a Bezier curve
PARTS_OF_SPLINE = 6  # between two of its nodes
SAME = MM  # points nearer than this are at one place
NOTHING = 1e-6  # m
ROUND_OFF = 1e-3  # of a member's length: by how much a position may overshoot its end
# Rows: where the file's x, y and z point once Z is up.
VERTICALS = {
    "Z vertical": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "Y vertical": [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
    "X vertical": [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
    "minus Z vertical": [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
    "minus Y vertical": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
    "minus X vertical": [[0, 0, -1], [1, 0, 0], [0, -1, 0]],
}
STEPS = {"line": 1, "circulararc": 2, "circlearc": 2, "parabolicarc": 2, "bezier": 3}  # nodes after the first


@dataclass(frozen=True, eq=False)
class Path:
    """A member's line or a surface's edge, as straight pieces."""

    nodes: tuple[int, ...]
    points: Floats

    @cached_property
    def directions(self) -> Floats:
        return unit(np.diff(self.points, axis=0))

    @cached_property
    def axis(self) -> Axis:
        return Axis(self.points, self.directions[[*range(len(self.directions)), -1]])

    def piece_at(self, station: float) -> int:
        return int(np.searchsorted(self.axis.stations[1:-1], station))

    def between(self, start: float, end: float) -> list[float]:
        """Two stations, and those of the corners between them."""
        return [start, *(s for s in self.axis.stations.tolist() if start + SAME < s < end - SAME), end]

    def station(self, row: Row, title: str, default: float | None = None, further: float = 0.0) -> float:
        """A position as loads and supports give it. The default is a share of the length."""
        length = self.axis.length
        if default is not None and not row.text(title):
            distance = default * length
        else:
            distance = self.distance(row, title) + further
        if not -ROUND_OFF * length <= distance <= (1 + ROUND_OFF) * length:
            raise row.fault(
                f'"{title}" lies {distance:g} m along a line that is {length:g} m long. A relative position '
                "runs from 0 to 1."
            )
        distance = min(max(distance, 0.0), length)
        is_back = row.choice("Origin", ("From start", "From end"), "From start") == "From end"
        return length - distance if is_back else distance

    def distance(self, row: Row, title: str) -> float:
        is_relative = row.choice("Coordinate definition", ("Absolute", "Relative")) == "Relative"
        return row.bare(title) * (self.axis.length if is_relative else row.size(title))

    def extent(self, row: Row) -> tuple[float, float]:
        """The stations of a row's start and end points; the first may be the greater."""
        start, end = self.station(row, "Start point", 0.0), self.station(row, "End point", 1.0)
        if abs(end - start) < SAME:
            raise row.fault("it starts where it ends. Correct its start and end points.")
        return start, end


class Nodes:
    """In metres from the origin, with Z up. Only those that something uses get a number."""

    def __init__(self, book: Book) -> None:
        self.vertical = book.option("Global coordinate system", list(VERTICALS))
        self.axes = np.array(VERTICALS[self.vertical or "Z vertical"], float)
        self._given = {
            row: np.array([row.value(title) for title in schema.COORDINATES]) @ self.axes
            for row in book.rows(schema.NODE)
        }
        self.origin = origin_near(list(self._given.values()))
        self.points: list[Floats] = []
        self._numbers: dict[object, int] = {}

    def named(self, row: Row, title: str, name: str | None = None) -> int:
        return self._numbered(row.refers(title, schema.NODE, name))

    def listed(self, row: Row, title: str) -> list[int]:
        return [self.named(row, title, name) for name in row.names(title)]

    def at(self, point: Floats) -> int:
        """A node that the file does not name. Members that share a curve share these."""
        return self._number((point.round(5) + 0.0).tobytes(), point)

    def on(self, path: Path, station: float) -> int:
        near = np.abs(path.axis.stations - station)
        return path.nodes[int(near.argmin())] if near.min() < SAME else self.at(path.axis.at(station))

    def path(self, nodes: Sequence[int]) -> Path:
        return Path(tuple(nodes), np.array([self.points[node] for node in nodes]))

    def placed(self, coordinates: Floats) -> Floats:
        """From the file's axes."""
        return coordinates @ self.axes - self.origin

    def edges(self, row: Row, title: str, closed: bool = False) -> list[Path]:
        """One for each of the segments or edges that a row lists."""
        row.required("Nodes")
        given = [row.refers("Nodes", schema.NODE, name) for name in row.names("Nodes")]
        points = np.array([self._given[node] - self.origin for node in given])
        paths = []
        for curve in curves_through(row, title, points, closed):
            gaps = np.linalg.norm(curve[:, None] - points, axis=2)
            nodes = [
                self._numbered(given[int(gap.argmin())]) if gap.min() < NOTHING else self.at(point)
                for point, gap in zip(curve, gaps, strict=True)
            ]
            paths.append(self.path(nodes))
        return paths

    def line(self, row: Row) -> Path:
        """All of a row's segments as one."""
        first, *others = self.edges(row, "Segments")
        return self.path([*first.nodes, *(node for path in others for node in path.nodes[1:])])

    def _numbered(self, node: Row) -> int:
        return self._number(node, self._given[node] - self.origin)

    def _number(self, key: object, point: Floats) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self.points)
            self.points.append(point)
        return self._numbers[key]


def curves_through(row: Row, title: str, points: Floats, closed: bool) -> list[Floats]:
    """The points along each segment that a row lists. Without a list, all are straight."""
    kinds = [plain(kind) for kind in row.names(title)]
    if closed and len(kinds) == 1 and kinds[0] in ("circleandpoint", "circleby3points"):
        return [_circle(row, points)]
    if closed and np.linalg.norm(points[0] - points[-1]) > 0:
        points = np.vstack([points, points[:1]])
    repeats = np.linalg.norm(np.diff(points, axis=0), axis=1) < NOTHING
    if repeats.all() or (repeats.any() and "bezier" not in kinds):
        raise row.fault("it needs nodes at different places, one after another. Correct its nodes.")
    kinds = kinds or ["line"] * (len(points) - 1)
    steps = [_steps(row, title, kind, len(points) - len(kinds)) for kind in kinds]
    if sum(steps) != len(points) - 1:
        raise row.fault(
            f'its "{title}" need {sum(steps) + 1 - closed} nodes, but it has {len(points) - closed}. '
            "Correct one or the other."
        )
    starts = np.cumsum([0, *steps])
    return [
        _curve(row, kind, points[a : b + 1]) for kind, a, b in zip(kinds, starts, starts[1:], strict=False)
    ]


def _steps(row: Row, title: str, kind: str, spare: int) -> int:
    if spline := re.fullmatch(r"spline(\d*)", kind):
        return max(int(spline[1]) - 1 if spline[1] else spare, 1)
    if kind not in STEPS:
        raise row.fault(
            f'"{title}" has "{kind}". Give Line, Circular Arc, Parabolic Arc, Bezier, or Spline-4 for a '
            "spline through four nodes."
        )
    return STEPS[kind]


def _curve(row: Row, kind: str, points: Floats) -> Floats:
    if len(points) == 2:
        return points
    if kind.startswith("circ"):
        return _through(points, CHORDS.through(*points))
    t = np.linspace(0, 1, PARTS + 1)[:, None]
    if kind == "parabolicarc":
        start, middle, end = points
        return start + t * (end - start) + 4 * t * (1 - t) * (middle - (start + end) / 2)
    if kind == "bezier":
        return np.hstack([math.comb(3, n) * t**n * (1 - t) ** (3 - n) for n in range(4)]) @ points
    row.note("its spline is taken as a cubic one through its nodes.")
    knots = distances_along(points)
    places = np.linspace(0, len(points) - 1, PARTS_OF_SPLINE * (len(points) - 1) + 1)
    return CubicSpline(knots, points)(np.interp(places, np.arange(len(points)), knots))


def _through(points: Floats, arc: Floats) -> Floats:
    """The arc with its nearest inner point moved to the middle node, so that what stands there is joined."""
    arc = arc.copy()
    arc[[0, 1 + np.linalg.norm(arc[1:-1] - points[1], axis=1).argmin(), -1]] = points
    return arc


def _circle(row: Row, points: Floats) -> Floats:
    """Through three points, or level about the first of two."""
    if len(points) == 2:
        centre, arm = points[0], points[1] - points[0]
        points = centre + np.array([arm, [-arm[1], arm[0], arm[2]], arm * [-1, -1, 1]])
    if len(points) != 3 or np.linalg.norm(np.cross(points[1] - points[0], points[2] - points[0])) < SAME**2:
        raise row.fault(
            "a circle needs its centre and a point on it, or three points on it. Correct its nodes."
        )
    there = _through(points, CHORDS.through(*points))
    # The rest of it is the first arc of the circle that starts at the last point.
    back = CHORDS.through(*points[[2, 0, 1]])
    rest = back[1 : np.linalg.norm(back - points[0], axis=1).argmin()]
    return np.vstack([there, rest, points[:1]])
