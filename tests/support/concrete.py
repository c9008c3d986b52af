"""Concrete members from solids, bars laid by hand, and short ways to read their verdicts."""

import numpy as np

from ifcbridge.design.concrete.checks import concrete_findings
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.verdicts import governing, verdicts_of
from ifcbridge.detailing.reinforce import reinforce
from ifcbridge.geometry.bends import Bent
from ifcbridge.model.reinforcement import BarSet, BarSteel, Copies, Reinforcement
from tests.support.checking import basis_of

B500 = BarSteel("B500B", 500e6)


def design_of(elements, **settings):
    return basis_of(elements, of_concrete=True, **settings)


def bars(host, diameter_mm, corners, shifts=((0, 0, 0),), *, is_link=False, radius=0.0):
    line = Bent.through(np.array(corners, float), radius)
    copies = Copies.shifted(np.array(shifts, float))
    return BarSet(str(host), "Links" if is_link else "Bars", diameter_mm / 1e3, B500, line, copies, is_link)


def verdicts(design, reinforcement=None, family=None):
    """Of the steel given, or of the run's own; of one family of checks, or of all."""
    steel = reinforcement or reinforce(design, Reinforcement())
    found = family(design, steel, Placed(design, steel.bars)) if family else concrete_findings(design, steel)
    return verdicts_of(design.basis, governing(design.basis, found), {})


def by_title(design, reinforcement=None, family=None, element=0):
    return {
        each.title: each for each in verdicts(design, reinforcement, family) if each.element == str(element)
    }
