"""Identities of lines, faces and points. Expected roles are what the words mean to a bridge engineer."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import box

from ifcbridge.errors import InputError
from ifcbridge.model.bridge import FREEDOMS
from ifcbridge.model.frame import Face, Frame, Line, Point, Profile
from ifcbridge.project.identify import identify
from ifcbridge.project.settings import Project
from tests.support.parts_list import bridge_of, part, project_of

NODES = np.array([[0, 0, 0], [10, 0, 0], [10, 5, 0], [0, 0, 0.2]])


def drawing(**forms):
    """One entity on each layer, whose name is also its GlobalId."""
    ends = {"line": (0, 1), "short": (0, 3)}
    frame = Frame(
        NODES,
        tuple(Line(layer, ends[form]) for layer, form in forms.items() if form in ends),
        tuple(Face(layer, ((0, 1, 2),)) for layer, form in forms.items() if form == "face"),
        tuple(Point(layer, 0) for layer, form in forms.items() if form == "point"),
        is_drawn=True,
    )
    elements = (part(name=f"{layer} 1", guid=layer, solids=(), layer=layer) for layer in forms)
    return replace(bridge_of(*elements), frame=frame)


@pytest.mark.parametrize(
    ("layer", "form", "role", "kind", "holds"),
    [
        ("rigidLink", "line", "link", "", None),
        ("ENLACES_RIGIDOS", "short", "link", "", None),
        ("link slab", "line", "structure", "slab", None),
        ("bearingNode", "point", "bearing", "bearing", None),
        ("fixed_bearings", "short", "bearing", "bearing", FREEDOMS[:3]),
        ("foundationNode", "point", "support", "", FREEDOMS),
        ("foundation", "line", "structure", "footing", None),
        ("APOYOS", "point", "support", "", None),
        ("APOYOS", "short", "bearing", "bearing", None),
        ("APOYOS", "line", "structure", "", None),
        ("Auflager", "point", "support", "", None),
        ("appuis", "point", "support", "", None),
        ("capBeam", "line", "structure", "beam", None),
        ("WEB", "line", "structure", "beam", None),
        ("Tablero", "face", "structure", "slab", None),
        ("Geländer", "line", "load", "barrier", None),
        ("COTAS", "line", "ignored", "marker", None),
    ],
)
def test_layers_suggest_roles_aloud(layer, form, role, kind, holds):
    identities, assumptions, _ = identify(drawing(**{layer: form}), Project())
    assert (identities[layer].role, identities[layer].kind, identities[layer].holds) == (role, kind, holds)
    assert any(assumption.setting == "members.role" for assumption in assumptions) == (role != "structure")


def test_a_layer_gives_its_section_and_grade_unless_a_rule_does(tmp_path):
    layer = "CHORD_CHS219.1x10_S355"
    identities, assumptions, _ = identify(drawing(**{layer: "line"}), Project())
    assert (identities[layer].profile.name, identities[layer].material.name) == ("CHS 219.1 × 10", "S355")
    assert [assumption.setting for assumption in assumptions] == ["members.section", "members.material"]
    project = project_of(tmp_path, 'members = [{ layer = "chord*", section = "IPE 300", material = "S275" }]')
    identities, assumptions, _ = identify(drawing(**{layer: "line"}), project)
    assert (identities[layer].profile.name, assumptions) == ("IPE 300", ())


def test_a_layer_never_replaces_a_solid_s_section():
    assert identify(bridge_of(part(layer="IPE300")), Project())[0]["a"].profile is None


def test_each_key_reaches_the_elements_that_it_suits(tmp_path):
    (tmp_path / "deck.dxf").touch()
    text = """members = [
      { layer = "*", section = "IPE 300", thickness_mm = 250, roll_deg = 90, ends = "pinned" },
      { layer = "B", section = "spine", releases = { end = ["rz", "ry"] } },
      { layer = "D", holds = ["z"] },
    ]
    sections.Spine.drawing = "deck.dxf"
    """
    bridge = drawing(A="line", B="line", C="face", D="point", E="point", links="line")
    drawn = {"Spine": Profile("Spine", box(0, 0, 4, 2))}
    a, b, c, d, e, link = identify(bridge, project_of(tmp_path, text), drawn)[0].values()
    assert (a.roll, a.thickness, a.ends, a.material.family) == (approx(np.pi / 2), None, "pinned", "steel")
    assert (b.profile.outline.bounds, b.ends, b.releases) == ((-2, -1, 2, 1), None, ((), ("ry", "rz")))
    assert (c.profile, c.thickness, c.material.family) == (None, 0.25, "concrete")
    assert (d.role, d.holds, e.role, link.profile) == ("support", ("z",), "ignored", None)


def test_a_rectangle_that_lies_flat_is_pointed_out(tmp_path):
    project = project_of(tmp_path, 'members = [{ layer = "A", section = "Rectangle 300x600" }]')
    assert "wider than it is deep" in identify(drawing(A="line"), project)[2][0].text


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ('layer = "chrod", role = "load"', 'layer: .*mean "chord"'),
        ('layer = "chord", section = "IPE 310"', 'section: .*mean "IPE 300"'),
        ('layer = "chord", thickness_mm = 20', "Give it a section"),
        ('layer = "chord", holds = ["z"]', "is for bearings"),
        ('layer = "chord", releases = { start = ["rx"], end = ["rx"] }', "at one end only"),
        ('layer = "chord", releases = { start = ["ry", "z"], end = ["ry"] }', "swings"),
        ('layer = "chord", releases = { strat = ["ry"] }', 'mean "start"'),
        ('layer = "deck", section = "IPE 300"', "Give it a thickness_mm"),
        ('layer = "deck", role = "link"', "not for a face"),
        ('layer = "links", section = "IPE 300"', 'role = "structure"'),
        ('name = "solid", role = "link"', 'form = "block"'),
        ('name = "solid", role = "support"', 'role = "foundation"'),
        ('name = "solid", roll_deg = 90', "already lies"),
    ],
)
def test_a_key_that_cannot_apply_is_refused(tmp_path, rule, message):
    bridge = (
        bridge_of(part(name="solid")) if "solid" in rule else drawing(chord="line", deck="face", links="line")
    )
    with pytest.raises(InputError, match=rf"line 1, members\[1\].*{message}"):
        identify(bridge, project_of(tmp_path, f"members = [{{ {rule} }}]"))
