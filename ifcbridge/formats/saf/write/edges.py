"""Rows of held nodes along a plate's outline, as supports of its edges, which hold any mesh alike."""

from collections.abc import Mapping, Sequence

import numpy as np

from ifcbridge.formats.ifc.write.pieces import Region
from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.write.nodes import Piece
from ifcbridge.formats.saf.write.tables import Tables, springs
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.frame import RIGID

Hold = tuple[str, tuple[bool, ...]]  # the support's name and what it holds


class HeldEdges:
    def __init__(self, model: AnalyticalModel, pieces: Sequence[Piece]) -> None:
        holds: dict[int, Hold] = {
            node: (support.name, tuple(held))
            for support in model.supports
            for node, held in zip(support.nodes.tolist(), support.holds.tolist(), strict=True)
            if all(held) or np.allclose(support.axes, np.eye(3))
        }
        self.nodes: set[int] = set()  # those that need no support of their own
        self.corners: set[int] = set()  # where a held length starts or ends
        self._sides: dict[Region, dict[int, Hold]] = {}  # by the node that each side leaves
        taken: set[tuple[int, int]] = set()
        for region in (piece for piece in pieces if isinstance(piece, Region)):
            loop, own = region.loops[0], self._sides.setdefault(region, {})
            sides = list(zip(loop, [*loop[1:], loop[0]], strict=True))
            for a, b in sides:
                if a in holds and holds[a] == holds.get(b) and (b, a) not in taken:
                    own[a] = holds[a]
                    taken.add((a, b))
                    self.nodes |= {a, b}
            self.corners |= {b for a, b in sides if own.get(a) != own.get(b)}

    def write(self, tables: Tables, names: Mapping[Piece, str], corners: set[int]) -> None:
        for region, own in self._sides.items():
            for edge, node in enumerate((node for node in region.loops[0] if node in corners), 1):
                if node in own:
                    name, held = own[node]
                    cells = {
                        "Type": "Custom",
                        "Boundary condition": "On edge",
                        "Coordinate system": "Global",
                        "2D Member": names[region],
                        "Edge": edge,
                        "Coordinate definition": "Relative",
                        "Origin": "From start",
                        "Start point": 0.0,
                        "End point": 1.0,
                    }
                    tables.add(schema.EDGE_SUPPORT, name, cells | springs(RIGID if h else 0.0 for h in held))
