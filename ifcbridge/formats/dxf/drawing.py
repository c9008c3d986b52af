"""What model space shows, with its blocks taken apart: items in world coordinates and drawing units."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode

from ifcbridge.errors import InputError
from ifcbridge.formats.dxf.entities import READERS, Entity, Shape
from ifcbridge.formats.dxf.opening import open_drawing
from ifcbridge.geometry.arrays import Floats

MOST_ENTITIES = 200_000  # with blocks taken apart: far more than a model of centre lines holds
DEEPEST_NESTING = 100
FARTHEST = 1e13  # drawing units; beyond it, a coordinate has lost its digits
DAMAGED = "damaged"


@dataclass(frozen=True, eq=False)
class Item:
    key: (
        str  # the handles of its inserts and its own, which a CAD program keeps from one revision to the next
    )
    layer: str
    blocks: tuple[str, ...]  # that hold it, nearest first
    shape: Shape
    heading: Floats  # the x axis of the block that holds it


@dataclass(frozen=True, eq=False)
class Drawing:
    version: str
    unit_code: int
    items: tuple[Item, ...]
    left_out: Counter[str]  # by what follows the count in a sentence


@dataclass(frozen=True, eq=False)
class _Within:
    """What an entity takes from the inserts that hold it."""

    matrix: Floats
    key: str = ""
    layer: str = "0"
    blocks: tuple[str, ...] = ()


def read_drawing(path: Path) -> Drawing:
    opened = open_drawing(path)
    walk = _Walk(path, opened.document)
    with np.errstate(all="ignore"):
        items = tuple(walk.through(opened.document.modelspace(), _Within(np.eye(4))))
    left_out = walk.left_out + Counter({DAMAGED: opened.discarded})
    return Drawing(f"DXF {opened.document.loaded_dxfversion}", opened.unit_code, items, left_out)


def counted(left_out: Counter[str]) -> str:
    return ", ".join(f"{count} {what}" for what, count in left_out.most_common())


def _text(name: str) -> str:
    """With escapes read, and bytes that the file's code page does not have read as Western European."""
    name = decode_dxf_unicode(name).strip()
    return "".join(
        bytes([ord(letter) & 0xFF]).decode("cp1252", "replace") if "\ud800" <= letter <= "\udfff" else letter
        for letter in name
    )


class _Walk:
    def __init__(self, path: Path, document: Document) -> None:
        self.path, self.document = path, document
        self.left_out: Counter[str] = Counter()
        self.visited = 0
        layers = {_text(layer.dxf.name): layer for layer in document.layers}
        self.spellings = {name.casefold(): name for name in layers}
        self.frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self.off = {name for name, layer in layers.items() if layer.is_off()}

    def through(self, entities: Iterable[Entity], within: _Within) -> Iterator[Item]:
        for entity in entities:
            self._count(1)
            kind = entity.dxftype()
            if kind != "INSERT" and kind not in READERS:
                self.left_out[kind] += 1
                continue
            layer = self._layer(entity, within)
            # An insert on a layer that is only off still shows what its block draws on other layers.
            if layer in self.frozen or (layer in self.off and kind != "INSERT"):
                self.left_out[f'on layer "{layer}" (off or frozen)'] += 1
            elif layer.casefold() == "defpoints":
                self.left_out["on Defpoints"] += 1
            elif entity.dxf.invisible:
                self.left_out["invisible"] += 1
            elif kind == "INSERT":
                yield from self._insert(entity, layer, within)
            elif shape := self._shape(entity, within.matrix):
                yield Item(
                    f"{within.key}/{entity.dxf.handle}", layer, within.blocks, shape, within.matrix[:3, 0]
                )

    def _count(self, entities: int) -> None:
        self.visited += entities
        if self.visited > MOST_ENTITIES:
            raise InputError(
                f"{self.path}: holds more than {MOST_ENTITIES} entities once its blocks are taken apart. "
                "Save the structure alone in a drawing of its own."
            )

    def _layer(self, entity: Entity, within: _Within) -> str:
        name = _text(entity.dxf.layer) or "0"
        return within.layer if name == "0" else self.spellings.setdefault(name.casefold(), name)

    def _shape(self, entity: Entity, matrix: Floats) -> Shape | None:
        try:
            shape = READERS[entity.dxftype()](entity).moved(matrix)
            points = shape.sketch()
            if len(points) and (np.abs(points) < FARTHEST).all():
                return shape
        except (DXFError, ValueError, IndexError, TypeError, ArithmeticError):
            pass  # counted below, with those whose numbers make no sense
        self.left_out[DAMAGED] += 1
        return None

    def _insert(self, insert: Entity, layer: str, within: _Within) -> Iterator[Item]:
        block = insert.block() if insert.dxf.name else None
        if block is None or block.block_record.is_xref:
            self.left_out["of external references" if block is not None else DAMAGED] += 1
            return
        blocks = (_text(block.name), *within.blocks)
        if blocks[0] in within.blocks or len(blocks) > DEEPEST_NESTING:
            route = " > ".join(reversed(blocks[:6]))
            fault = "contains itself" if blocks[0] in within.blocks else "is nested too deeply"
            raise InputError(f'{self.path}: block "{blocks[0]}" {fault} ({route}). Redefine or explode it.')
        self._count(max(insert.dxf.row_count, 1) * max(insert.dxf.column_count, 1) - 1)
        for number, copy in enumerate(insert.multi_insert() if insert.mcount > 1 else [insert]):
            matrix = within.matrix @ np.array(list(copy.matrix44().rows())).T
            key = f"{within.key}/{insert.dxf.handle}.{number}"
            yield from self.through(block, _Within(matrix, key, layer, blocks))
