"""The tables of the 3D view give back the bars that they were made from."""

import numpy as np
from pytest import approx
from scipy.spatial.transform import Rotation

from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSet, BarSteel, Copies, Reinforcement, StrandSet
from ifcbridge.report.bars import SAG, TURN_STEP, steel_legend, steel_tables
from ifcbridge.report.packing import pack
from tests.support.ifc_bars import BarDraft
from tests.support.report_reading import parsed, unpacked

GRID, CENTRE = 5e-4, np.array([10.0, 0.0, 1.0])
ELBOW = Bent.through([(1, 1, 0), (9, 1, 0), (9, 2, 0)], 0.05)


def bars(diameter, copies, host=""):
    return BarSet(host, "Bars", diameter, BarSteel("B500B", 500e6), ELBOW, copies)


def test_each_copy_is_drawn_within_a_millimetre_or_two_of_its_place():
    rng = np.random.default_rng(5)
    copies = Copies(rng.uniform(-50, 50, (7, 3)), Rotation.random(7, rng=rng).as_matrix())
    steel = Reinforcement((bars(0.02, copies, "beam"), bars(0.012, copies)))
    tables = unpacked(pack(steel_tables(steel, {"slab": 0, "beam": 1}, CENTRE, GRID)))
    line = ELBOW.polyline(SAG)
    assert tables["steel-sets"].tolist() == [[0, len(line), 7, 1, 1], [0, len(line), 7, 0, 2]]
    origins, x, y = np.split(tables["steel-copies"][:7], 3, axis=1)
    axes = np.stack([x, y, np.cross(x, y) * TURN_STEP], axis=1) * TURN_STEP
    assert GRID * (origins[:, None] + tables["steel-shapes"] @ axes) + CENTRE == approx(
        copies.of(line), abs=2e-3
    )


def test_odd_sizes_take_the_colours_that_are_free():
    one = Copies.shifted(np.zeros((1, 3)))
    steel = Reinforcement(
        tuple(bars(size, one) for size in (0.016, 0.014, 0.012)), (StrandSet("", 0.0152, 140e-6, ELBOW, one),)
    )
    assert [(label, colour) for label, _, colour in steel_legend(steel)] == [
        ("Ø12", "steel-12"),
        ("Ø14", "steel-10"),
        ("Ø16", "steel-16"),
        ("Strand Ø15.2", "steel-strand"),
    ]


def test_a_model_with_bars_offers_their_view(tmp_path):
    draft = BarDraft()
    draft.bar(draft.disk([(0, 0, 0), (3000, 0, 0)]))
    assert parsed(draft.scheduled(tmp_path)).xpath("//@data-view") == ["solids", "reinforcement"]
