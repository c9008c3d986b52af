"""Deciding whether a solid is a bar, a plate or a block."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcbridge.geometry.box import Box, tight_box
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.idealise.form.bar import Bar, trace_bar
from ifcbridge.idealise.form.plate import Plate, fit_plate
from ifcbridge.model.bridge import Kind

SMALL = 0.8  # m: a stiffener, gusset or plinth within this deforms too little to matter
THIN = 4.0  # width over thickness of a plate
THICK = 2.5  # the same for a wall, or for what the file calls a slab
STOREY = 2.5  # m: anything deeper or wider than this is a wall or a slab, not a beam
PLANK = 1.0  # m: a strip narrower than this is a bar, whatever it is called
STRIP = 6.0  # length over width
HEADROOM = 1.4  # m inside a culvert
STOCKY = 1.8  # length over section size of a solid bar
SLENDER = 5.0  # the same for a large thin-walled one, whose section must stay plane
ABRUPT = 1.7  # growth of a section from one slice to the next that marks another member
LEVEL = 0.02  # m
SHEET_KINDS = ("slab", "pavement", "wall", "abutment")


@dataclass(frozen=True, eq=False)
class Block:
    solid: Mesh


Form = Bar | Plate | Block


class Shape:
    """A solid and the ways of reading it, each worked out when first needed."""

    def __init__(self, solid: Mesh, kind: Kind = "") -> None:
        self.solid, self.kind = solid, kind

    @cached_property
    def box(self) -> Box:
        return tight_box(self.solid)

    @cached_property
    def plate(self) -> Plate | None:
        return fit_plate(self.solid, self.box)

    @cached_property
    def bar(self) -> Bar | None:
        return trace_bar(self.solid, self.box, self.box.axes[0])

    @cached_property
    def form(self) -> Form | None:
        """Its form, when it plainly has one. Otherwise it may be several members in one solid."""
        long, wide, thick = self.box.sides
        if long < SMALL and long < SLENDER * wide:
            return Block(self.solid)
        if wide > 2 * thick and self.plate and self._is_sheet(self.plate):
            return self.plate
        if self.bar and _is_member(self.bar) and not self.is_culvert:
            return self.bar
        if self.solid.volume > 0.8 * self.box.sides.prod() and not self._is_hollow:
            return self.nearest_form
        return self._barrel()

    def _barrel(self) -> Bar | None:
        """A vault too round to be one plate is an arch of its whole width."""
        if not (self.bar and self.bar.is_prism and self.bar.solidity < 0.5) or self._is_hollow:
            return None
        arches = (bar for bar in self.bars()[1:] if bar.axis.turn > 1 and bar.solidity > 0.9)
        return next((bar for bar in arches if abs(bar.swept_volume / self.solid.volume - 1) < 0.03), None)

    @cached_property
    def nearest_form(self) -> Form:
        """The best that can be made of a solid that is not plainly anything and cannot be cut up."""
        if self.plate and self.plate.width >= THICK * self.plate.thickness:
            return self.plate
        bars = sorted(filter(_can_bend, self.bars()), key=lambda bar: bar.share_in_pieces > 0.3)
        return bars[0] if bars else Block(self.solid)

    def bars(self) -> list[Bar]:
        """The ways that it can be traced, longest first."""
        others = [trace_bar(self.solid, self.box, way) for way in self.box.axes[1:]]
        return [bar for bar in (self.bar, *others) if bar]

    @cached_property
    def is_culvert(self) -> bool:
        """A thick-walled tube that one could walk through, without the cantilevers of a box girder."""
        if not self._is_hollow or not self.bar or abs(self.bar.axis.chord[2]) > 0.35:
            return False
        outline = self.bar.typical.outline
        outer = shapely.union_all([shapely.Polygon(part.exterior) for part in shapely.get_parts(outline)])
        wall = 2 * outline.area / outline.length
        is_plain = outer.area > 0.9 * self.bar.width * self.bar.depth
        return bool(is_plain and wall > 0.12 and self.bar.depth - 2 * wall >= HEADROOM)

    @property
    def _is_hollow(self) -> bool:
        return bool(self.bar and self.bar.typical.is_hollow)

    def _is_sheet(self, plate: Plate) -> bool:
        if plate.is_narrower_than(min(PLANK, plate.length / STRIP)):
            return False
        stands = abs(plate.axes[2, 2]) < 0.5
        named = self.kind in SHEET_KINDS
        narrow = plate.width <= STOREY and plate.length >= STRIP * plate.width
        if narrow and (plate.width < PLANK or (not named and (stands or self.kind == "beam"))):
            return False  # a flat bar, a plank or a deep beam
        if plate.width >= THIN * max(plate.thickness, plate.thickest / 2):
            return True
        is_column = abs(self.box.axes[0, 2]) > 0.7 and plate.length >= STOCKY * plate.width
        is_wall = stands and plate.width >= STOREY
        return (is_wall or named) and not is_column and plate.width >= THICK * plate.thickness


def is_flat_beneath(solid: Mesh) -> bool:
    """Whether nearly all of its underside is at one level, whatever its top is like."""
    shadows = (-solid.normals[:, 2]).clip(0) * solid.areas
    is_lowest = solid.corners[..., 2].max(axis=1) < solid.bounds[0, 2] + LEVEL
    return bool(shadows[is_lowest].sum() > 0.9 * shadows.sum())


def _is_member(bar: Bar) -> bool:
    growth = np.maximum(bar.spans[1:] / bar.spans[:-1], bar.spans[:-1] / bar.spans[1:])
    if (growth > ABRUPT).any() or (bar.size > STOREY and bar.share_in_pieces > 0.3) or _jumps(bar):
        return False
    if bar.axis.chord[2] > 0.7:
        return bar.length >= STOCKY * bar.size
    if bar.typical.is_hollow and min(bar.width, bar.depth) > 1.0:  # a box girder, unless it is a culvert
        return bar.length >= max(STOCKY * bar.size, 8 * bar.depth)
    if bar.solidity > 0.75 or bar.size < STOREY or bar.typical.is_hollow:
        return bar.length >= STOCKY * bar.size
    if bar.width > STOREY and bar.length < 12 * bar.depth:
        return False
    # A wide open section is a slab on ribs, or a trough: it does not keep its shape.
    return bar.length >= SLENDER * bar.size and bar.width <= max(4.0, 2 * bar.depth)


def _jumps(bar: Bar) -> bool:
    """Whether the centroid leaps sideways between slices, as it does at a wing or a leg."""
    steps = np.diff(bar.axis.points, axis=0)
    return bool((np.linalg.norm(np.cross(steps, bar.axis.tangents[1:]), axis=1) > 0.5 * bar.size).any())


def _can_bend(bar: Bar) -> bool:
    """Whether it is long enough, against its least size, for its bending to count."""
    return bar.length >= 2 * min(bar.width, bar.depth) and bar.length >= 2.0 and not _jumps(bar)
