"""Decks of I beams under a slab, and strands laid by hand."""

from dataclasses import replace

import numpy as np
from manifold3d import CrossSection

from ifcbridge.geometry.bends import Bent
from ifcbridge.model.bridge import StatedMaterial
from ifcbridge.model.reinforcement import Copies, StrandSet
from ifcbridge.project.settings import Project
from tests.support.solids import bearing, box, part

HP45 = StatedMaterial("HP-45", density=2500.0, modulus=36e9, poisson=0.2, strength=45e6)
LENGTH, SPACING, DEPTH, SLAB = 20.0, 2.4, 1.523, 0.25
# Half-widths and heights of the pergola's beam (Ferrero Montes, UPV 2022).
HALF = [(0.395, 0), (0.395, 0.216), (0.072, 0.371), (0.072, 1.376), (0.6, 1.429), (0.6, DEPTH)]
OUTLINE = [*HALF, *((-y, z) for y, z in HALF[::-1])]


def i_beam(y):
    body = CrossSection([np.array(OUTLINE, float)]).extrude(LENGTH)
    return body.transform(np.array([[0, 0, 1, 0], [1, 0, 0, y], [0, 1, 0, 0]], float))


def deck():
    """Elements 0 to 2 are the beams, named Beam, and 3 is the slab."""
    lines = (-SPACING, 0, SPACING)
    beams = [part(i_beam(y), material=HP45, name="Beam") for y in lines]
    slab = part(box(0, LENGTH, -1.5 * SPACING, 1.5 * SPACING, DEPTH, DEPTH + SLAB), name="Slab")
    return [*beams, slab, *(bearing(x, y, 0) for x in (0.3, LENGTH - 0.3) for y in lines)]


def with_project(design, **settings):
    """The same forces under other settings, with nothing assumed yet."""
    basis = replace(design.basis, project=Project.model_validate(settings), notices=[], _assumed={})
    return replace(design, basis=basis)


def strands(corners, across, host="1", **values):
    """As a model gives them, in the middle beam."""
    values = {"diameter": 0.0157, "area": 150e-6, "source": "tendon"} | values
    copies = Copies.shifted(np.array([(0, y, 0) for y in across], float))
    return StrandSet(host, line=Bent.through(np.array(corners, float)), copies=copies, **values)


def row(height, count, **values):
    across = 0.05 * (np.arange(count) - (count - 1) / 2)
    return strands([(0, 0, height), (LENGTH, 0, height)], across, **values)
