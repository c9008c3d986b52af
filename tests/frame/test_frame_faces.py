"""Faces in, a conforming mesh out, against plate and beam theory."""

from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.geometry.triangles import edges_of
from tests.support import bridges
from tests.support.frames import Sketch, notices, rectangle, springs, upward
from tests.support.solids import CONCRETE_WEIGHT, assumes, forces, sag, solved, weight

Q, D = 0.1 * CONCRETE_WEIGHT, 34e9 * 0.1**3 / (12 * (1 - 0.2**2))
SQUARE = [(0, 0, 0), (6, 0, 0), (6, 6, 0), (0, 6, 0)]


def quad(x0, x1, y0, y1, z=0):
    return (x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)


def tiles(xs, ys):
    return [quad(*x, *y) for x, y in product(pairwise(xs), pairwise(ys))]


def halves(faces):
    return [half for a, b, c, d in faces for half in ((a, b, c), (a, d, c))]


def rim_length(model):
    edges, _, uses = edges_of(model.shells.nodes)
    return np.linalg.norm(np.subtract(*model.nodes[edges[uses == 1].T]), axis=1).sum()


FINE = np.linspace(0, 6, 13)
DRAWINGS = {
    "one face": [SQUARE],
    "two triangles": halves([SQUARE]),
    "small quads": tiles(FINE, FINE),
    "small triangles": halves(tiles(FINE[::2], FINE[::2])),
    "unmatched": tiles([0, 2.5], [0, 1.7, 6]) + tiles([2.5, 6], [0, 2.2, 4.1, 6]),
    "an L and its corner": [
        [(0, 0, 0), (6, 0, 0), (6, 2.3, 0), (3.4, 2.3, 0), (3.4, 6, 0), (0, 6, 0)],
        quad(3.4, 6, 2.3, 6),
    ],
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_square_plate_however_it_is_drawn(name):
    # Navier: a simply supported square sags 0.00406 qa⁴/D. Edges that may twist add about 2 %.
    sketch = Sketch(drawn=True, turn=Rotation.from_euler("z", 25, degrees=True).as_matrix())
    for face in DRAWINGS[name]:
        sketch.face(*face, thickness=0.1)
    sketch.hold(*SQUARE, SQUARE[0], holds="x y z")
    study = sketch.solved()
    assert rim_length(study.model) == approx(24)
    assert weight(study) == approx(36 * Q)
    assert sag(study) == approx(0.00406 * Q * 6**4 / D, rel=0.03)
    assert not study.model.ties


def test_small_quads_are_not_divided_and_one_drawn_twice_counts_once():
    sketch = Sketch(drawn=True)
    for face in [*tiles(FINE, FINE), quad(0, 0.5, 0, 0.5)[::-1]]:
        sketch.face(*face, thickness=0.1)
    study = sketch.solved(loads={"superimposed_kN_m2": 2})
    assert len(study.model.shells.nodes) == 144
    assert upward(study, "superimposed").sum() == approx(72e3)
    assert notices(study, "drawn twice")


def test_faces_that_partly_overlap_are_named():
    sketch = Sketch(drawn=True)
    sketch.face(*quad(0, 6, 0, 3))
    sketch.face(*quad(4, 10, 0, 3))
    assert notices(sketch.study(), "overlap")[0].elements == ("0", "1")


def test_an_opening_and_a_column_through_the_slab():
    sketch = Sketch(drawn=True)
    sketch.face(*SQUARE, holes=[quad(1, 2, 1, 2)])
    sketch.line((3.1, 3.2, -3), (3.1, 3.2, 1))
    study = sketch.solved()
    assert rim_length(study.model) == approx(28)
    assert upward(study) == approx([(35 * 0.2 + 4 * 0.4) * CONCRETE_WEIGHT])  # statics


def test_another_programs_bar_passes_through_a_slab_unjoined():
    sketch = Sketch()
    sketch.face(*SQUARE)
    sketch.hold(*SQUARE[:2])
    sketch.hold(*SQUARE[2:])
    sketch.line((3.1, 3.2, -3), (3.1, 3.2, 1))
    sketch.hold((3.1, 3.2, -3))
    study = sketch.solved()
    assert upward(study)[2] == approx(4 * 0.4 * CONCRETE_WEIGHT)  # statics: its own weight alone
    assert notices(study, "pass through a face")


def _tee(sketch, how):
    """A rib 0.4 x 1 under a slab 2 x 0.2, with the slab's middle at z = 0."""
    z = {"below": -0.6, "offset face": -0.6}.get(how, 0)
    if how == "offset face":
        sketch.face(*quad(0, 20, -1, 1, z), given={"offset": 0.6})
    else:
        for face in tiles([0, 7, 20], [-1, 0.33, 1]):
            sketch.face(*face)
    rib = sketch.line((0, 0, z), (20, 0, z), profile=rectangle(0.4, 1, -0.6 - z))
    sketch.hold((0, 0, z), holds="x y z rx")
    sketch.hold((20, 0, z), holds="y z rx")
    return rib


@pytest.mark.parametrize("how", ["within", "below", "offset face"])
def test_a_rib_acts_with_its_slab(how):
    # Composite section: I = 0.4/12 + 2 x 0.2³/12 + 2 x 0.4 x 0.3², and wL²/8GA is 2 % more. M = wL²/8.
    sketch = Sketch(drawn=True)
    rib = _tee(sketch, how)
    study, w, inertia = sketch.solved(), 0.8 * CONCRETE_WEIGHT, 0.4 / 12 + 0.016 / 12 + 0.072
    assert sag(study) == approx(1.02 * 5 * w * 20**4 / (384 * 34e9 * inertia), rel=0.015)
    assert forces(study, rib, 4).max() == approx(w * 400 / 8, rel=5e-3)
    assert assumes(study, "touch a face") == (how == "below")


def test_a_ribbed_deck_agrees_with_its_solids():
    # Peer: the same deck, idealised from solids.
    peer, sketch = solved(bridges.tee_deck(), modes=4), Sketch(drawn=True)
    for element in bridges.tee_deck():
        (x0, y0, z0), (x1, y1, z1) = element.solids[0].bounds
        y, z = (y0 + y1) / 2, (z0 + z1) / 2
        if y1 - y0 > 2:
            sketch.face(*quad(x0, x1, y0, y1, z), thickness=z1 - z0)
        else:
            sketch.line((x0, y, z), (x1, y, z), profile=rectangle(y1 - y0, z1 - z0))
    study = sketch.solved(modes=4)
    assert weight(study) == approx(weight(peer))
    assert sag(study) == approx(sag(peer), rel=0.02)
    for rib in range(2):
        assert forces(study, rib, 4).max() == approx(forces(peer, rib, 4).max(), rel=0.02)
    ours, theirs = (next(m.frequency for m in s.modes if m.is_main_vertical) for s in (study, peer))
    assert ours == approx(theirs, rel=0.03)


def test_a_box_of_faces_is_a_beam():
    # Beam theory for a thin box 2 x 1 x 0.1, and about 2 % for shear and shear lag.
    sketch, ring = Sketch(drawn=True), [(-1, 0), (1, 0), (1, 1), (-1, 1)]
    for (a, b), (x0, x1) in zip(pairwise([*ring, ring[0]]), [(0, 11), (0, 17), (0, 4), (0, 23)], strict=True):
        for start, end in ((x0, x1), (x1, 30)):
            sketch.face((start, *a), (end, *a), (end, *b), (start, *b), thickness=0.1)
    study = sketch.solved()
    inertia = 0.4 * 0.25 + 0.2 / 12 + 4 * 0.1**3 / 12
    assert sag(study) == approx(1.02 * 5 * 0.6 * CONCRETE_WEIGHT * 30**4 / (384 * 34e9 * inertia), rel=0.02)


def test_walls_stand_on_the_ground_and_a_hinged_edge_passes_no_moment():
    # Beam theory for a strip between walls: hinged, m = qL²/8.
    sketch, hinge = Sketch(), springs("x y z ry rz")
    sketch.face(*quad(0, 6, 0, 2, 3), thickness=0.1, given={"edge_stiffness": {1: hinge, 3: hinge}})
    for x in (0, 6):
        sketch.face((x, 0, 0), (x, 2, 0), (x, 2, 3), (x, 0, 3), thickness=0.5)
    study = sketch.solved()
    own = study.cases["self_weight"].shell_forces[study.model.shells.member == 0]
    assert own[:, 3].max() == approx(Q * 36 / 8, rel=0.02)
    assert len(study.model.supports) == 2


def test_a_slab_with_no_supports_rests_all_along_its_ends():
    # Beam theory for a strip: m = qL²/8 right across, which four corners alone would not give.
    sketch = Sketch(drawn=True)
    sketch.face(*quad(0, 8, 0, 6), thickness=0.4)
    moments = sketch.solved().cases["self_weight"].shell_forces
    assert moments[:, 3].max() == approx(4 * Q * 64 / 8, rel=0.04)
    assert np.abs(moments[:, 4]).max() < 0.2 * moments[:, 3].max()


def test_a_face_that_crosses_itself_fails_the_audit():
    sketch = Sketch(drawn=True)
    sketch.span()
    twisted = sketch.face((0, 0, 0), (10, 0, 0), (2, 1, 0), (6, 1, 0))
    assert [line.elements for line in sketch.study().audit if not line.passed] == [(twisted,)]
