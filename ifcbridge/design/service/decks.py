"""One deck as its service checks see it: its spans, and how each mode moves its surface."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ifcbridge.actions.placing import area_shares, left_of
from ifcbridge.actions.scene import Scene
from ifcbridge.actions.traffic.strips import stations_and_offsets
from ifcbridge.actions.traffic.use import Use
from ifcbridge.codes.setra_footbridges import Direction
from ifcbridge.design.basis import Basis
from ifcbridge.design.service.spans import Spine, pieces_of
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.deck import Deck
from ifcbridge.project.design.service import ServiceValues

DIRECTIONS: tuple[Direction, ...] = ("vertical", "lateral", "longitudinal")
_SHORTEST_SPAN = 2.0  # m: lines of support that are closer stand on one pier
_MOVES_THE_DECK = 0.05  # of a mode's kinetic energy, in one direction; a hanger's own mode has less


@dataclass(frozen=True, eq=False)
class Span:
    start: float
    end: float
    spine: Spine

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class DeckInService:
    basis: Basis
    scene: Scene
    deck: Deck
    use: Use
    values: ServiceValues

    @cached_property
    def spans(self) -> list[Span]:
        pieces = pieces_of(self.basis.model, self.deck)
        limits = [
            pair for pair in pairwise(self.deck.support_lines.tolist()) if pair[1] - pair[0] > _SHORTEST_SPAN
        ]
        spans = [Span(start, end, pieces.spine(start, end)) for start, end in limits]
        return [span for span in spans if len(span.spine.nodes)]

    @cached_property
    def cross_spans(self) -> list[Span]:
        """Their stations are along each beam."""
        model, spans = self.basis.model, []
        for member, (start, end) in self.deck.cross_spans:
            nodes, length = model.members[member].nodes, float(np.linalg.norm(end - start))
            stations = (model.nodes[nodes] - start) @ (end - start) / length
            spans.append(Span(0.0, length, Spine(nodes, np.full(len(nodes), member), stations)))
        return spans

    @cached_property
    def longest_span(self) -> float:
        """A cantilever counts twice its length."""
        lines = self.deck.support_lines
        if not len(lines):
            return self.deck.length
        return float(max(*np.diff(lines), 2 * lines[0], 2 * (self.deck.length - lines[-1])))

    @cached_property
    def main_member(self) -> int:
        """That at the middle of the longest span, which answers for the whole deck."""
        if not self.spans:
            return self.deck.members[0]
        span = max(self.spans, key=lambda each: round(each.length, 3))
        return self.member_at((span.start + span.end) / 2)

    def member_at(self, station: float) -> int:
        if not self.spans:
            return self.main_member
        spine = min(self.spans, key=lambda span: max(span.start - station, station - span.end)).spine
        return int(spine.members[np.abs(spine.stations - station).round(3).argmin()])

    @cached_property
    def stations(self) -> Floats:
        """Of the load points."""
        return stations_and_offsets(self.deck, self.deck.load_points.points)[0]

    @cached_property
    def frequencies(self) -> Floats:
        """Of the lowest modes, without a gap."""
        return np.array([mode.frequency for mode in self.basis.study.modes if mode.in_sequence])

    @cached_property
    def shapes(self) -> Floats:
        """(modes, load points, DIRECTIONS) of those modes, which have unit modal mass."""
        model, carriers = self.basis.model, self.deck.load_points
        nodes, within = np.column_stack([carriers.nodes] * 2), carriers.beams >= 0
        nodes[within] = model.beams.nodes[carriers.beams[within]]
        weights = np.column_stack([1 - carriers.at * within, carriers.at * within])
        arms = carriers.points - np.einsum("pk,pki->pi", weights, model.nodes[nodes])
        modes = [mode.shape[nodes] for mode in self.basis.study.modes if mode.in_sequence]
        moved = np.einsum("pk,mpki->mpi", weights, np.reshape(modes, (-1, len(nodes), 2, 6)))
        x, y, z = np.moveaxis(moved[..., :3] + np.cross(moved[..., 3:], arms), 2, 0)
        left_x, left_y = left_of(self.deck.line, self.stations).T
        return np.stack([z, x * left_x + y * left_y, x * left_y - y * left_x], axis=2)

    def frequencies_in(self, direction: Direction) -> Floats:
        """Of the modes that move the deck that way. Twisting moves it vertically."""
        return np.asarray(self.frequencies[self._energies[:, DIRECTIONS.index(direction)] >= _MOVES_THE_DECK])

    @cached_property
    def _energies(self) -> Floats:
        """(modes, DIRECTIONS), as if the whole superstructure's mass were spread over its surface."""
        model, areas = self.basis.model, area_shares(self.deck)
        mass = sum(
            each.mass[np.isin(each.member, self.deck.members)].sum() for each in (model.beams, model.shells)
        )
        for carried in (model.masses, model.superimposed):
            mass += carried.mass[np.isin(carried.nodes, self.deck.load_points.nodes)].sum()
        return np.asarray(mass * np.einsum("p,mpd->md", areas / areas.sum(), self.shapes**2))
