"""The unit loads on a deck that influence surfaces are drawn for."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ifcbridge.actions.placing import carrier_points, on_deck
from ifcbridge.analysis.effect_map import EffectMap, UnitLoads
from ifcbridge.geometry.arrays import UP, Floats, Ints
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.deck import Deck
from ifcbridge.model.loading import Loading, SpanLoads


@dataclass(frozen=True, eq=False)
class Surface:
    deck: Deck
    forces: sparse.csr_array  # (3 load points, unit loads)
    height: float = 0.0  # above the deck's top face

    @staticmethod
    def downward(deck: Deck, points: Ints | slice = slice(None)) -> "Surface":
        """One newton down at each load point, or at some."""
        forces = -sparse.eye_array(3 * len(deck.load_points.points), format="csc")[:, 2::3]
        return Surface(deck, forces[:, points].tocsr())

    def loading(self, model: AnalyticalModel, sizes: Floats) -> Loading:
        return on_deck(model, self.deck, (self.forces @ sizes).reshape(-1, 3), height=self.height)

    def unit_loads(self, effect_map: EffectMap) -> UnitLoads:
        model, carriers = effect_map.structure.model, self.deck.load_points
        used = np.flatnonzero(np.diff(self.forces.indptr))
        point, axis = np.divmod(used, 3)
        arms = (carriers.points + self.height * UP - carrier_points(model, self.deck))[point]
        loads = np.hstack([np.eye(3)[axis], np.cross(arms, np.eye(3)[axis])])
        nodal, within = np.flatnonzero(carriers.nodes[point] >= 0), np.flatnonzero(carriers.beams[point] >= 0)
        freedoms = 6 * carriers.nodes[point[nodal], None] + np.arange(6)
        shape = 6 * len(model.nodes), self.forces.shape[0]
        on_nodes = sparse.csr_array((loads[nodal].ravel(), (freedoms.ravel(), used[nodal].repeat(6))), shape)
        spans = SpanLoads(carriers.beams[point[within]], carriers.at[point[within]], loads[within])
        return effect_map.unit_loads(on_nodes @ self.forces, spans, self.forces[used[within]])
