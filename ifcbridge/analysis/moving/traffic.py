"""The envelope of each moving load, and the way back from any extreme to the load's place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ifcbridge.actions.traffic.strips import stations_and_offsets
from ifcbridge.analysis.effect_map import EffectMap, Effects, UnitLoads
from ifcbridge.analysis.influence import Block, for_each_block
from ifcbridge.analysis.moving.lanes import LaneLayout, LanePlacer
from ifcbridge.analysis.moving.passage import ABSENT, Passage, sign_of
from ifcbridge.analysis.moving.placers import CrowdPlacer, Placement, Placer, RunPlacer, strip_areas
from ifcbridge.analysis.moving.struts import Struts
from ifcbridge.analysis.moving.surfaces import Surface
from ifcbridge.analysis.moving.tracks import Track, downward_track, sideways_tracks
from ifcbridge.analysis.section_cut import STATIONS
from ifcbridge.errors import AnalysisError
from ifcbridge.geometry.arrays import Floats, Ints
from ifcbridge.model.analytical import girder_beams
from ifcbridge.model.deck import Deck
from ifcbridge.model.envelopes import GREATEST, LEAST, Footprint, Group, Pick, Stand
from ifcbridge.model.loading import Loading
from ifcbridge.model.moving import Crowd, Lanes, MovingLoad, Run


@dataclass(frozen=True, eq=False)
class Course:
    """A moving load laid out on its deck. It serves any analysis of the same model."""

    load: MovingLoad
    surface: Surface
    placer: Placer

    @property
    def is_downward(self) -> bool:
        return not isinstance(self.load, Run) or self.load.direction == "down"

    def stands(self, record: Ints) -> tuple[Stand, ...]:
        return tuple(self._stand(lane, position) for lane, position in self.placer.vehicles(record))

    def _stand(self, lane: int, position: int) -> Stand:
        stations, offsets, axles = self._positions
        return Stand(lane, float(stations[position]), float(offsets[position]), axles[position])

    @cached_property
    def _positions(self) -> tuple[Floats, Floats, Floats]:
        assert self.placer.passage is not None
        points = self.placer.passage.points
        return *stations_and_offsets(self.surface.deck, points[:, 0]), points[:, 1:]


def lay_out(decks: Sequence[Deck], loads: Mapping[str, MovingLoad]) -> dict[str, Course]:
    crowds = {
        name: load.pressure * strip_areas(decks[load.deck], load.strips)
        for name, load in loads.items()
        if isinstance(load, Crowd)
    }
    runs = {
        name: [downward_track(decks[load.deck], way, load.vehicle) for way in load.ways]
        for name, load in loads.items()
        if isinstance(load, Run) and load.direction == "down"
    }
    points = [
        _reached({name: load for name, load in loads.items() if load.deck == index}, crowds, runs)
        for index in range(len(decks))
    ]
    downward = [Surface.downward(deck, own) for deck, own in zip(decks, points, strict=True)]
    layouts: dict[object, LaneLayout] = {}
    sideways: dict[object, tuple[Surface, list[Track]]] = {}
    courses = {}
    for name, load in loads.items():
        deck, surface = decks[load.deck], downward[load.deck]
        placer: Placer
        if isinstance(load, Crowd):
            placer = CrowdPlacer(crowds[name][points[load.deck]])
        elif isinstance(load, Lanes):
            key = load.deck, load.carriageway, load.width, load.vehicle
            layouts[key] = layouts.get(key) or LaneLayout(deck, load)
            placer = LanePlacer(layouts[key], load)
        else:
            if load.direction == "down":
                tracks = [replace(track, axle=track.axle[:, points[load.deck]]) for track in runs[name]]
            else:
                # Forces that act on the same lines, such as braking and traction, share their solves.
                ways = tuple(way.tobytes() for way in load.ways)
                lines = load.deck, ways, load.vehicle.wheels, load.direction, load.height
                surface, tracks = sideways[lines] = sideways.get(lines) or sideways_tracks(deck, load)
            if not (tracks := [track for track in tracks if len(track.stations)]):
                raise AnalysisError(
                    f'The moving load "{name}" never reaches {deck.name}. Check its offsets or its track '
                    "in the project file."
                )
            placer = RunPlacer(
                Passage(tracks, load.vehicle), reversible=load.direction in ("along", "across")
            )
        courses[name] = Course(load, surface, placer)
    return courses


def _reached(
    loads: Mapping[str, MovingLoad], crowds: Mapping[str, Floats], runs: Mapping[str, list[Track]]
) -> Ints | slice:
    """The load points of a deck that its loads can bear on. Each costs a solve, and trains touch few."""
    used = [np.flatnonzero(crowds[name]) for name in loads if name in crowds]
    used += [track.axle.indices for name in loads for track in runs.get(name, ())]
    if any(isinstance(load, Lanes) for load in loads.values()) or not sum(map(len, used)):
        return slice(None)
    return np.unique(np.concatenate(used))


class Traffic:
    """Moving loads on one structure."""

    def __init__(self, effect_map: EffectMap, courses: Mapping[str, Course]) -> None:
        self._map, self.courses = effect_map, courses
        self._model = effect_map.structure.model
        shapes = {
            group: effects.shape for group, effects in effect_map.split(np.zeros(effect_map.size)).items()
        }
        self.extremes: dict[str, Effects] = {
            name: {group: np.zeros((n, 2, k, k), np.float32) for group, (n, k) in shapes.items()}
            for name in courses
        }
        self._records: dict[str, dict[Group, Ints]] = {
            name: {
                group: np.full((n, 2, k, course.placer.slots), ABSENT, np.int32)
                for group, (n, k) in shapes.items()
            }
            for name, course in courses.items()
        }
        self._loads: dict[Surface, UnitLoads] = {}
        self._whole: dict[Deck, Surface] = {}  # where the loads reach only some load points
        places: dict[Group, Ints] = {group: np.arange(count) for group, (count, _) in shapes.items()}
        struts = None
        if courses and len(places["bars"]):
            struts = Struts(effect_map.structure, {course.surface.deck for course in courses.values()})
            places["bars"] = struts.placed
        for surface in dict.fromkeys(course.surface for course in courses.values()):
            self._loads[surface] = surface.unit_loads(effect_map)
            names = [name for name, course in courses.items() if course.surface is surface]
            felt = self._felt(self._loads[surface], places)
            for_each_block(effect_map, self._loads[surface], felt, partial(self._place, names))
        self._sources = {name: struts.fill(self.extremes[name]["bars"]) for name in courses} if struts else {}
        for name in courses:
            for group, extremes in self.extremes[name].items():
                extremes *= self._dynamic(name, group, np.arange(len(extremes)))[:, None, None, None]

    def stands(self, name: str, pick: Pick) -> tuple[Stand, ...]:
        return self.courses[name].stands(self._record(name, pick))

    def loading(self, name: str, pick: Pick) -> Loading:
        """The load as it stands for one extreme, with its dynamic factor."""
        placement = self._placed(name, pick, self._influence(name, [pick])[0])
        dynamic = self._dynamic(name, pick.group, np.array([pick.place]))[0]
        return self.courses[name].surface.loading(self._model, dynamic * placement.total)

    def footprints(self, name: str, picks: Sequence[Pick]) -> list[Footprint]:
        """Of a downward load, over all of its deck's load points."""
        surface, found = self.courses[name].surface, []
        points = surface.forces.nonzero()[0] // 3
        if len(points) < len(surface.deck.load_points.points):
            self._whole.setdefault(surface.deck, Surface.downward(surface.deck))
        influences = self._influence(name, picks, self._whole.get(surface.deck))
        for pick, influence in zip(picks, influences, strict=True):
            placed, spread = self._placed(name, pick, influence[points]), np.zeros(len(influence))
            spread[points] = placed.spread
            deck = self.courses[name].load.deck
            found.append(Footprint(name, deck, influence, spread, placed.wheels, placed.lanes))
        return found

    def _place(self, names: Sequence[str], block: Block) -> None:
        for name in names:
            for side in (LEAST, GREATEST):
                effects, record = self.courses[name].placer.worst(block, side)
                self.extremes[name][block.group][block.places, side] = effects
                self._records[name][block.group][block.places, side] = record.reshape(
                    *block.shape, record.shape[1]
                )

    def _source(self, name: str, pick: Pick) -> Pick:
        """The extreme that the load was placed for."""
        if pick.group != "bars":
            return pick
        sources = self._sources[name]
        return Pick(
            "bars", *map(int, np.unravel_index(sources[pick.place, pick.side, pick.component], sources.shape))
        )

    def _record(self, name: str, pick: Pick) -> Ints:
        pick = self._source(name, pick)
        return np.asarray(self._records[name][pick.group][pick.place, pick.side, pick.component])

    def _influence(self, name: str, picks: Sequence[Pick], surface: Surface | None = None) -> Floats:
        rows = np.array([self._map.row_of(self._source(name, pick)) for pick in picks], int)
        if (surface := surface or self.courses[name].surface) not in self._loads:
            self._loads[surface] = surface.unit_loads(self._map)
        return self._map.influences(rows, self._loads[surface])

    def _felt(self, loads: UnitLoads, places: Mapping[Group, Ints]) -> dict[Group, Ints]:
        """Without the places that no load reaches, such as those of a wall that stands apart."""
        sizes = np.random.default_rng(0).uniform(1, 2, (loads.count, 1))
        nodal = loads.nodal @ sizes
        effects = self._map.from_movements(slice(None))(self._map.movements(nodal), nodal)
        by_group = self._map.split(np.abs(effects) + np.abs(loads.direct @ sizes))
        return {group: own[by_group[group][own].any(axis=(1, 2))] for group, own in places.items()}

    def _placed(self, name: str, pick: Pick, influence: Floats) -> Placement:
        return self.courses[name].placer.placement(
            self._record(name, pick), sign_of(self._source(name, pick).side) * influence
        )

    def _dynamic(self, name: str, group: Group, places: Ints) -> Floats:
        load, model = self.courses[name].load, self._model
        if not isinstance(load, Run):
            return np.ones(len(places))
        if group not in ("bars", "girders", "shells"):
            return np.full(len(places), load.dynamic)
        by_member = np.full(len(model.members), load.dynamic)
        by_member[list(load.dynamic_by_member)] = list(load.dynamic_by_member.values())
        if group == "shells":
            return by_member[model.shells.member[places]]
        members = model.beams.member[girder_beams(model)] if group == "girders" else model.beams.member
        return by_member[members[places // len(STATIONS)]]
