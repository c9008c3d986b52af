"""Measures the model's own bars and strands on their centre lines."""

from collections import defaultdict
from math import pi

from ifcbridge.model.bridge import Bridge
from ifcbridge.model.reinforcement import STEEL_DENSITY, BarSet, StrandSet
from ifcbridge.model.study import Quantities


def quantities_of_bars(bridge: Bridge) -> dict[str, Quantities]:
    """By GlobalId. An element's length is that of all its bars."""
    sets: dict[str, list[BarSet | StrandSet]] = defaultdict(list)
    for each in bridge.reinforcement.sets:
        sets[each.source].append(each)
    return {guid: _quantities(own) for guid, own in sets.items()}


def _quantities(sets: list[BarSet | StrandSet]) -> Quantities:
    lengths = [(each.line.length * len(each.copies), each) for each in sets]
    length = sum(run for run, _ in lengths)
    volume = sum(run * each.area for run, each in lengths)
    surface = sum(run * pi * each.diameter for run, each in lengths)
    return Quantities(
        volume, volume, volume * STEEL_DENSITY, length, None, None, surface, None, volume / length
    )
