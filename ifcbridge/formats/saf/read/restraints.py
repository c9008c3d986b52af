"""Supports and rigid links."""

import itertools

import numpy as np

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.read.bars import Bars
from ifcbridge.formats.saf.read.book import Book, Row
from ifcbridge.formats.saf.read.conditions import is_local, stiffness_of
from ifcbridge.formats.saf.read.curves import Nodes, Path
from ifcbridge.formats.saf.read.surfaces import Surfaces
from ifcbridge.geometry.arrays import Floats, axes_from
from ifcbridge.model.frame import Coupling, Restraint


def read_supports(book: Book, nodes: Nodes, bars: Bars, surfaces: Surfaces) -> list[Restraint]:
    found = [_point_support(row, nodes, bars) for row in book.rows(schema.POINT_SUPPORT)]
    for row in book.rows(schema.LINE_SUPPORT):
        bar = bars.named(row, "Member")
        found += _along(row, nodes, bar.path, bar.axes)
    for row in book.rows(schema.EDGE_SUPPORT):
        edge, surface = surfaces.edge(row)
        found += _along(row, nodes, edge, axes_from(edge.directions, surface.axes[2]))
    return found


def read_links(book: Book, nodes: Nodes, bars: Bars, surfaces: Surfaces) -> list[Coupling]:
    parents = {
        **{node: s.axes for s in surfaces.by_row.values() for edge in s.edges for node in edge.nodes},
        **{
            node: s.axes for row, s in surfaces.by_row.items() for node in nodes.listed(row, "Internal nodes")
        },
        **{node: bar.axes[0] for bar in bars.by_row.values() for node in (*bar.path.nodes, *bar.inner)},
    }
    return [link for row in book.rows(schema.LINK) for link in _link(row, nodes, parents)]


def _point_support(row: Row, nodes: Nodes, bars: Bars) -> Restraint:
    if row.choice("Boundary condition", ("In node", "On beam"), "In node") == "In node":
        return Restraint(row.name, (nodes.named(row, "Node"),), stiffness_of(row), nodes.axes)
    bar = bars.named(row, "Member")
    station = bar.path.station(row, "Position x")
    axes = bar.axes_at(station) if is_local(row) else nodes.axes
    return Restraint(row.name, (nodes.on(bar.path, station),), stiffness_of(row), axes)


def _along(row: Row, nodes: Nodes, path: Path, axes: Floats) -> list[Restraint]:
    """One for the whole length, or one for each piece of a curve whose own axes hold it."""
    stations = path.between(*sorted(path.extent(row)))
    chain, stiffness = tuple(nodes.on(path, station) for station in stations), stiffness_of(row)
    if not is_local(row):
        return [Restraint(row.name, chain, stiffness, nodes.axes)]
    return [
        Restraint(row.name, chain[place : place + 2], stiffness, axes[path.piece_at((a + b) / 2)])
        for place, (a, b) in enumerate(itertools.pairwise(stations))
    ]


def _link(row: Row, nodes: Nodes, parents: dict[int, Floats]) -> list[Coupling]:
    ends = nodes.listed(row, "Nodes")
    if len(set(ends)) != 2 or len(ends) != 2:
        raise row.fault('"Nodes" must name two different nodes, the master first. Correct it.')
    master, slave = ends
    position = row.choice("Hinge position", ("None", "Begin", "End", "Both"), "None")
    if position == "None":
        return [Coupling(row.name, (master, slave))]
    stiffness, axes = stiffness_of(row), parents.get(master, nodes.axes)
    if master in parents and (stiffness.reshape(2, 3) != stiffness[[0, 3], None]).any():
        row.note("its freedoms are taken in the axes of a member that has its first node.")
    if position == "Both":
        middle = nodes.at(np.mean([nodes.points[master], nodes.points[slave]], axis=0))
        pairs = [(middle, master), (middle, slave)]
    else:
        pairs = [(slave, master) if position == "Begin" else (master, slave)]
    return [Coupling(row.name, pair, stiffness, axes) for pair in pairs]
