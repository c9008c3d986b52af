"""The bars that a model comes with: which concrete they are in, and whether they are its reinforcement."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ifcbridge.geometry.bend_fitting import spaced
from ifcbridge.geometry.boolean import body_of
from ifcbridge.model.bridge import Element
from ifcbridge.model.records import Assumption, Notice
from ifcbridge.model.reinforcement import BarSet, BarSteel, Copies, Reinforcement, StrandSet
from ifcbridge.model.study import Study
from ifcbridge.project.settings import Project
from ifcbridge.units import MPA

Steel = TypeVar("Steel", BarSet, StrandSet)

PROBES = 7  # points along each bar
SAG = 0.005  # m: of the chords on which they lie
LEAST_RATIO = 0.001  # of steel by volume; no member's least reinforcement comes to less
LEAST_REACH = 0.5  # of an element's length

_OUTSIDE = (
    "{count} of the model's bars and strands lie in no concrete element. They are scheduled, but are no "
    "element's reinforcement."
)
_MISCLASSED = (
    "Some elements ({count}) seem to be reinforcement, but are of another class. They are NOT in the "
    "schedule or the checks. Export them as IfcReinforcingBar, IfcReinforcingMesh or IfcTendon."
)
_STRAYS = (
    "The model's bars in these elements are under 0.1 % of their volume and run along less than half of "
    "their length. They are taken for dowels or anchors, not for their reinforcement, which the run designs."
)


def with_own_bars(study: Study, project: Project) -> Study:
    """With the bridge's bars and strands, each in the concrete that holds most of it."""
    given, study = study.bridge.reinforcement, study.remarking(notices=_misclassed(study))
    if not given.sets:
        return study
    concrete = [
        element for element in study.bridge.elements if element.solids and _is_concrete(study, element)
    ]
    bars, assumptions = _graded(_hosted(given.bars, concrete), project)
    found = Reinforcement(bars, _hosted(given.strands, concrete))
    outside, notices = [each for each in found.sets if not each.host], []
    if outside and concrete:
        text = _OUTSIDE.format(count=sum(len(each.copies) for each in outside))
        notices.append(Notice(text, tuple(dict.fromkeys(each.source for each in outside))))
    return replace(study, reinforcement=found).remarking(assumptions, notices)


def without_strays(study: Study, project: Project) -> Study:
    """A few dowels would keep their host from being reinforced, so they are given none."""
    if not project.reinforcement.design:
        return study
    held: dict[str, list[BarSet]] = defaultdict(list)
    for each in study.reinforcement.bars:
        held[each.host].append(each)
    bare = [e.guid for e in study.bridge.elements if e.guid in held and _are_strays(held[e.guid], e)]
    if not bare:
        return study
    bars = tuple(replace(each, host="") if each.host in bare else each for each in study.reinforcement.bars)
    study = replace(study, reinforcement=replace(study.reinforcement, bars=bars))
    return study.remarking([Assumption(_STRAYS, "reinforcement.design", tuple(bare))])


def _misclassed(study: Study) -> list[Notice]:
    guids = tuple(
        element.guid
        for element in study.bridge.elements
        if study.identities[element.guid].kind == "reinforcement"
        and element.solids
        and not element.ifc_class.startswith(("IfcReinforcing", "IfcTendon"))
    )
    return [Notice(_MISCLASSED.format(count=len(guids)), guids)] if guids else []


def _is_concrete(study: Study, element: Element) -> bool:
    identity = study.identities[element.guid]
    return any(each.family == "concrete" for each in (identity.material, *identity.solid_materials))


def _graded(bars: tuple[BarSet, ...], project: Project) -> tuple[tuple[BarSet, ...], list[Assumption]]:
    unknown = tuple(dict.fromkeys(each.source for each in bars if not each.steel.strength))
    if not unknown:
        return bars, []
    settings = project.reinforcement

    def graded(each: BarSet) -> BarSet:
        steel = BarSteel(each.steel.name or settings.grade, settings.strength_MPa * MPA)
        return each if each.steel.strength else replace(each, steel=steel)

    text = f"The model gives some bars no strength. They are taken to yield at {settings.strength_MPa:g} MPa."
    is_given = "strength_MPa" in settings.model_fields_set
    return tuple(map(graded, bars)), [Assumption(text, "reinforcement.strength_MPa", unknown)] * (
        not is_given
    )


def _hosted(sets: Sequence[Steel], concrete: Sequence[Element]) -> tuple[Steel, ...]:
    guids = {element.guid for element in concrete}
    loose = [each for each in sets if each.host not in guids]
    hosts = iter(_hosts(loose, concrete))
    return tuple(
        part for each in sets for part in ([each] if each.host in guids else _split(each, next(hosts)))
    )


def _split(steel: Steel, hosts: Sequence[str]) -> Iterator[Steel]:
    for host in dict.fromkeys(hosts):
        rows = np.array(hosts) == host
        yield replace(steel, host=host, copies=Copies(steel.copies.origins[rows], steel.copies.axes[rows]))


def _hosts(sets: Sequence[Steel], concrete: Sequence[Element]) -> list[list[str]]:
    """Of each copy. Where elements overlap and hold a bar alike, it is the smaller one's."""
    if not sets:
        return []
    probes = np.concatenate([each.copies.of(spaced(each.line.polyline(SAG), PROBES)) for each in sets])
    low, high = probes.min(axis=1), probes.max(axis=1)
    most, hosts = np.zeros(len(probes), int), np.full(len(probes), "", object)
    for element in sorted(concrete, key=lambda each: sum(solid.volume for solid in each.solids)):
        is_inside = np.zeros(probes.shape[:2], bool)
        for solid in element.solids:
            rows = np.flatnonzero(((low <= solid.bounds[1]) & (high >= solid.bounds[0])).all(axis=1))
            if len(rows):
                windings = body_of(solid).winding_number(probes[rows].reshape(-1, 3))
                is_inside[rows] |= np.array(windings, bool).reshape(-1, PROBES)
        counts = is_inside.sum(axis=1)
        hosts[counts > most], most = element.guid, np.maximum(most, counts)
    return [own.tolist() for own in np.split(hosts, np.cumsum([len(each.copies) for each in sets])[:-1])]


def _are_strays(sets: Sequence[BarSet], host: Element) -> bool:
    steel = sum(each.area * each.line.length * len(each.copies) for each in sets)
    if steel >= LEAST_RATIO * sum(solid.volume for solid in host.solids):
        return False
    largest = max(host.solids, key=lambda solid: solid.volume)
    way = np.linalg.eigh(largest.spread)[1][:, -1]
    first, last = np.sort(largest.vertices @ way)[[0, -1]]
    reaches = (np.sort(each.copies.of(each.line.corners) @ way, axis=1)[:, [0, -1]] for each in sets)
    spans = np.concatenate(list(reaches)).clip(first, last)
    starts, ends = spans[np.argsort(spans[:, 0])].T
    passed = np.maximum.accumulate(np.r_[first, ends[:-1]])
    return bool((ends - np.maximum(starts, passed)).clip(0).sum() < LEAST_REACH * (last - first))
