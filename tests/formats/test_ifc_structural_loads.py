"""Loads of another program's analysis model. Expected resultants are by statics."""

import math

import pytest
from pytest import approx

from tests.support.ifc_analysis import Analysis, resultant

RAMP = [(0, 0, 0), (4, 0, 3), (4, 2, 3), (0, 2, 0)]  # 10 m², and 8 m² in plan


@pytest.fixture
def model():
    return Analysis()


def total(model, folder, *actions):
    model.loading("Case", "LOAD_CASE", *actions)
    return resultant(model.frame(folder).cases[0])


@pytest.mark.parametrize(
    ("options", "force"),
    [({}, [0, 0, -5]), ({"ProjectedOrTrue": "PROJECTED_LENGTH"}, [0, 0, -4]), ({"local": True}, [3, 0, -4])],
)
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_true_projected_and_local_loads_on_a_slope(tmp_path, schema, options, force):
    model = Analysis(schema)
    bar, slab = model.span(end=(4, 0, 3)), model.plate(RAMP)
    model.loading("Bar", "LOAD_CASE", model.action("Linear", bar, model.force("Linear", 0, 0, -1), **options))
    model.loading(
        "Slab", "LOAD_CASE", model.action("Planar", slab, model.force("Planar", 0, 0, -0.5), **options)
    )
    for case in model.frame(tmp_path).cases:
        assert resultant(case)[:3] == approx(force)


def test_point_actions_on_a_node_and_on_a_member(tmp_path, model):
    bar = model.span(end=(0, 10, 0))
    on_node = model.action("Point", model.node((0, 10, 0)), model.force("Single", 0, 0, -1, 0, 0, 7))
    on_bar = model.action(
        "Point", bar, model.force("Single", 2, 0, -1), on=model.vertex((0, 4, 0)), local=True
    )
    assert total(model, tmp_path, on_node, on_bar) == approx([0, 2, -2, -14, 0, 7])


@pytest.mark.parametrize(
    ("kind", "distribution", "pairs", "force", "moment"),
    [
        ("Linear", "LINEAR", [(4, 0), (10, -2)], -6, 6 * 8),
        ("Linear", "POLYGONAL", [(0, -1), (5, -1), (5, -3), (10, -3)], -20, 5 * 2.5 + 15 * 7.5),
        ("Single", "DISCRETE", [(2, -1), (7, -3)], -4, 2 + 21),
    ],
)
def test_configurations_along_a_member(tmp_path, model, kind, distribution, pairs, force, moment):
    action = model.action("Curve", model.span(), model.samples(kind, *pairs), PredefinedType=distribution)
    assert total(model, tmp_path, action)[[2, 4]] == approx([force, moment])


@pytest.mark.parametrize(("distribution", "mean"), [("SINUS", 2 / math.pi), ("PARABOLA", 2 / 3)])
def test_humps(tmp_path, model, distribution, mean):
    action = model.action("Curve", model.span(), model.force("Linear", 0, 0, -1), PredefinedType=distribution)
    assert total(model, tmp_path, action)[[2, 4]] == approx([-10 * mean, 50 * mean])


def test_a_varying_action_of_ifc2x3(tmp_path):
    model = Analysis("IFC2X3")
    places = model.representation(model.GeometricSet([model.point(4, 0, 0), model.point(10, 0, 0)]))
    action = model.action(
        "Linear",
        model.span(),
        model.force("Linear", 0, 0, 0),
        varying=True,
        SubsequentAppliedLoads=[model.force("Linear", 0, 0, -2)],
        VaryingAppliedLoadLocation=model.ShapeAspect([places]),
    )
    assert total(model, tmp_path, action)[[2, 4]] == approx([-6, 48])


def test_a_patch_a_line_and_a_wedge_on_a_slab(tmp_path, model):
    slab = model.plate([(0, 0, 0), (6, 0, 0), (6, 2, 0), (0, 2, 0)])
    patch = model.face([(1, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0)])
    actions = [
        model.action("Surface", slab, model.force("Planar", 0, 0, -5), on=patch),
        model.action("Curve", slab, model.force("Linear", 0, 0, -1), on=model.edge((3, 0, 0), (3, 2, 0))),
        model.action("Surface", slab, model.samples("Planar", ((0, 0), 0), ((6, 0), -1), ((0, 2), 0))),
    ]
    assert total(model, tmp_path, *actions)[[2, 4]] == approx([-5 - 2 - 6, 7.5 + 6 + 24])


