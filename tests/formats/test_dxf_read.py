"""Drawings as frames. Expected values are by hand, unless ezdxf's own geometry is named as the peer."""

import math

import ezdxf
import ifcopenshell.guid
import numpy as np
import pytest
from ezdxf.math import Matrix44
from ezdxf.render import forms
from pytest import approx

from ifcbridge.errors import InputError
from ifcbridge.formats.dxf.read import read_dxf
from ifcbridge.geometry.faces import area_vector


@pytest.fixture
def drawing():
    return ezdxf.new(units=ezdxf.units.M)


@pytest.fixture
def read(tmp_path):
    def saved_and_read(drawing, *arguments, edit=None, fmt="asc", **keywords):
        path = tmp_path / "bridge.dxf"
        drawing.saveas(path, fmt=fmt)
        if edit:
            path.write_bytes(edit(path.read_bytes()))
        return read_dxf(path, *arguments, **keywords)

    return saved_and_read


def lines(bridge):
    return [bridge.frame.nodes[list(line.nodes)] + bridge.origin for line in bridge.frame.lines]


def length(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def areas(bridge):
    return [np.linalg.norm(area_vector(bridge.frame.nodes[list(f.rings[0])])) for f in bridge.frame.faces]


@pytest.mark.parametrize("measurement", [0, 1])
@pytest.mark.parametrize(("code", "metres"), [(1, 25.4), (4, 1.0), (6, 1000.0)])
def test_the_unit_comes_from_insunits_alone(drawing, read, measurement, code, metres):
    drawing.header["$INSUNITS"], drawing.header["$MEASUREMENT"] = code, measurement
    drawing.modelspace().add_line((0, 0), (1000, 0))
    assert length(lines(read(drawing))[0]) == approx(metres)
    assert length(lines(read(drawing, 0.01))[0]) == approx(10)


def test_a_drawing_with_no_unit_asks_for_one(drawing, read):
    drawing.units = 0
    drawing.modelspace().add_line((0, 0, 0), (30_000, 0, 4000))
    with pytest.raises(InputError, match=r"30000 x 0 x 4000 units.*model\.length_unit"):
        read(drawing)
    listed = read(drawing, guess_unit=True)
    assert (listed.length_unit, listed.assumptions[0].setting) == (0.001, "model.length_unit")


def test_a_file_of_entities_alone_has_no_unit(tmp_path):
    path = tmp_path / "bare.dxf"
    path.write_text("0 SECTION 2 ENTITIES 0 LINE 8 A 10 0 20 0 11 9 21 0 0 ENDSEC 0 EOF ".replace(" ", "\n"))
    with pytest.raises(InputError, match="does not say its unit"):
        read_dxf(path)
    assert length(lines(read_dxf(path, 1.0))[0]) == 9
    assert read_dxf(path, 1.0).elements[0].guid == read_dxf(path, 1.0).elements[0].guid


@pytest.mark.parametrize(
    ("code", "span", "count", "taken"),
    [(4, 30, 3, 1.0), (4, 40, 40, 1.0), (6, 5000, 8, 0.001), (6, 50, 300, 1.0), (1, 4, 10, 0.0254)],
)
def test_only_an_absurd_unit_is_replaced(drawing, read, code, span, count, taken):
    drawing.units = code
    drawing.modelspace().add_polyline3d([(span * n, 0, 0) for n in range(count + 1)])
    bridge = read(drawing)
    assert bridge.length_unit == taken
    assert bool(bridge.assumptions) == ((code, taken) != (6, 1.0))


def test_a_polyline_in_a_mirrored_block_lands_on_the_mirrored_side(drawing, read):
    drawing.blocks.new("B").add_lwpolyline([(0, 0), (10, 0), (10, 5), (0, 5)], close=True)
    insert = drawing.modelspace().add_blockref("B", (-100, 0), dxfattribs={"xscale": -1})
    for _ in ("as a block", "exploded, which turns its object coordinates over"):
        (points,) = lines(read(drawing))
        assert (points[:, 0].min(), points[:, 0].max(), length(points)) == approx((-110, -100, 30))
        if insert.is_alive:
            insert.explode()


@pytest.mark.parametrize("seed", range(4))
def test_curves_in_nested_blocks_lie_where_ezdxf_puts_them(drawing, read, seed):
    random = np.random.default_rng(seed)
    inner = drawing.blocks.new("inner", base_point=(1, 2, 3))
    tilted = {"extrusion": tuple(random.normal(size=3))}
    inner.add_arc((1, 2, 3), 4, 300, 70, dxfattribs=tilted)
    inner.add_circle((1, 2, 3), 2, dxfattribs=tilted)
    inner.add_ellipse((1, 0, 2), (5, 1, 0), 0.4, 1, 5)
    inner.add_lwpolyline([(0, 0, 0.5), (6, 0, -2), (6, 4, 0)], "xyb", dxfattribs=tilted | {"elevation": 2})
    inner.add_polyline2d([(0, 0, 1), (5, 0, 0)], "xyb", close=True, dxfattribs={"elevation": (0, 0, 3)})
    inner.add_open_spline([(0, 0, 0), (3, 4, 1), (7, -2, 2), (9, 3, 0), (12, 0, 0)])
    matrix = Matrix44()
    for holder, name in ((drawing.blocks.new("outer"), "inner"), (drawing.modelspace(), "outer")):
        scales = random.uniform(0.5, 2, 3) * random.choice([-1, 1], 3)
        turned = {"rotation": random.uniform(0, 360), "extrusion": tuple(random.normal(size=3))}
        insert = holder.add_blockref(name, tuple(random.uniform(-9, 9, 3)), dxfattribs=turned)
        insert.dxf.xscale, insert.dxf.yscale, insert.dxf.zscale = scales
        matrix @= insert.matrix44()
    for entity, points in zip(inner, lines(read(drawing)), strict=True):
        peer = np.array(list(ezdxf.path.make_path(entity).transform(matrix).flattening(1e-3, 200)))
        assert points[[0, -1]] == approx(peer[[0, -1]], abs=1e-5)
        assert length(points) == approx(length(peer), rel=1e-3)
        assert np.linalg.norm(points[:, None] - peer, axis=2).min(axis=1).max() < 0.1


def test_a_grid_of_inserts_inherits_the_layer(drawing, read):
    block = drawing.blocks.new("Bent")
    block.add_line((0, 0, 0), (0, 0, 6))
    block.add_line((0, -2, 6), (0, 2, 6), dxfattribs={"layer": "cap"})
    drawing.layers.add("Cap")
    drawing.modelspace().add_blockref("Bent", (0, 0), {"layer": "Pier", "rotation": 90}).grid((1, 3), (0, 20))
    bridge = read(drawing)
    assert [(e.layer, e.ifc_class) for e in bridge.elements] == [
        ("Pier", "IfcColumn"),
        ("Cap", "IfcBeam"),
    ] * 3
    assert [points[0, 1] for points in lines(bridge)[::2]] == approx([0, 20, 40])
    assert bridge.frame.lines[0].z_hint == approx([0, 1, 0])
    assert bridge.frame.lines[1].z_hint is None
    assert {e.parents for e in bridge.elements} == {("Bent",)}
    assert len({ifcopenshell.guid.expand(e.guid) for e in bridge.elements}) == 6


def test_a_block_that_contains_itself_is_named(drawing, read):
    drawing.blocks.new("A").add_blockref("B", (0, 0))
    drawing.blocks.new("B").add_blockref("A", (1, 0))
    drawing.modelspace().add_blockref("A", (0, 0))
    with pytest.raises(InputError, match=r'block "A" contains itself \(A > B > A\)'):
        read(drawing)


def test_a_line_that_ends_on_a_curve_shares_a_node_with_it(drawing, read):
    space = drawing.modelspace()
    space.add_arc((0, 0), 300, 0, 30)
    curve = space.add_spline([(0, 0, 0), (20, 0, 9), (45, 3, 7), (60, 0, 0)]).construction_tool()
    feet = [(300 * math.cos(a), 300 * math.sin(a), 0) for a in (0.001, 0.1234, 0.4)]
    for foot in feet + [curve.point(t * curve.max_t) for t in (0.137, 0.61)]:
        space.add_line(foot, (100, 100, -10))
    bridge = read(drawing)
    arc, spline, *ties = bridge.frame.lines
    assert all(tie.nodes[0] in arc.nodes + spline.nodes for tie in ties)
    points = lines(bridge)[0]
    assert np.linalg.norm(points, axis=1) == approx(300)
    assert np.linalg.norm(points[1:] + points[:-1], axis=1).min() / 2 > 300 - 0.0051


def test_chords_span_four_degrees_and_keep_a_splines_corner(drawing, read):
    drawing.modelspace().add_circle((0, 20), 2)
    drawing.modelspace().add_open_spline([(0, 0), (3, 0), (3, 7)], degree=1)
    drawing.modelspace().add_rational_spline([(9, 0), (9, 9), (0, 9)], [1, 0.5**0.5, 1], degree=2)
    circle, corner, quadrant = lines(read(drawing))
    assert len(circle) == 91 and (circle[0] == circle[-1]).all()
    assert corner.tolist() == [[0, 0, 0], [3, 0, 0], [3, 7, 0]]
    assert np.linalg.norm(quadrant, axis=1) == approx(9)


def test_faces_that_share_sides_on_a_layer_are_one_element(drawing, read):
    space = drawing.modelspace()
    for x, layer in ((0, "A"), (4, "A"), (2, "A"), (6, "B"), (20, "A")):
        space.add_3dface([(x, 0, 1), (x + 2, 0, 1), (x + 2, 3, 1), (x, 3, 1)], dxfattribs={"layer": layer})
    space.add_3dface([(0, 9, 0), (4, 9, 0), (4, 9, 3)])
    space.add_solid([(0, 20), (2, 20), (0, 23), (2, 23)])
    space.add_3dface([(0, 30, 0), (2, 30, 0), (0, 33, 0), (2, 33, 0)])  # picked in a zigzag
    bridge = read(drawing)
    assert [e.name for e in bridge.elements] == ["A 1", "B 1", "A 2", "0 1", "0 2", "0 3"]
    assert bridge.elements[3].ifc_class == "IfcWall"
    assert areas(bridge) == approx([6] * 8)


def test_a_warped_face_becomes_triangles(drawing, read):
    drawing.modelspace().add_3dface([(0, 0, 0), (4, 0, 0), (4, 4, 1), (0, 4, 0)])
    assert [len(face.rings[0]) for face in read(drawing).frame.faces] == [3, 3]


def test_each_kind_of_mesh_is_one_element(drawing, read):
    space = drawing.modelspace()
    forms.cube().scale(2, 2, 2).render_mesh(space)
    forms.cube().scale(2, 2, 2).render_polyface(space)
    tube = space.add_polymesh((4, 2))
    for m, (y, z) in enumerate([(0, 0), (2, 0), (2, 2), (0, 2)]):
        for n in range(2):
            tube.set_mesh_vertex((m, n), (2 * n, y, z))
    tube.close(m_close=True)
    bridge = read(drawing)
    assert len(bridge.elements) == 3
    assert areas(bridge) == approx([4] * 16)


def test_what_is_left_out_is_counted(drawing, read):
    space = drawing.modelspace()
    drawing.layers.add("off").off()
    drawing.layers.add("frozen").freeze()
    drawing.blocks.new("B").add_line((0, 0, 0), (0, 0, 5), dxfattribs={"layer": "shown"})
    for layer in ("off", "frozen"):
        space.add_line((0, 0), (9, 0), dxfattribs={"layer": layer})
        space.add_blockref("B", (0, 0), dxfattribs={"layer": layer})
    space.add_point((0, 0), dxfattribs={"layer": "DEFPOINTS"})
    space.add_text("title")
    space.add_line((1, 1), (1, 1))
    space.add_line((0, 0), (math.nan, 1))
    space.add_blockref("undefined", (0, 0))
    space.add_spline([(0, 0)])
    drawing.layout("Layout1").add_line((0, 0), (420, 0))
    bridge = read(drawing)
    assert [element.layer for element in bridge.elements] == ["shown"]
    (notice,) = bridge.notices
    for part in (
        '1 on layer "off"',
        '2 on layer "frozen"',
        "1 on Defpoints",
        "1 TEXT",
        "1 of no",
        "3 damaged",
    ):
        assert part in notice.text


def test_a_flat_drawing_is_noticed_and_map_coordinates_keep_their_digits(drawing, read):
    corners = [(440123.456, 4474321.987, 650), (440153.457, 4474321.987, 650), (440153.457, 4474325, 650)]
    drawing.modelspace().add_polyline3d(corners)
    drawing.modelspace().add_point(corners[0])
    bridge = read(drawing)
    assert "elevation" in bridge.notices[0].text
    assert np.abs(bridge.frame.nodes).max() < 100
    assert lines(bridge)[0] == approx(np.array(corners), abs=1e-6, rel=0)
    assert bridge.frame.points[0].node == bridge.frame.lines[0].nodes[0]


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize(("version", "page"), [("R12", "cp1252"), ("R2000", "gbk"), ("R2018", "cp1252")])
def test_every_version_and_code_page_reads_alike(read, version, page, fmt):
    drawing = ezdxf.new(version, units=0)
    drawing.encoding = page
    drawing.modelspace().add_line((0, 0, 0), (3, 0, 4), dxfattribs={"layer": "Łuk 桥"})
    bridge = read(drawing, 1.0, fmt=fmt)
    assert (bridge.elements[0].layer, length(lines(bridge)[0])) == ("Łuk 桥", 5)


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: b"\xef\xbb\xbf" + data,
        lambda data: data.decode().encode("utf-16"),
        lambda data: data.decode().encode("cp1252"),
        lambda data: data.replace(b"\r", b"").replace(b"\n", b"\r"),
        lambda data: data.replace(b"\r", b"").replace(b"\n", b" \r\n"),
        lambda data: b"\n" + data + b"\n\n\x1a",
    ],
)
def test_a_text_editors_changes_do_not_matter(drawing, read, edit):
    drawing.modelspace().add_line((0, 0, 0), (3, 0, 4), dxfattribs={"layer": "Cordón"})
    bridge = read(drawing, edit=edit)
    assert (bridge.elements[0].layer, length(lines(bridge)[0])) == ("Cordón", 5)


@pytest.mark.parametrize(
    ("edit", "fmt", "message"),
    [
        (lambda data: b"", "asc", "not a DXF"),
        (lambda data: b"AC1032\0\0", "asc", "DWG"),
        (lambda data: data[: data.index(b"12.75")], "asc", "cut short"),
        (lambda data: data[: len(data) // 2], "bin", "cut short"),
        (lambda data: data.replace(b"12.75", b"12,75"), "asc", '"12,75" near line .* not a number'),
        (lambda data: data.replace(b"12.75", b"12.75\nx\ny"), "asc", "cannot be read as DXF"),
        (
            lambda data: data.replace(b"\nLINE", b"\n3DSOLID"),
            "asc",
            r"no lines or faces \(left out: 1 3DSOLID",
        ),
    ],
)
def test_an_unusable_file_gets_one_message(drawing, read, edit, fmt, message):
    drawing.modelspace().add_line((0, 0, 0), (12.75, 0, 4))
    with pytest.raises(InputError, match=rf"bridge\.dxf: .*{message}"):
        read(drawing, edit=edit, fmt=fmt)
