"""The permanent load cases."""

import numpy as np

from ifcbridge.analysis.statics import Loading, analyse
from ifcbridge.analysis.structure import Structure
from ifcbridge.fem.assembly import sum_at
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.model.analytical import Masses
from ifcbridge.model.effects import Case
from ifcbridge.units import GRAVITY


def self_weight(structure: Structure) -> Case:
    """The weight of everything that is modelled."""
    model, count = structure.model, len(structure.model.nodes)
    on_nodes = _weight_on_nodes(model.masses, count) + _weight_on_nodes(structure.shell_masses(), count)
    return analyse(structure, "self_weight", Loading(on_nodes, _weight(model.beams.mass)))


def superimposed_weight(structure: Structure) -> Case:
    """The weight that is permanent but not modelled; all zeros if there is none."""
    model = structure.model
    on_nodes = _weight_on_nodes(model.superimposed, len(model.nodes))
    return analyse(structure, "superimposed", Loading(on_nodes, np.zeros((len(model.beams.mass), 3))))


def _weight(mass: Floats) -> Floats:
    return -GRAVITY * np.outer(mass, UP)


def _weight_on_nodes(masses: Masses, count: int) -> Floats:
    force = _weight(masses.mass)
    return sum_at(masses.nodes, np.hstack([force, np.cross(masses.offsets, force)]), count)
