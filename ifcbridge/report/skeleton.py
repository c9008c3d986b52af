"""The analytical model as the 3D view draws it: points that follow nodes, and lines and symbols on them."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from ifcbridge.geometry.arrays import Floats, Ints, axes_from, unit
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.sections.section import Section

LINE_RADII = (0.02, 0.1, 0.4)  # m: the radii of gyration of a hanger, a brace and a girder
LINE_TENTHS = (12, 24, 38)  # and the widths of their lines, in tenths of a pixel
RELEASE_INSET = 0.4  # m, or a quarter of its beam: a release drawn on the joint would not show whose it is
DECK_WIDTH = 2.5  # m; a bar this wide is a deck or a pier, and only its outline can show its twist
OUTLINE_TOLERANCE = 0.01  # of a section's width


class Skeleton:
    """Each point is a node and a rigid arm; the first points are the nodes themselves.

    Every row of a layer holds its points and then the index of its element.
    """

    def __init__(self, model: AnalyticalModel, index: Mapping[str, int], *, is_frame: bool = False) -> None:
        self._model = model
        self._index = index
        self._is_frame = is_frame  # whose springs are its source's own, though they are no elements
        self._owners = self._elements([member.element for member in model.members])
        self.nodes: Ints = np.arange(len(model.nodes))
        self.arms: Floats = np.zeros((len(model.nodes), 3))
        ends = self._points(model.beams.nodes, model.beams.offsets)
        self.layers: dict[str, Ints] = {
            "bars": self._bars(ends),
            "shells": np.column_stack([model.shells.nodes, self._owners[model.shells.member]]),
            "links": np.concatenate([self._offsets(ends), self._ties()]),
            "outlines": self._outlines(),
            "joints": self._joints(ends),
            "releases": self._releases(),
            "blocks": self._blocks(),
            "bearings": self._bearings(assumed=False),
            "assumed": self._bearings(assumed=True),
            "supports": self._supports(),
            "held": self._held(),
        }

    @property
    def positions(self) -> Floats:
        return self._model.nodes[self.nodes] + self.arms

    def _elements(self, guids: Sequence[str | None]) -> Ints:
        """What belongs to no element takes the index after the last."""
        return np.array([self._index.get(guid or "", len(self._index)) for guid in guids], dtype=int)

    def _points(self, nodes: Ints, arms: Floats) -> Ints:
        """The indices of these points, adding those that are not nodes."""
        points = nodes.astype(int)
        apart = np.abs(arms).max(axis=-1) > 1e-6
        points[apart] = len(self.nodes) + np.arange(apart.sum())
        self.nodes = np.concatenate([self.nodes, nodes[apart]])
        self.arms = np.concatenate([self.arms, arms[apart]])
        return points

    def _chords(self) -> Floats:
        ends = self._model.nodes[self._model.beams.nodes] + self._model.beams.offsets
        return ends[:, 1] - ends[:, 0]

    def _radii(self) -> Floats:
        """Each beam's polar radius of gyration."""
        radii = np.array([np.sqrt((s.i_y + s.i_z) / s.area) for s in self._model.sections])
        return radii[self._model.beams.sections[:, 0]]

    def _bars(self, ends: Ints) -> Ints:
        beams = self._model.beams
        widths = np.interp(self._radii(), LINE_RADII, LINE_TENTHS)
        return np.column_stack([ends, self._owners[beams.member], widths.astype(int)])

    def _offsets(self, ends: Ints) -> Ints:
        beams = self._model.beams
        apart = ends != beams.nodes
        return np.column_stack(
            [beams.nodes[apart], ends[apart], self._owners[beams.member[apart.nonzero()[0]]]]
        )

    def _ties(self) -> Ints:
        ties = self._model.ties
        nodes = np.array([tie.node for tie in ties], dtype=int)
        anchors = np.array([tie.anchor for tie in ties]).reshape(-1, 3)
        owners = self._owners[[tie.master_member for tie in ties]]
        return np.column_stack([nodes, self._points(nodes, anchors - self._model.nodes[nodes]), owners])

    def _outlines(self) -> Ints:
        beams = self._model.beams
        edges = [_deck_edges(section) for section in self._model.sections]
        axes = axes_from(self._chords(), beams.z_hint)
        wide = np.array([len(found) > 0 for found in edges], dtype=bool)[beams.sections]
        # Every beam's start, and the end of each member's last beam.
        wide[:-1, 1] &= beams.member[1:] != beams.member[:-1]
        places = np.argwhere(wide)
        arms = [beams.offsets[b, end] + edges[beams.sections[b, end]] @ axes[b, 1:] for b, end in places]
        beam, end = np.repeat(places, [len(found) for found in arms], axis=0).T
        nodes = np.repeat(beams.nodes[beam, end][:, None], 2, axis=1)
        points = self._points(nodes, np.concatenate([np.zeros((0, 2, 3)), *arms]))
        return np.column_stack([points, self._owners[beams.member[beam]]])

    def _joints(self, ends: Ints) -> Ints:
        member = self._model.beams.member
        outer = np.column_stack([np.diff(member, prepend=-1) != 0, np.diff(member, append=-1) != 0])
        return np.column_stack([ends[outer], self._owners[member[outer.nonzero()[0]]]])

    def _releases(self) -> Ints:
        beams = self._model.beams
        beam, end = np.nonzero(beams.releases.any(axis=2))
        inward = self._chords()[beam] * (1 - 2 * end[:, None])
        inward *= np.minimum(RELEASE_INSET / np.linalg.norm(inward, axis=1, keepdims=True), 0.25)
        points = self._points(beams.nodes[beam, end], beams.offsets[beam, end] + inward)
        return np.column_stack([points, self._owners[beams.member[beam]]])

    def _blocks(self) -> Ints:
        blocks = [member for member in self._model.members if member.form == "block"]
        return self._symbols([block.nodes[0] for block in blocks], [block.element for block in blocks])

    def _bearings(self, assumed: bool) -> Ints:
        bearings = [b for b in self._model.bearings if (b.element is None and not self._is_frame) == assumed]
        return self._symbols([item.nodes[0] for item in bearings], [item.element for item in bearings])

    def _supports(self) -> Ints:
        supports = self._model.supports
        nodes = np.array([support.nodes[0] for support in supports], dtype=int)
        arms = np.array([support.at for support in supports]).reshape(-1, 3) - self._model.nodes[nodes]
        return np.column_stack([self._points(nodes, arms), self._elements([s.element for s in supports])])

    def _held(self) -> Ints:
        spread = [support for support in self._model.supports if len(support.nodes) > 1]
        nodes = [node for support in spread for node in support.nodes]
        return self._symbols(nodes, [support.element for support in spread for _ in support.nodes])

    def _symbols(self, nodes: Sequence[int], guids: Sequence[str | None]) -> Ints:
        return np.column_stack([np.array(nodes, dtype=int), self._elements(guids)])

    def twist_radii(self) -> Floats:
        """(beams, 3): each beam's direction times its radius of gyration, to turn its twist into movement."""
        return unit(self._chords()) * self._radii()[:, None]


def _deck_edges(section: Section) -> Floats:
    """(n, 2, 2): the ends of the outer edges of a wide section; none for a narrow one."""
    left, _, right, _ = section.outline.bounds
    if right - left < DECK_WIDTH:
        return np.zeros((0, 2, 2))
    outline = section.outline.simplify(OUTLINE_TOLERANCE * (right - left))
    rings = [shapely.get_coordinates(part.exterior) for part in shapely.get_parts(outline)]
    return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
