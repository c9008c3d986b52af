"""Supports directly under a deck. Held lengthwise at both ends, it acts as an arch and bends too little."""

from itertools import pairwise

import numpy as np

from ifcbridge.geometry.arrays import UP, Floats, axes_from
from ifcbridge.idealise.frame.bearings import ALIGNED, bearing_lines
from ifcbridge.idealise.frame.girders import STEEPEST, headings_at
from ifcbridge.idealise.frame.wires import Ground, Network, Sheet, Wire, holding
from ifcbridge.idealise.groups import groups_of


def free_deck_ends(net: Network, along: Floats, undersides: list[int]) -> None:
    """Supports that say nothing slide, except at one line. Those under bearings leave it to the bearings."""
    users = net.users()
    arms = [*net.rigid, *(pair for link in net.links for pair in pairwise(link.nodes))]
    for body in groups_of(sorted({node for pair in arms for node in pair}), arms):
        parts = [part for node in body for part in users[node]]
        users.update((node, parts) for node in body)
    ends = [
        ground
        for ground in net.grounds
        if ground.element
        and ground.nodes[0] not in undersides
        and _is_fixed(ground, along)
        and any(_is_deck(part, along) for part in users[ground.nodes[0]])
    ]
    if not ends:
        return
    points = np.array([net.at(ground.nodes).mean(axis=0) for ground in ends])
    headings = headings_at(net, points, along)
    lines = bearing_lines(points, headings, along)
    stated = [line for line in lines if not all(ends[index].is_guessed for index in line)]
    sliding = [i for line in lines if line not in (stated or lines[:1]) for i in line]
    # A support drawn along the deck, as under a slab's side, stays as it is.
    sliding = [i for i in sliding if np.ptp(net.at(ends[i].nodes) @ along) < np.ptp(points @ along) / 2]
    for index in sliding:
        ends[index].stiffness, ends[index].axes = holding(["y", "z"]), axes_from(headings[index], UP)
    text = "The deck is fixed along its length at one line of supports, and slides on these."
    net.assume([ends[index].element for index in sliding], text, "members.holds")
    if len(stated) > 1:
        text = (
            "The deck is held lengthwise at more than one line of supports. Unless they are level with its "
            "centroid, it acts as an arch, with a thrust and smaller moments. If it slides, correct `holds`."
        )
        net.notice([ends[index].element for line in stated for index in line], text)


def _is_fixed(ground: Ground, along: Floats) -> bool:
    """Lengthwise, and not built in."""
    is_held = np.isinf(ground.stiffness)
    return bool((np.abs(ground.axes @ along) > ALIGNED)[is_held[:3]].any() and not is_held.all())


def _is_deck(part: Wire | Sheet, along: Floats) -> bool:
    if isinstance(part, Sheet):
        return bool(np.linalg.norm(part.normal[:2]) < STEEPEST)
    # A tie across the feet of an arch does not take its thrust.
    is_lengthwise = np.abs(part.legs @ along).max() > ALIGNED
    return part.carries and bool(is_lengthwise and np.abs(part.legs[:, 2]).max() < STEEPEST)
