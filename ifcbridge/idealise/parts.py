"""Parts: the solids of the model regrouped, so that each is one bar, plate or block."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from manifold3d import Manifold

from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.arrays import Floats, unit
from ifcbridge.geometry.boolean import body_of
from ifcbridge.geometry.box import Box
from ifcbridge.geometry.bulk import fused, near_pairs
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.skin import Skin
from ifcbridge.idealise.form.bar import Bar
from ifcbridge.idealise.form.chains import continuations
from ifcbridge.idealise.form.compound import members_of
from ifcbridge.idealise.form.plate import Plate
from ifcbridge.idealise.form.recognise import STOREY, Block, Form, Shape
from ifcbridge.idealise.groups import groups_of
from ifcbridge.model.bridge import Element, Identity, Kind, Material

ARCH = 0.4  # change of slope from end to end, which a parabola has at a rise of a twentieth
CRACK = 2e-3  # m: pieces this close are one member


@dataclass(frozen=True, eq=False)
class Piece:
    """A solid, or a cut of one, and the element that it belongs to."""

    element: Element
    identity: Identity
    solid: Mesh


@dataclass(frozen=True, eq=False)
class Part:
    pieces: tuple[Piece, ...]  # several when elements continue each other
    form: Form
    box: Box
    is_plain: bool = True  # False when its form is only the nearest that could be found

    @property
    def solid(self) -> Mesh:
        return self.form.solid

    @property
    def identity(self) -> Identity:
        return self.pieces[0].identity

    @property
    def kind(self) -> Kind:
        return self.identity.kind

    @property
    def material(self) -> Material:
        return self.identity.material

    @property
    def label(self) -> str:
        return self.pieces[0].element.label

    @property
    def guids(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(piece.element.guid for piece in self.pieces))

    @cached_property
    def body(self) -> Manifold:
        return body_of(self.solid)

    @property
    def base(self) -> float:
        return float(self.solid.bounds[0, 2])

    @property
    def top(self) -> float:
        return float(self.solid.bounds[1, 2])

    @property
    def length(self) -> float:
        return self.form.length if isinstance(self.form, Bar) else float(self.box.sides[0])

    @property
    def depth(self) -> float:
        """The size that resists its sagging."""
        if isinstance(self.form, Bar):
            return self.form.depth
        return self.form.thickness if isinstance(self.form, Plate) and self.is_slab else self.top - self.base

    @cached_property
    def heading(self) -> Floats:
        """Its long direction in plan."""
        ways = [self.form.axis.chord] if isinstance(self.form, Bar) else []
        return unit(next(way for way in (*ways, *self.box.axes) if abs(way[2]) < 0.8) * [1, 1, 0])

    @cached_property
    def plan(self) -> shapely.Geometry:
        """Its shadow."""
        return shapely.union_all(Skin.of(self.solid, np.eye(3), 1).shapes, grid_size=1e-5)

    @cached_property
    def is_arch(self) -> bool:
        """A rib or a barrel that is curved enough in elevation to thrust."""
        if isinstance(self.form, Bar):
            return bool(self.form.axis.tangents[0, 2] - self.form.axis.tangents[-1, 2] > ARCH)
        return isinstance(self.form, Plate) and self.form.axes[2, 2] > 0.8 and self.form.turn > ARCH

    @property
    def is_beam(self) -> bool:
        """A bar that lies more than it stands."""
        return isinstance(self.form, Bar) and abs(self.form.axis.chord[2]) < 0.35 and not self.is_arch

    @property
    def is_post(self) -> bool:
        return isinstance(self.form, Bar) and abs(self.form.axis.chord[2]) > 0.7

    @property
    def is_slab(self) -> bool:
        return isinstance(self.form, Plate) and self.form.axes[2, 2] > 0.8 and not self.is_arch

    @property
    def is_wall(self) -> bool:
        return isinstance(self.form, Plate) and not self.is_slab

    @property
    def is_block(self) -> bool:
        return isinstance(self.form, Block)

    @property
    def lies(self) -> bool:
        return self.is_beam or self.is_slab

    @property
    def is_deck(self) -> bool:
        """Flat and wide enough to carry traffic."""
        return self.is_slab or (self.is_beam and isinstance(self.form, Bar) and self.form.width >= STOREY)

    @property
    def is_massive(self) -> bool:
        """Of a material that foundations are made of."""
        return self.material.family in ("concrete", "masonry", "other")

    def alignment(self, other: "Part") -> float:
        """The cosine of the angle between the two in plan."""
        return abs(float(self.heading @ other.heading))

    def nearest(self, points: Floats) -> Floats:
        """The nearest points of its axis or mid-surface; a block is wherever it is touched."""
        if isinstance(self.form, Bar):
            return self.form.axis.at(self.form.axis.station_of(points))
        return self.form.nearest(points) if isinstance(self.form, Plate) else points


def guids_of(parts: Sequence[Part]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(guid for part in parts for guid in part.guids))


def bounds_of(parts: Sequence[Part | Piece]) -> Floats:
    return np.array([part.solid.bounds for part in parts]).reshape(-1, 2, 3)


def find_parts(elements: Sequence[Element], identities: Mapping[str, Identity]) -> list[Part]:
    shaped = [
        (Piece(element, identities[element.guid], shape.solid), shape)
        for element in elements
        for shape in _built_up(element, identities[element.guid].kind)
    ]
    links = [
        (i, j)
        for i, j in continuations([shape for _, shape in shaped], CRACK)
        if _are_alike(shaped[i][0].identity, shaped[j][0].identity)
    ]
    parts = []
    for chain in groups_of(range(len(shaped)), links):
        pieces, shapes = zip(*(shaped[index] for index in chain), strict=True)
        whole = _as_one(list(shapes)) if len(chain) > 1 else None
        if whole:
            parts.append(part_of(pieces, whole))
        else:
            parts += [part for pair in zip(pieces, shapes, strict=True) for part in _cut_up(*pair)]
    return parts


def part_of(pieces: tuple[Piece, ...], shape: Shape) -> Part:
    if wanted := pieces[0].identity.form:
        return Part(pieces, _stated_form(shape, wanted, pieces[0].element), shape.box)
    return Part(pieces, shape.form or shape.nearest_form, shape.box, shape.form is not None)


def _cut_up(piece: Piece, shape: Shape) -> list[Part]:
    members = [shape] if piece.identity.form else members_of(shape)
    return [part_of((replace(piece, solid=member.solid),), member) for member in members]


def _stated_form(shape: Shape, wanted: str, element: Element) -> Form:
    if wanted == "block":
        return Block(shape.solid)
    found = shape.plate if wanted == "plate" else next(iter(shape.bars()), None)
    if found is None:
        raise AnalysisError(
            f"{element.label} cannot be read as a {wanted}. Remove `form` from its rule in the project file.",
            (element.guid,),
        )
    return found


def _are_alike(a: Identity, b: Identity) -> bool:
    return (a.material, a.role, a.kind, a.form) == (b.material, b.role, b.kind, b.form) and not (
        a.ends or b.ends
    )


def _built_up(element: Element, kind: Kind) -> list[Shape]:
    """The element's solids, with those that make one section together (flanges and web) fused."""
    shapes = [Shape(solid, kind) for solid in element.solids]
    if len(shapes) == 1:
        return shapes
    bounds = np.array([solid.bounds for solid in element.solids]).reshape(-1, 2, 3)
    found = []
    for group in groups_of(range(len(shapes)), near_pairs(bounds, bounds, CRACK).tolist()):
        members = [shapes[index] for index in group]
        whole = _as_one(members) if len(members) > 1 and _run_together(members) else None
        found += [whole] if whole else members
    return found


def _run_together(shapes: list[Shape]) -> bool:
    """Whether nearly all the material runs one way; the bars of a truss or a frame do not."""
    main = max(shapes, key=lambda shape: shape.box.sides[0])
    along = [shape for shape in shapes if abs(shape.box.axes[0] @ main.box.axes[0]) > 0.9]
    return sum(s.solid.volume for s in along) > 0.8 * sum(s.solid.volume for s in shapes)


def _as_one(shapes: list[Shape]) -> Shape | None:
    solids = [shape.solid for shape in shapes]
    solid = fused(solids) or fused(solids, CRACK / 2)
    if solid is None:
        return None
    whole = Shape(solid, shapes[0].kind)
    if isinstance(whole.form, Bar):
        # Chords and diagonals fused into a truss can be traced, but they are not a section.
        in_pieces = np.mean([cut.outline.geom_type != "Polygon" for cut in whole.form.slices[::4]])
        return whole if in_pieces < 0.3 else None
    if whole.form is None and all(not isinstance(shape.form, Bar | Plate) for shape in shapes):
        return whole if isinstance(whole.nearest_form, Bar) else None
    return whole if isinstance(whole.form, Plate) else None
