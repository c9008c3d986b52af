"""Curve members and ribs, with their axes, eccentricities, varying sections and hinges."""

import itertools
import uuid
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import ifcopenshell.guid
import numpy as np
import shapely

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.book import Book, Row, plain
from ifcbridge.formats.saf.read.conditions import stiffness_of
from ifcbridge.formats.saf.read.curves import ROUND_OFF, SAME, Nodes, Path
from ifcbridge.formats.saf.read.library import CrossSection, Library
from ifcbridge.geometry.arrays import UP, Floats, axes_from, unit
from ifcbridge.model.bridge import Element
from ifcbridge.model.frame import RIGID, Coupling, Line, Profile

ALONG = 1e-4  # the sine of an angle within which a vector runs along a member
OFF_LINE = 0.02  # m: the farthest that an internal node may lie from its member; chords sag by less
UPRIGHT = np.cos(np.radians(10))
LCS = ("z by vector", "y by vector", "z by point", "y by point")
SIDES = ("Centre", "Top", "Bottom", "Left", "Right", "Top left", "Top right", "Bottom left", "Bottom right")
BEHAVIOURS = ("Standard", "Axial force only", "Compression only", "Tension only")


@dataclass(frozen=True, eq=False)
class Bar:
    """What loads and supports need of a member."""

    element: str | None  # None for one that is only a rigid link
    path: Path
    axes: Floats  # (pieces, 3, 3)
    inner: tuple[int, ...]
    spans: Sequence["Span"] = ()

    def centroid_at(self, station: float) -> Floats:
        """Where loads act: y and z from its line."""
        for span in self.spans:
            start, end = span.stations
            if station <= end + SAME:
                return _between(span.centroids, (station - start) / (end - start))
        return np.zeros(2)

    def axes_at(self, station: float) -> Floats:
        return self.axes[self.path.piece_at(station)]


@dataclass(frozen=True, eq=False)
class Span:
    stations: tuple[float, float]
    sections: tuple[CrossSection, CrossSection]
    centroids: Floats  # (2, 2): y and z from the member's line, at each end


def guid_of(row: Row) -> str:
    return str(ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"{row.sheet.name} {row.name}").hex))


