"""Expected values are those of boxes and rings, by hand."""

from dataclasses import astuple

import numpy as np
import pytest
from manifold3d import CrossSection
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.cost.measure import measure, stored_quantity_notices
from ifcbridge.geometry.boolean import mesh_of
from ifcbridge.geometry.mesh import Mesh
from tests.support.parts_list import block, bridge_of, part, takeoff_study


def measured(element, length=None):
    study = takeoff_study(bridge_of(element))
    return measure(study.bridge, study.identities, {"a": length} if length else {})["a"]


def turned(solids, rotation):
    return [Mesh(rotation.apply(solid.vertices) + 37, solid.triangles) for solid in solids]


def test_a_beam():
    quantities = measured(part(material="C30/37", size=(10, 0.5, 1), opening_volume=0.25))
    assert astuple(quantities)[:-2] == approx((5, 5.25, 12500, 10, 0.5, 1, 31, 5, 0.5))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("start", [4.0, 6.0, 6.000001])  # overlapping, touching, and a rounding apart
def test_splitting_and_turning_change_nothing(seed, start):
    solids = [block((6, 0.5, 1)), block((10 - start, 0.5, 1), (start, 0, 0))]
    rotation = Rotation.from_euler("z", np.random.default_rng(seed).uniform(0, 6))
    quantities = measured(part(solids=turned(solids, rotation)))
    assert astuple(quantities)[:-2] == approx(astuple(measured(part()))[:-2], rel=1e-4)


def test_a_chain_of_many_solids():
    quantities = measured(part(solids=[block((1.5, 1, 1), (x, 0, 0)) for x in range(300)]))
    assert (quantities.volume, quantities.surface_area) == approx((300.5, 4 * 300.5 + 2))


def test_crossing_bars_are_each_counted_whole():
    bars = [block((2, 0.01, 0.01), (-1, 0, 0)), block((0.01, 2, 0.01), (0, -1, 0))]
    assert measured(part("IfcReinforcingMesh", solids=bars)).volume == approx(4e-4)


@pytest.mark.parametrize(
    ("ifc_class", "size", "expected"),
    [
        ("IfcSlab", (8, 20, 0.3), (20, 8, 0.3)),
        ("IfcWall", (0.4, 3, 6), (3, 0.4, 6)),
        ("IfcColumn", (1, 6, 4), (4, 6, 1)),
        ("IfcBeam", (0.9, 12, 0.3), (12, 0.9, 0.3)),
    ],
)
def test_dimensions_are_the_element_s_own(ifc_class, size, expected):
    q = measured(part(ifc_class, solids=turned([block(size)], Rotation.from_euler("zx", (0.6, 0.04)))))
    assert (q.length, q.width, q.height) == approx(expected)


def test_a_curved_bar_has_its_developed_length_and_its_own_section():
    ring = mesh_of(CrossSection.square((0.5, 1.2)).translate((49.75, 0)).revolve(60, 40))
    length = 50 * np.radians(40)
    q = measured(part(solids=[ring]), length)
    assert (q.length, q.width, q.height, q.section_area) == approx((length, 0.5, 1.2, 0.6), rel=0.01)


def test_unmeasured_is_none_with_a_reason():
    assert astuple(measured(part(solids=[], problem="its mesh is open"))) == (
        *[None] * 9,
        "its mesh is open",
        (),
    )
    assert "in part" in measured(part(problem="one of two solids is open")).reason


def test_stored_volumes_that_disagree_are_noticed():
    def stored(guid, volume, **more):
        return part(guid=guid, properties={"Qto_BeamBaseQuantities": {"NetVolume": volume}}, **more)

    study = takeoff_study(
        bridge_of(stored("a", 5.02), stored("b", 16.4), stored("c", 6.0, opening_volume=1.0))
    )
    [notice] = stored_quantity_notices(study.bridge, study.quantities)
    assert notice.elements == ("b",)
    assert "16.4 m³ stored, 5 m³ measured" in notice.text
