"""What `init` writes for a drawing. Lengths and areas are by hand."""

import re

import ezdxf
import pytest
from pytest import approx

from ifcbridge import pipeline
from ifcbridge.cli.commands import init
from ifcbridge.project.load import load_project
from ifcbridge.project.rules import chosen_elements
from tests.support.parts_list import project_of


@pytest.fixture
def template(tmp_path):
    def written(drawing):
        drawing.saveas(tmp_path / "bridge.dxf")
        init(tmp_path / "bridge.dxf")
        assert load_project(tmp_path / "bridge.toml").model_dump() == load_project(None).model_dump()
        return (tmp_path / "bridge.toml").read_text(encoding="utf-8")

    return written


def test_layers_are_listed_and_run_once_filled_in(template, tmp_path):
    drawing = ezdxf.new(units=0)
    space = drawing.modelspace()
    for y in (0, 2000):
        space.add_line((0, y, 0), (8000, y, 0), {"layer": "Deck [1]"})
        space.add_line((8000, y, 0), (8000, y, -3000), {"layer": "HEB 300 S355"})
        space.add_point((0, y, 0), {"layer": "pinned"})
        space.add_point((8000, y, -3000), {"layer": "foundation"})
    space.add_3dface([(0, 0), (8000, 0), (8000, 2000), (0, 2000)], {"layer": "Deck [1]"})
    text = template(drawing)
    for remark in ("Deck [1]: 2 lines, 16.00 m", "Deck [1]: 1 face, 16.00 m²", "pinned: 2 points"):
        assert remark in text
    assert re.search(r'layer = "HEB 300 S355".*section = "HE.*300.*material = "S355"', text)
    assert '{ layer = "pinned", role = "support", holds = ["x", "y", "z"] }' in text
    text = re.sub(r"(?m)^ *# ", "", text).replace('section = ""', 'section = "rect 600x300"')
    text = text.replace("thickness_mm = 0", "thickness_mm = 200").replace(
        'material = ""', 'material = "C30/37"'
    )
    project = project_of(tmp_path, text)
    study = pipeline.analyse(pipeline.read(tmp_path / "bridge.dxf", project), project)
    chosen = [guid for guids in chosen_elements(project, study.bridge.elements).values() for guid in guids]
    assert sorted(chosen) == sorted(study.identities)
    assert study.refusal is None
    # Beams and slab, and two columns of 149.1 cm².
    volume = sum(quantities.volume or 0 for quantities in study.quantities.values())
    assert volume == approx(16 * 0.18 + 16 * 0.2 + 6 * 0.01491, rel=1e-3)


def test_a_small_section_is_listed_in_its_declared_unit(template):
    drawing = ezdxf.new(units=ezdxf.units.MM)
    drawing.modelspace().add_lwpolyline([(0, 0), (40, 0), (40, 60), (0, 60)], close=True)
    text = template(drawing)
    assert (
        '## 0.0024 m², 0.04 m wide, 0.06 m deep, 0 holes\n# "0" = { drawing = "bridge.dxf", layer = "0" }'
        in text
    )
