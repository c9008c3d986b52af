"""Drawings with their project files, against statics."""

import ezdxf
import pytest
from pytest import approx

import ifcbridge
from tests.support.frames import diagram, upward
from tests.support.solids import CONCRETE_WEIGHT, assumes

MY = 4
ELEVATION = """members = [
  { layer = "BEAM", section = "deep", material = "C30/37" },
  { layer = "PIN", role = "support", holds = ["x", "z"] },
  { layer = "ROLLER", role = "support", holds = ["z"] },
]
[sections]
deep = { drawing = "sections.dxf", layer = "DEEP" }
[model]
up = "y"
"""


@pytest.fixture
def elevation(tmp_path):
    drawing, sections = ezdxf.new(units=ezdxf.units.M), ezdxf.new(units=ezdxf.units.M)
    space = drawing.modelspace()
    space.add_line((0, 205), (10, 205), {"layer": "BEAM"})
    space.add_point((0, 205), {"layer": "PIN"})
    space.add_point((10, 205), {"layer": "ROLLER"})
    drawing.saveas(tmp_path / "bridge.dxf")
    corners = [(0, 0), (0.4, 0), (0.4, 1), (0, 1)]
    sections.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "DEEP"})
    sections.modelspace().add_lwpolyline([*corners, (0, 0.02)], dxfattribs={"layer": "BROKEN"})
    sections.saveas(tmp_path / "sections.dxf")
    (tmp_path / "bridge.toml").write_text(ELEVATION)
    return tmp_path / "bridge.dxf"


def test_an_elevation_is_turned_upright_and_held_in_its_plane(elevation):
    study, w = ifcbridge.run(elevation), 0.4 * CONCRETE_WEIGHT
    assert upward(study) == approx([5 * w, 5 * w, 0], abs=1e-3)
    assert diagram(study, "self_weight", MY)[1].max() == approx(w * 100 / 8)
    assert study.model.nodes[0] + study.bridge.origin == approx([0, 0, 205])
    assert assumes(study, "held in that plane")
    assert all(mode.shape[:, 1] == approx(0, abs=1e-9) for mode in study.modes)


def test_a_broken_outline_is_refused_only_when_it_is_wanted(elevation):
    elevation.with_suffix(".toml").write_text(ELEVATION.replace('"DEEP"', '"BROKEN"'))
    with pytest.raises(ifcbridge.InputError, match="does not close"):
        ifcbridge.run(elevation)
