"""The permanent weight span by span, so that equilibrium can factor what lifts apart from what holds down."""

import numpy as np
import shapely

from ifcbridge.actions.scene import Scene
from ifcbridge.actions.traffic.strips import stations_and_offsets
from ifcbridge.fem.assembly import sum_at
from ifcbridge.geometry.arrays import UP, Flags, Floats, Ints
from ifcbridge.model.actions import (
    SELF_WEIGHT,
    SUPERIMPOSED,
    Action,
    AllOf,
    Generated,
    Loads,
    Scaled,
    cases_in,
)
from ifcbridge.model.analytical import AnalyticalModel, Masses
from ifcbridge.model.deck import Deck
from ifcbridge.model.loading import Loading, SpanLoads
from ifcbridge.project.actions.combinations import CombinationValues
from ifcbridge.project.national import national_values
from ifcbridge.units import GRAVITY

WEIGHTS = ("self_weight", "superimposed")  # the kinds of action that are parted
_OVERHANG = 0.1  # of the span beside it: a shorter end goes with that span
_REST = "weight_of_the_rest"


def span_weights(scene: Scene, generated: Generated) -> Generated:
    """A case for each span and overhang, and one for all else. A lone span needs none."""
    parts = _parts(scene)
    if not parts or "equilibrium" not in national_values(scene.project, CombinationValues).situations:
        return Generated()
    model = scene.model
    own = {SELF_WEIGHT: _self_weight(model), SUPERIMPOSED: _weight_of(model, model.superimposed)}
    cases, none = {**own, **generated.static}, Loading.none(model)
    whole = sum((_heaviest(action.loads, cases, none) for action in parted(generated)), none)
    of_nodes, of_beams = _owners(scene)
    titles = {**parts, _REST: "Permanent weight of the rest of the bridge, for equilibrium"}
    static = {name: _only(whole, of_nodes == n, of_beams == n) for n, name in enumerate(titles)}
    if not _size(static[_REST]):
        del static[_REST]
    return Generated(static=static, titles={name: titles[name] for name in static})


def parted(generated: Generated) -> list[Action]:
    """The actions that those cases hold, each at its upper value."""
    known = {SELF_WEIGHT, SUPERIMPOSED, *generated.static}
    return [a for a in generated.actions if a.kind in WEIGHTS and known.issuperset(cases_in(a.loads))]


def span_cases(scene: Scene, generated: Generated) -> list[str]:
    parts = _parts(scene)
    return [name for name in (*parts, _REST) if parts and name in generated.static]


def _parts(scene: Scene) -> dict[str, str]:
    """Names and titles, deck by deck."""
    parts = {}
    for index, deck in enumerate(scene.decks, 1):
        ends = np.r_[0, _breaks(deck), deck.length]
        for number in range(1, len(ends)):
            name = f"weight_of_part_{number}" + f"_deck_{index}" * (len(scene.decks) > 1)
            length = f"from {ends[number - 1]:.1f} to {ends[number]:.1f} m"
            parts[name] = f"Permanent weight of {deck.name} {length}, for equilibrium"
    return parts if len(parts) > len(scene.decks) else {}


def _breaks(deck: Deck) -> Floats:
    """The stations at which the deck is parted."""
    lengths = np.diff(np.r_[0, deck.support_lines, deck.length])
    kept = np.full(len(deck.support_lines), not deck.cross_spans)
    if len(kept):
        kept[0] &= lengths[0] > _OVERHANG * lengths[1]
        kept[-1] &= lengths[-1] > _OVERHANG * lengths[-2]
    return deck.support_lines[kept]


def _owners(scene: Scene) -> tuple[Ints, Ints]:
    """The part that each node and each beam is in; the rest has the number after the last part's."""
    model = scene.model
    points = np.r_[model.nodes, model.nodes[model.beams.nodes].mean(axis=1)]
    owners, nearest, first = np.full(len(points), -1), np.full(len(points), np.inf), 0
    for deck in scene.decks:
        nodes = np.concatenate([np.zeros(0, int), *(model.members[each].nodes for each in deck.members)])
        beams = np.flatnonzero(np.isin(model.beams.member, deck.members))
        own = np.unique(np.r_[nodes, len(model.nodes) + beams])
        # A member of two decks goes with the nearer.
        away = shapely.distance(shapely.LineString(deck.line.points[:, :2]), shapely.points(points[own, :2]))
        own, away = own[away < nearest[own]], away[away < nearest[own]]
        owners[own] = first + np.searchsorted(
            _breaks(deck), stations_and_offsets(deck, points[own])[0].round(6)
        )
        nearest[own] = away
        first += len(_breaks(deck)) + 1
    owners[owners < 0] = first
    return owners[: len(model.nodes)], owners[len(model.nodes) :]


def _weight_of(model: AnalyticalModel, masses: Masses) -> Loading:
    forces = np.outer(masses.mass, -GRAVITY * UP)
    loads = np.hstack([forces, np.cross(masses.offsets, forces)])
    return Loading(sum_at(masses.nodes, loads, len(model.nodes)), np.zeros((len(model.beams.mass), 3)))


def _self_weight(model: AnalyticalModel) -> Loading:
    """A shell's corners share it equally, which is close enough for the tenth of it that is used."""
    corners = np.bincount(model.shells.nodes.ravel(), model.shells.mass.repeat(4) / 4, len(model.nodes))
    down = -GRAVITY * np.r_[UP, 0, 0, 0]
    spread = Loading(np.outer(corners, down), np.outer(model.beams.mass, down[:3]))
    return spread + _weight_of(model, model.masses)


def _size(loading: Loading) -> float:
    """Its downward force."""
    lots = loading.on_nodes, loading.on_beams, loading.in_beams.forces, loading.at_nodes
    return -sum(float(lot[:, 2].sum()) for lot in lots if isinstance(lot, np.ndarray))


def _heaviest(loads: Loads, cases: dict[str, Loading], none: Loading) -> Loading:
    if isinstance(loads, str):
        return cases[loads]
    if isinstance(loads, Scaled):
        return _heaviest(loads.part, cases, none) * loads.factor
    parts = [_heaviest(part, cases, none) for part in loads.parts]
    return sum(parts, none) if isinstance(loads, AllOf) else max(parts, key=_size)


def _only(loading: Loading, nodes: Flags, beams: Flags) -> Loading:
    spans, within = loading.in_beams, beams[loading.in_beams.beams]
    return Loading(
        loading.on_nodes * nodes[:, None],
        loading.on_beams * beams[:, None],
        loading.at_nodes * nodes[:, None] if isinstance(loading.at_nodes, np.ndarray) else 0.0,
        SpanLoads(spans.beams[within], spans.at[within], spans.forces[within]),
    )
