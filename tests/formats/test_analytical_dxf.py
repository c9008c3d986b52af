"""analytical.dxf, read back with ezdxf and compared with the model that it draws."""

from dataclasses import replace

import ezdxf
import numpy as np
from pytest import approx

from ifcbridge.formats.analytical_dxf import write_analytical_dxf
from tests.support import bridges
from tests.support.solids import solved


def drawn(study, tmp_path):
    write_analytical_dxf(study, tmp_path / "analytical.dxf")
    document = ezdxf.readfile(tmp_path / "analytical.dxf")
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    return document


def test_each_kind_has_its_layers_in_metres_and_model_coordinates(tmp_path):
    study = solved(bridges.tee_deck())
    origin = np.array([440000.0, 4474300.0, 600.0])
    document = drawn(replace(study, bridge=replace(study.bridge, origin=origin)), tmp_path)
    space = document.modelspace()
    assert document.units == ezdxf.units.M
    # As built: four 20 m ribs with their centroids 0.6 m up, under a slab 250 mm thick.
    ribs = space.query('LINE[layer ? "BAR Rectangle 1200 x 500.*"]')
    assert [rib.dxf.start.distance(rib.dxf.end) for rib in ribs] == approx([20] * 4)
    assert [rib.dxf.start.z for rib in ribs] == approx([600.6] * 4)
    assert len(space.query('3DFACE[layer ? "SHELL 250 .*"]')) == len(study.model.shells.nodes)
    assert len(space.query('LINE[layer == "LINKS"]')) == len(study.model.ties)
    assert (
        len(space.query('POINT[layer ? "BEARINGS.*"]'))
        == len(space.query('POINT[layer ? "SUPPORTS.*"]'))
        == 8
    )
    legend = [text.dxf.text for text in space.query('TEXT[layer == "LEGEND"]')]
    for name in {entity.dxf.layer for entity in space} - {"LEGEND"}:
        assert any(row.startswith(f"{name} [") for row in legend)


def test_any_name_makes_a_valid_layer_of_its_own(tmp_path):
    study = solved(bridges.tee_deck())
    names = ['C30/37 <é> "a";b:c?*|,=`\\P', "c30?37 <E>\n 'A';B:C?*|,=`\\p", "%%u^J" + "桥" * 400, ""]
    members = [
        replace(member, material=replace(member.material, name=names[index % 4]))
        for index, member in enumerate(study.model.members)
    ]
    document = drawn(replace(study, model=replace(study.model, members=tuple(members))), tmp_path)
    layers = {line.dxf.layer.casefold() for line in document.modelspace().query('LINE[layer ? "BAR.*"]')}
    assert len(layers) == 4
    # The characters and the length that AutoCAD's layer dialogue refuses.
    assert all(len(name) <= 255 and not set(name) & set('<>/\\":;?*|,=`\n') for name in layers)
    assert not any("%%" in text.dxf.text for text in document.modelspace().query("TEXT"))
