"""Regrouping the model's solids into parts: fused where they are one member, cut where they are several."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.bulk import fused, near_pairs
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.idealise.form.bar import Bar
from ifcbridge.idealise.form.chains import continuations
from ifcbridge.idealise.form.compound import members_of
from ifcbridge.idealise.form.panels import covered, panel_of, tilings
from ifcbridge.idealise.form.plate import Plate
from ifcbridge.idealise.form.recognise import THIN, Block, Form, Shape
from ifcbridge.idealise.groups import groups_of
from ifcbridge.idealise.parts import Part, Piece, bounds_of

CRACK = 2e-3  # m: pieces this close are one member
BURIED = 0.85  # share of its volume inside other solids at which a solid adds nothing
INSIDE = "lies inside"
HAIR = 2e-3  # m: a solid no thicker than this either way only marks a line

Spare = list[tuple[Piece, str]]  # what is left out, and why


@dataclass(frozen=True, eq=False)
class _Lot:
    """Pieces, and the one shape that they make."""

    pieces: tuple[Piece, ...]
    shape: Shape

    @property
    def sort(self) -> Hashable:
        """Only lots of one sort may be fused."""
        it = self.pieces[0].identity
        alone = self.pieces[0].element.guid if it.ends or it.releases else None
        return (
            it.material,
            it.role,
            it.kind,
            it.form,
            it.profile and it.profile.name,
            it.thickness,
            it.roll,
            alone,
        )

    @property
    def guids(self) -> frozenset[str]:
        return frozenset(piece.element.guid for piece in self.pieces)


def find_parts(pieces: Sequence[Piece]) -> tuple[list[Part], Spare]:
    lots = [_Lot((piece,), Shape(piece.solid, piece.identity.kind)) for piece in pieces]
    hairs = [lot for lot in lots if _is_hair(lot.shape)]
    spare = [(lot.pieces[0], "is a dummy with next to no section") for lot in hairs]
    lots = _tiled([lot for lot in lots if lot not in hairs], spare)
    lots = _built_up(lots)
    lots = _chained(lots)
    # Flanges and webs that came in short lengths can be seen to run together only now.
    lots = _built_up(lots, lambda lot: len(lot.guids) > 1)
    return [part for lot in lots for part in _parts_of(lot)], spare


def _is_hair(shape: Shape) -> bool:
    return bool(shape.solid.volume < HAIR * shape.solid.areas.sum() / 4 and shape.box.sides[1] <= HAIR)


def _fused(
    lots: list[_Lot], links: Sequence[Sequence[int]], fuse: Callable[[list[Shape]], Shape | None]
) -> list[_Lot]:
    found = []
    for group in groups_of(range(len(lots)), [(i, j) for i, j in links if lots[i].sort == lots[j].sort]):
        members = [lots[index] for index in group]
        whole = fuse([lot.shape for lot in members]) if len(members) > 1 else None
        found += [_Lot(tuple(piece for lot in members for piece in lot.pieces), whole)] if whole else members
    return found


def _chained(lots: list[_Lot]) -> list[_Lot]:
    seams = continuations([lot.shape for lot in lots], CRACK)

    def fuse(shapes: list[Shape]) -> Shape | None:
        inside = [seam for seam in seams if seam.filler and all(lots[i].shape in shapes for i in seam.pair)]
        return _as_one(shapes, [seam.filler for seam in inside if seam.filler])

    return _fused(lots, [seam.pair for seam in seams], fuse)


def _tiled(lots: list[_Lot], spare: Spare) -> list[_Lot]:
    """Each slab in one lot, without the pieces that repeat others."""
    panels = {lot: panel for lot in lots if (panel := panel_of(lot.shape.solid))}
    # Of two layers of tiles, the one whose elements hold more (a girder too, say) is kept.
    flat = sorted(panels, key=lambda lot: -len(lot.pieces[0].element.solids))
    links = [(i, j) for i, j in tilings([panels[lot] for lot in flat], CRACK) if flat[i].sort == flat[j].sort]
    slabs: dict[_Lot, list[_Lot]] = {}
    for group in groups_of(range(len(flat)), links):
        members = [flat[index] for index in group]
        if len(members) < 2 or not _is_slab(
            shapely.union_all([panels[lot].plan.buffer(CRACK) for lot in members]),
            panels[members[0]].thickness,
        ):
            continue
        repeats = covered([panels[lot] for lot in members], BURIED)
        kept = [lot for index, lot in enumerate(members) if index not in repeats]
        if (whole := _as_one([lot.shape for lot in kept])) is None:
            continue
        spare += [
            (members[i].pieces[0], f"{INSIDE} {members[j].pieces[0].element.label}")
            for i, j in repeats.items()
        ]
        slabs |= {lot: [] for lot in members}
        slabs[members[0]] = [_Lot(tuple(lot.pieces[0] for lot in kept), whole)]
    return [found for lot in lots for found in slabs.get(lot, [lot])]


def _is_slab(plan: shapely.Geometry, thickness: float) -> bool:
    """Beams of one depth that meet in a grid are in one layer too, but mostly air."""
    width = 2 * shapely.maximum_inscribed_circle(plan).length
    return bool(width > max(THIN * thickness, 1.0) and plan.buffer(-width / 4).area > 0.25 * plan.area)


def _built_up(lots: list[_Lot], chosen: Callable[[_Lot], bool] = lambda _: True) -> list[_Lot]:
    """With the solids of an element that make one section together (flanges and web) fused."""
    by_elements = defaultdict(list)
    for index, lot in enumerate(lots):
        if chosen(lot):
            by_elements[lot.guids].append(index)
    links = []
    for indices in by_elements.values():
        if len(indices) > 1:
            bounds = np.array([lots[index].shape.solid.bounds for index in indices])
            links += np.array(indices)[near_pairs(bounds, bounds, CRACK)].tolist()
    return _fused(lots, links, lambda shapes: _as_one(shapes) if _run_together(shapes) else None)


def _run_together(shapes: list[Shape]) -> bool:
    """Whether nearly all the material runs one way; the bars of a truss or a frame do not."""
    main = max(shapes, key=lambda shape: shape.box.sides[0])
    along = [shape for shape in shapes if abs(shape.box.axes[0] @ main.box.axes[0]) > 0.9]
    return sum(s.solid.volume for s in along) > 0.8 * sum(s.solid.volume for s in shapes)


def _as_one(shapes: list[Shape], fillers: Sequence[Mesh] = ()) -> Shape | None:
    solids = [*(shape.solid for shape in shapes), *fillers]
    solid = solids[0] if len(solids) == 1 else fused(solids) or fused(solids, CRACK / 2)
    if solid is None:
        return None
    whole = Shape(solid, shapes[0].kind)
    if isinstance(whole.form, Bar):
        # Chords and diagonals fused into a truss can be traced, but they are not a section.
        return whole if whole.form.share_in_pieces < 0.3 else None
    if whole.form is None and all(not isinstance(shape.form, Bar | Plate) for shape in shapes):
        return whole if isinstance(whole.nearest_form, Bar) else None
    return whole if isinstance(whole.form, Plate) else None


def _parts_of(lot: _Lot) -> list[Part]:
    piece = lot.pieces[0]
    stated = piece.identity.form or (
        "bar" if piece.identity.profile else "plate" if piece.identity.thickness else None
    )
    if stated and (piece.identity.form or len(piece.element.solids) == 1):
        return [Part(lot.pieces, _stated_form(lot.shape, stated, piece), lot.shape.box)]
    if len(members := members_of(lot.shape)) == 1:
        return [_part(lot.pieces, lot.shape)]
    if len(lot.guids) > 1:  # rings of a culvert: each member runs through several elements
        meeting = near_pairs(
            np.array([member.solid.bounds for member in members]), bounds_of(lot.pieces), 0.0
        )
        return [
            _part(tuple(lot.pieces[j] for i, j in meeting if i == index), member)
            for index, member in enumerate(members)
        ]
    return [_part((replace(piece, solid=member.solid),), member) for member in members]


def _part(pieces: tuple[Piece, ...], shape: Shape) -> Part:
    return Part(pieces, shape.form or shape.nearest_form, shape.box, shape.form is not None)


def _stated_form(shape: Shape, wanted: str, piece: Piece) -> Form:
    if wanted == "block":
        return Block(shape.solid)
    if wanted == "bar" and isinstance(shape.form, Bar):
        return shape.form
    found = shape.plate if wanted == "plate" else next(iter(shape.bars()), None)
    if found is None:
        raise AnalysisError(
            f"{piece.element.label} cannot be read as a {wanted}. Remove `form`, `section` or `thickness_mm` "
            "from its rule in the project file.",
            (piece.element.guid,),
        )
    return found
