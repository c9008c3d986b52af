"""What the name of a layer says of the points, lines and faces on it."""

from dataclasses import dataclass

from ifcbridge.model.bridge import Freedom, Kind, Role
from ifcbridge.project.given import Given
from ifcbridge.project.kinds import KindReader
from ifcbridge.project.mappings import LayerRow, Mappings
from ifcbridge.project.words import mentions


@dataclass(frozen=True)
class LayerReading:
    kind: Kind
    role: Role
    holds: tuple[Freedom, ...] | None = None


class LayerReader:
    def __init__(self, tables: Mappings, kinds: KindReader) -> None:
        self._tables, self._kinds = tables, kinds
        self._read: dict[tuple[str, str, bool], LayerReading | None] = {}

    def read(self, layer: str, given: Given) -> LayerReading | None:
        key = layer, given.form, given.is_short
        if key not in self._read:
            self._read[key] = self._reading(layer, given)
        return self._read[key]

    def _reading(self, layer: str, given: Given) -> LayerReading | None:
        kind = self._kinds.named_in(layer)
        if row := next((row for row in self._tables.layers if _fits(row, layer, given, kind)), None):
            kinds: dict[Role, Kind] = {"bearing": "bearing", "ignored": "marker"}
            return LayerReading(kinds.get(row.role, ""), row.role, row.holds)
        if not kind or given.form == "point" or (kind == "bearing" and given.form != "solid"):
            return None
        # The "web" of a truss is made of bars.
        kind = "beam" if kind == "plate" and given.form == "line" else kind
        return LayerReading(kind, self._tables.kinds[kind].role)


def _fits(row: LayerRow, layer: str, given: Given, kind: Kind) -> bool:
    return (
        (given.form in row.on or (given.is_short and "short line" in row.on))
        and not (row.alone and kind not in ("", "bearing"))
        and mentions(layer, row.words)
        and not mentions(layer, row.unless)
    )