def test_global_means_the_shared_placement(tmp_path, model):
    model.place = model.model.SharedPlacement = model.LocalPlacement(None, model.axes(x=(0, 1, 0)))
    action = model.action("Curve", model.span(), model.force("Linear", 1, 0, 0))
    assert total(model, tmp_path, action)[:3] == approx([0, 10, 0])


def test_inches_and_pounds_with_no_unit_for_moments(tmp_path, model):
    inch = model.converted("LENGTHUNIT", "inch", 0.0254, model.SIUnit(None, "LENGTHUNIT", None, "METRE"))
    pound = model.converted("FORCEUNIT", "pound", 4.4482216, model.SIUnit(None, "FORCEUNIT", None, "NEWTON"))
    parts = [model.DerivedUnitElement(pound, 1), model.DerivedUnitElement(inch, -1)]
    model.declare(inch, pound, model.DerivedUnit(parts, "LINEARFORCEUNIT"))
    bar = model.span(end=(192, 0, 0), section=(6, 10))
    line = model.action("Curve", bar, model.samples("Linear", (96, -100), (192, -100)))
    twist = model.action("Point", bar, model.force("Single", 0, 0, 0, 1000), on=model.vertex((96, 0, 0)))
    model.loading("Case", "LOAD_CASE", line, twist)
    bridge = model.read(tmp_path)
    assert resultant(bridge.frame.cases[0])[2:4] == approx([-42702.9, 112.985], rel=1e-5)
    assert ["no unit for moments" in notice.text for notice in bridge.notices] == [True]


def test_nested_groups_coefficients_and_combinations(tmp_path, model):
    bar = model.span()
    finishes = model.loading(
        "Finishes", "LOAD_GROUP", model.action("Curve", bar, model.force("Linear", 0, 0, -1)), Coefficient=2.0
    )
    own = {"Coefficient": 3.0, "SelfWeightCoefficients": (0.0, 0.0, -1.0), "ActionType": "PERMANENT_G"}
    dead = model.loading("G", "LOAD_CASE", finishes, **own)
    live = model.loading("G", "LOAD_CASE", model.action("Curve", bar, model.force("Linear", 0, 0, -4)))
    inner = model.loading("Service", "LOAD_COMBINATION", dead, live)
    outer = model.loading("Ultimate", "LOAD_COMBINATION", Coefficient=2.0)
    model.group(outer, inner, factor=1.25)
    model.group(outer, live, factor=0.5)
    frame = model.frame(tmp_path)
    first, second = frame.cases
    # A case's coefficient does not apply to its self-weight: IfcStructuralLoadCase in IFC4.3.
    assert (resultant(first)[2], first.gravity.tolist(), first.is_permanent) == (
        approx(-60),
        [0, 0, -1],
        True,
    )
    assert (second.name, second.is_permanent) == ("G (2)", False)
    assert dict(frame.combinations[1].factors) == {"G": 2.5, "G (2)": 3.5}


@pytest.mark.parametrize("fault", ["temperature", "beyond the ends", "not in the model"])
def test_a_case_that_lost_a_load_says_so_in_its_name(tmp_path, model, fault):
    bar = model.span()
    item, load = {
        "temperature": (bar, model.StructuralLoadTemperature(None, 20.0)),
        "beyond the ends": (bar, model.samples("Linear", (0, -1), (12, -1))),
        "not in the model": (model.element(), model.force("Linear", 0, 0, -1)),
    }[fault]
    actions = (
        model.action("Curve", item, load, Name="Odd"),
        model.action("Curve", bar, model.force("Linear", 1)),
    )
    model.loading("Service", "LOAD_COMBINATION", model.loading("Summer", "LOAD_CASE", *actions))
    bridge = model.read(tmp_path)
    (case,), (combination,) = bridge.frame.cases, bridge.frame.combinations
    assert (case.name, len(case.loads)) == ("Summer (incomplete)", 1)
    assert (combination.name, combination.factors) == ("Service (incomplete)", ((case.name, 1.0),))
    assert any(fault in notice.text and '"Odd"' in notice.text for notice in bridge.notices)


def test_loads_in_no_case_empty_cases_and_groups_that_hold_themselves(tmp_path, model):
    model.action("Curve", model.span(), model.force("Linear", 0, 0, -1))
    wind = model.loading("Wind")
    model.group(wind, wind)
    bridge = model.read(tmp_path)
    assert [(case.name, len(case.loads)) for case in bridge.frame.cases] == [
        ("Wind", 0),
        ("Loads in no case", 1),
    ]
    assert ['"Wind"' in notice.text for notice in bridge.notices] == [True, True]