class Bars:
    def __init__(self, book: Book, nodes: Nodes, library: Library) -> None:
        self._nodes, self._library = nodes, library
        self.elements: list[Element] = []
        self.lines: list[Line] = []
        self.couplings: list[Coupling] = []
        self.by_row: dict[Row, Bar] = {}
        self._ends: dict[Row, Floats] = defaultdict(lambda: np.full((2, 6), RIGID))
        for row in book.rows(schema.HINGE):
            member = book.find(schema.RIB, row.required("Member")) or row.refers("Member", schema.BAR)
            ends = {"Begin": [0], "End": [1], "Both": [0, 1]}[
                row.choice("Position", ("Begin", "End", "Both"))
            ]
            self._ends[member][ends] = np.minimum(self._ends[member][ends], stiffness_of(row))
        for row in book.rows(schema.BAR):
            book.find(schema.BAR, row.name)
            self._add_member(row)

    def named(self, row: Row, title: str) -> Bar:
        """The member that a column names, or else the rib."""
        if row.text("Member Rib") and not row.text(title):
            return self.by_row[row.refers("Member Rib", schema.RIB)]
        return self.by_row[row.refers(title, schema.BAR)]

    def add_rib(self, row: Row, normal: Floats, faces: tuple[float, float]) -> None:
        """`faces` are those of its slab, lower first, from the system plane along the normal."""
        path, section = self._nodes.line(row), self._library.section(row, "Cross section")
        axes = axes_from(path.directions, normal)
        side = row.choice("Alignment", ("Bottom", "Centre", "Top"), "Bottom")
        if plain(row.text("Type of connection")) == "userdefinedeccentricity":
            z = row.value("Eccentricity ez", 0.0)
        else:
            _, bottom, _, top = section.profile.outline.bounds if section.profile else (0, 0, 0, 0)
            z = {"Bottom": faces[0] - top, "Centre": sum(faces) / 2, "Top": faces[1] - bottom}[side]
            row.note("it is placed by its alignment, and acts fully with its slab.")
        span = Span((0.0, path.axis.length), (section, section), np.array([[0.0, z], [0.0, z]]))
        self._add(row, path, axes, [span])

    def _add_member(self, row: Row) -> None:
        path, section = self._nodes.line(row), self._library.section(row, "Cross section")
        axes = self._axes(row, path)
        if section.is_rigid:
            self._add_link(row, path, axes)
            return
        usual = [row.value(f"Eccentricity e{axis}", 0.0) for axis in "yzyz"]
        shifts = np.reshape(list(map(row.value, schema.ECCENTRICITIES, usual)), (2, 2))
        spans = self._spans(row, section, path.axis.length)
        for span in spans:
            span.centroids[:] += _between(shifts, np.array(span.stations)[:, None] / path.axis.length)
        self._add(row, path, axes, spans)

    def _axes(self, row: Row, path: Path) -> Floats:
        kind, x = row.choice("LCS", (*LCS, "Standard"), "Standard"), path.directions
        given = np.array([row.value(title, 0.0) for title in schema.COORDINATES])
        hint = self._nodes.placed(given) - path.points[0] if "point" in kind else given @ self._nodes.axes
        hints = np.cross(x, unit(hint)) if kind.startswith("y") else np.tile(unit(hint), (len(x), 1))
        lost = (np.linalg.norm(np.cross(x, hints), axis=1) < ALONG) | (kind == "Standard")
        if kind != "Standard" and lost.any():
            row.note(
                "its LCS gives no direction across it, so z is taken upwards, or y along Y if it is upright."
            )
        upright = np.linalg.norm(x[:, :2], axis=1, keepdims=True) < ALONG
        hints[lost] = np.where(upright, np.cross(x, [0.0, 1.0, 0.0]), UP)[lost]
        axes, turn = axes_from(x, hints), row.value("LCS Rotation", 0.0)
        return axes_from(x, np.cos(turn) * axes[:, 2] - np.sin(turn) * axes[:, 1])

    def _spans(self, row: Row, section: CrossSection, length: float) -> list[Span]:
        system_line = row.choice("System line", SIDES, "Centre")
        if not row.text("Arbitrary definition"):
            centroid = -self._side(section, system_line)
            return [Span((0.0, length), (section, section), np.array([centroid, centroid]))]
        varying = row.refers("Arbitrary definition", schema.VARYING)
        numbers = varying.numbered("Cross sections")
        shares = [varying.value(f"Span {number}") for number in numbers]
        if abs(sum(shares) - 1) > 10 * ROUND_OFF or min(shares) <= 0:
            raise varying.fault(
                f"its spans add up to {sum(shares):g}. Each must be positive, and together 1."
            )
        stations = (length * np.cumsum([0, *shares]) / sum(shares)).tolist()
        spans: list[Span] = []
        for number, ends in zip(numbers, itertools.pairwise(stations), strict=True):
            start, end = self._pair(varying, f"Cross sections {number}")
            if start.material != section.material or end.material != section.material:
                varying.note("its sections are all given the material of their member's own section.")
            side = varying.choice(f"Alignment {number}", SIDES, "Centre")
            before = spans[-1].sections[1] if spans else start
            centroid = spans[-1].centroids[1] if spans else -self._side(start, system_line)
            kept = centroid + self._side(before, side)
            spans.append(Span(ends, (start, end), kept - [self._side(start, side), self._side(end, side)]))
        return spans

    def _pair(self, row: Row, title: str) -> tuple[CrossSection, CrossSection]:
        text = row.text(title)
        names = [text] if row.book.find(schema.SECTION, text) else text.replace(";", ",").split(",", 1)
        sections = [self._library.section(row, title, name.strip()) for name in names]
        return sections[0], sections[-1]

    def _side(self, section: CrossSection, side: str) -> Floats:
        """From the centroid to a side or corner of the section's box. Left is its positive horizontal."""
        words, point = side.casefold().split(), np.zeros(2)
        if section.profile:
            corners = shapely.get_coordinates(section.profile.outline)
            level, upright = self._library.directions
            for word, way in (("left", level), ("right", -level), ("top", upright), ("bottom", -upright)):
                if word in words:
                    point += way * (corners @ way).max()
        return point

    def _add_link(self, row: Row, path: Path, axes: Floats) -> None:
        start, end = self._ends[row]
        inner = self._nodes.listed(row, "Internal nodes")
        self.by_row[row] = Bar(None, path, axes, tuple(inner))
        first, *middle, last = (path.nodes[0], *path.nodes[1:-1], *inner, path.nodes[-1])
        if np.isfinite(start).any() and np.isfinite(end).any():
            middle.insert(0, self._nodes.at(path.axis.at(path.axis.length / 2)))
        # Springs are at a coupling's second node, so the arms start from a node that has none.
        body = middle[0] if middle else last if np.isfinite(start).any() else first
        arms = [
            (first, start, axes[0]),
            (last, end, axes[-1]),
            *((n, np.full(6, RIGID), axes[0]) for n in middle),
        ]
        self.couplings += [
            Coupling(row.name, (body, n), springs, own) for n, springs, own in arms if n != body
        ]

    def _add(self, row: Row, path: Path, axes: Floats, spans: list[Span]) -> None:
        guid, ends = guid_of(row), self._ends[row].copy()
        behaviour = row.choice("Behaviour in analysis", BEHAVIOURS, "Standard")
        if behaviour != "Standard":
            ends[:, 4:] = 0
        if behaviour in BEHAVIOURS[2:]:
            row.note(
                f'"{behaviour}" is taken as a pinned bar that acts both ways. Check the sign of its force.'
            )
        inner = self._inner_stations(row, path)
        self.by_row[row] = bar = Bar(guid, path, axes, tuple(inner.values()), spans)
        stations = dict(zip(path.axis.stations.tolist(), path.nodes, strict=True)) | inner
        for span in spans:
            for start, end in itertools.pairwise(_cuts(bar, span)):
                at_ends = np.array([[start < SAME], [end > path.axis.length - SAME]])
                chain = self._chain(path, stations, start, end)
                self.lines.append(_line(bar, span, (start, end), chain, np.where(at_ends, ends, RIGID)))
        section = self._library.section(row, "Cross section")
        is_column = "column" in plain(row.text("Type")) or np.abs(path.directions[:, 2]).min() > UPRIGHT
        self.elements.append(
            Element(
                guid,
                "IfcColumn" if is_column else "IfcBeam" if behaviour == "Standard" else "IfcMember",
                row.name,
                (),
                type_name=section.name,
                material=section.material,
                layer=row.text("Layer"),
            )
        )

    def _inner_stations(self, row: Row, path: Path) -> dict[float, int]:
        stations: dict[float, int] = {}
        for name in row.names("Internal nodes"):
            node = self._nodes.named(row, "Internal nodes", name)
            point = self._nodes.points[node]
            station = float(path.axis.station_of(point[None])[0])
            if (gap := np.linalg.norm(path.axis.at(station) - point)) > OFF_LINE:
                raise row.fault(
                    f'its internal node "{name}" lies {gap:.3g} m from it. Move or remove the node.'
                )
            twin = (
                self._nodes.on(path, station) if np.abs(path.axis.stations - station).min() < SAME else None
            )
            twin = next((n for s, n in stations.items() if abs(s - station) < SAME), twin)
            if twin is None:
                stations[station] = node
            elif twin != node:
                self.couplings.append(Coupling(name, (twin, node)))
        return stations

    def _chain(self, path: Path, stations: dict[float, int], start: float, end: float) -> tuple[int, ...]:
        """The nodes from one station to another, with new ones at the ends if none is there."""
        for station in (start, end):
            if all(abs(station - other) >= SAME for other in stations):
                stations[station] = self._nodes.on(path, station)
        return tuple(stations[s] for s in sorted(stations) if start - SAME < s < end + SAME)


