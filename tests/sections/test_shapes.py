"""Recognition of sliced outlines. Each expected name holds the sizes that its outline was drawn with."""

import numpy as np
import pytest
from pytest import approx
from shapely import MultiPolygon, Polygon, box
from shapely.affinity import rotate, scale, translate

from ifcbridge.sections.properties import section_of
from ifcbridge.sections.shapes import corrected, describe, shape_of
from tests.support.sections import IPE_300, hollow, i_section, tube, with_roots

ROLLED_BOX = box(0, 0, 0.06, 0.16).buffer(0.02) - box(0, 0, 0.06, 0.16).buffer(0.01)
TURNABLE = {
    "Round Ø42": tube(0.042, 0.021, facets=12),
    "CHS 500 × 20": tube(0.5, 0.02, facets=24),
    "CHS 219.1 × 10": tube(0.2191, 0.01, facets=64),
    "I 1500 × 400 × 20 × 30": i_section(1.5, 0.02, (0.4, 0.03), (0.4, 0.03)),
    "I 300 × 150 × 7.1 × 10.7": IPE_300,
    "I 290 × 300 × 8.5 × 14": with_roots(i_section(0.29, 0.0085, (0.3, 0.014), (0.3, 0.014)), 0.027),
    "T 1250 × 2000 × 500 × 250": box(-1, 1, 1, 1.25) | box(-0.25, 0, 0.25, 1),
    "Channel 300 × 100 × 9.5 × 15": with_roots(box(0, 0, 0.1, 0.3) - box(0.0095, 0.015, 1, 0.285), 0.015),
    "Angle 100 × 100 × 10": with_roots(box(0, 0, 0.1, 0.1) - box(0.01, 0.01, 1, 1), 0.012),
}
UPRIGHT = {
    "Rectangle 600 × 300": box(0.02, 0.02, 0.28, 0.58).buffer(0.02, join_style="bevel"),
    "Box 500 × 400 × 15": hollow(0.5, 0.4, 0.015),
    "Box 200 × 100 × 10": ROLLED_BOX,
    "Box 2000 × 5000 × 400 × 250/200": box(0, 0, 5, 2) - box(0.4, 0.2, 4.6, 1.75),
    "I 1500 × 400/600 × 20 × 30/40": i_section(1.5, 0.02, (0.4, 0.03), (0.6, 0.04)),
    "Angle 150 × 90 × 10": box(0, 0, 0.09, 0.15) - box(0.01, 0.01, 1, 1),
    "General 2000 × 9000": (box(-4.5, 1.75, 4.5, 2) | box(-2, 0, 2, 2)) - box(-1.6, 0.2, 1.6, 1.75),
    "General 1000 × 2000": Polygon([(0.1, 0), (1.9, 0), (2, 1), (0, 1)]),
    "General 1000 × 1200": scale(tube(1, 0.5), 1.2, 1),
    "General 1000 × 1000": tube(1, 0.5) - translate(tube(0.5, 0.25), 0.1),
    "General 1000 × 3000": MultiPolygon([box(0, 0, 1, 1), box(2, 0, 3, 1)]),
    "General 200 × 150": box(0, 0, 0.01, 0.2) | box(0, 0.19, 0.08, 0.2) | box(-0.07, 0, 0, 0.01),
    "General 1000 × 400": i_section(1, 0.012, (0.4, 0.02), (0.4, 0.02)) | box(0, 0.7, 0.12, 0.712),
}


@pytest.mark.parametrize("name", [*TURNABLE, *UPRIGHT])
def test_names(name):
    assert describe(section_of((TURNABLE | UPRIGHT)[name].segmentize(0.07))) == name


@pytest.mark.parametrize("name", TURNABLE)
@pytest.mark.parametrize("degrees", [21, 90, 200])
def test_a_turned_shape_keeps_its_name(name, degrees):
    assert describe(section_of(rotate(TURNABLE[name], degrees))) == name


def test_the_record_says_how_the_shape_lies():
    shape = shape_of(section_of(rotate(TURNABLE["T 1250 × 2000 × 500 × 250"], 170)))
    assert shape.kind == "T"
    assert (shape.web, shape.top_thickness, shape.turn) == approx((0.5, 0.25, np.radians(170)))


# Flanges of 16 x 1 and 20 x 1.25 in, on a web of 84 x 9/16 in.
PLATES = ((0.4064,), (0.0254,), (0.4064, 0.508), (0.0254, 0.03175), (0.0142875,), (2.1336,))
GIRDER = i_section(2.19075, 0.0142875, (0.4064, 0.0254), (0.508, 0.03175))


def rounded(outline):
    return Polygon(np.round(outline.simplify(0).exterior.coords, 2))


@pytest.mark.parametrize("seed", range(8))
def test_stated_plates_restore_a_rounded_girder(seed):
    generator = np.random.default_rng(seed)
    true = translate(GIRDER, *generator.uniform(-5, 5, 2))
    degrees, plates = generator.uniform(-30, 30), (*PLATES[:3], (0.03175,), *PLATES[4:])
    found = corrected(rotate(rounded(true), degrees, origin=(0, 0)), plates, 0.015)
    assert found.area == approx(true.area)
    assert found.hausdorff_distance(rotate(true, degrees, origin=(0, 0))) < 0.01


def test_a_flange_that_is_not_the_stated_one_keeps_its_measured_size():
    found = corrected(i_section(2.19, 0.01, (0.41, 0.03), (0.72, 0.03)), PLATES, 0.015)
    assert describe(section_of(found)) == "I 2189 × 406.4/720 × 14.3 × 25.4/30"


@pytest.mark.parametrize(
    "outline",
    [
        box(0, 0, 0.4, 2.19),
        GIRDER | box(0, 1.5, 0.15, 1.512),
        i_section(1, 0.04, (0.3, 0.06), (0.3, 0.06)),
        IPE_300,
    ],
)
def test_other_outlines_are_not_corrected(outline):
    assert corrected(outline, PLATES, 0.015) is None
