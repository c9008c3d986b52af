"""The samples are what their scripts write, and are sound models."""

import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate
import numpy as np
import pytest
from pytest import approx

from ifcbridge.geometry.boolean import body_of
from ifcbridge.geometry.mesh import Mesh

SAMPLES = Path(__file__).parents[2] / "samples"
every_sample = pytest.mark.parametrize("name", sorted(p.parent.name for p in SAMPLES.glob("*/bridge.ifc")))


@every_sample
def test_the_script_writes_the_committed_model(name, tmp_path):
    subprocess.run([sys.executable, SAMPLES / name / "build.py", tmp_path / "bridge.ifc"], check=True)
    assert (tmp_path / "bridge.ifc").read_bytes() == (SAMPLES / name / "bridge.ifc").read_bytes()


@every_sample
def test_the_model_is_valid_and_holds_no_analysis(name):
    model, log = ifcopenshell.open(SAMPLES / name / "bridge.ifc"), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log)
    assert log.statements == []
    assert not model.by_type("IfcStructuralItem")


@pytest.fixture(scope="module")
def footbridge():
    """Each element's material and solid, by its name."""
    model, settings = (
        ifcopenshell.open(SAMPLES / "seville-footbridge/bridge.ifc"),
        ifcopenshell.geom.settings(),
    )
    settings.set("use-world-coords", True)
    found = {}
    for element in model.by_type("IfcElement"):
        shape = ifcopenshell.geom.create_shape(settings, element)
        mesh = Mesh(np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3)))
        found[element.Name] = ifcopenshell.util.element.get_material(element).Name, body_of(mesh)
    return found


def test_the_footbridge_is_closed_solids_of_the_published_weight(footbridge):
    assert all(body.volume() > 0 for _, body in footbridge.values())
    steel = [
        body for name, (grade, body) in footbridge.items() if grade in ("S355", "S460N") and "Pot" not in name
    ]
    # The sections and centre lines of Amigo Porras (UPV, 2022) weigh 70.4 t.
    assert 7850 * sum(body.volume() for body in steel) == approx(70_400, rel=0.01)


@pytest.mark.parametrize(
    "chain",
    [
        (
            "Railing north",
            "Kerb north",
            "Deck slab",
            "Floor beam 5",
            "Girder south",
            "Hanger south 11",
            "Arch south",
        ),
        (
            "Arch south",
            "Bracing 9",
            "Arch north",
            "End cross-beam 1",
            "Tie north 1",
            "Girder north",
            "Deck slab",
        ),
        (
            "Second cross-beam 2",
            "Girder north",
            "End cross-beam 2",
            "Pot 2",
            "Pier 2",
            "Pile cap 2",
            "Pile 2.6",
        ),
        ("End cross-beam 1", "Pad south 1", "Pier 1", "Pile cap 1", "Pile 1.1"),
    ],
)
def test_the_members_of_the_footbridge_meet(footbridge, chain):
    for one, other in pairwise(chain):
        assert footbridge[one][1].min_gap(footbridge[other][1], 0.01) < 1e-5, (one, other)