def _cuts(bar: Bar, span: Span) -> list[float]:
    """A line has one direction for z and its arms only at its ends, so a bent member may need several."""
    stations = bar.path.between(*span.stations)
    pieces = [bar.path.piece_at((a + b) / 2) for a, b in itertools.pairwise(stations)]
    axes = bar.axes[pieces]
    follows = np.allclose(axes_from(axes[:, 0], _z_hint(axes)), axes, atol=1e-6)
    return list(span.stations) if follows and not span.centroids.any() else stations


def _z_hint(axes: Floats) -> Floats:
    """The direction that lies in the plane of x and z of every piece, if there is one."""
    mean = axes[:, 2].mean(axis=0)
    across = np.cross(axes[0, 1], axes[len(axes) // 2, 1])
    return unit(across * np.sign(across @ mean) if np.linalg.norm(across) > ALONG else mean)


def _line(bar: Bar, span: Span, stations: tuple[float, float], nodes: tuple[int, ...], ends: Floats) -> Line:
    assert bar.element
    pieces = slice(bar.path.piece_at(stations[0] + SAME), bar.path.piece_at(stations[1] - SAME) + 1)
    axes = bar.axes[pieces]
    shares = (np.array(stations) - span.stations[0]) / (span.stations[1] - span.stations[0])
    start, end = (_profile_at(span, share) for share in shares.tolist())
    offsets = _between(span.centroids, shares[:, None]) @ axes[0, 1:]
    return Line(bar.element, nodes, start, None if end is start else end, _z_hint(axes), offsets, ends)


def _between(ends: Floats, share: Floats | float) -> Floats:
    return ends[0] + share * (ends[1] - ends[0])


def _profile_at(span: Span, share: float) -> Profile | None:
    start, end = (section.profile for section in span.sections)
    if start is None or end is None:
        return None
    corners = [shapely.get_coordinates(profile.outline) for profile in (start, end)]
    if start is end or share in (0, 1) or len(corners[0]) != len(corners[1]):
        return start if share < 0.5 else end
    outline = shapely.transform(start.outline, lambda _: _between(np.array(corners), share))
    return Profile(f"{start.name} to {end.name}", outline)
