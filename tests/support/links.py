"""One concrete rib with forces and steel that a test chooses."""

from dataclasses import replace
from functools import cache

import numpy as np

from ifcbridge.geometry.mesh import Mesh
from ifcbridge.model.reinforcement import Reinforcement
from ifcbridge.project.settings import Project
from ifcbridge.sections.properties import section_of
from tests.support.concrete import bars, design_of
from tests.support.solids import bearing, box, part, turned

NAMES = "N", "Vy", "Vz", "T", "My", "Mz"


@cache
def deck(degrees=0.0):
    """C35/45 ribs of 500 x 1200 mm from x = 0 to 20 m, with their soffits at z = 0, under a 250 mm slab."""
    ribs = [part(box(0, 20, y - 0.25, y + 0.25, 0, 1.2)) for y in (-1.5, 1.5)]
    pads = [bearing(x, y, 0.0) for x in (0.3, 19.7) for y in (-1.5, 1.5)]
    elements = turned([*ribs, part(box(0, 20, -2.5, 2.5, 1.2, 1.45)), *pads], degrees)
    return design_of(
        elements, concrete={"cover_mm": 40}, traffic={"kind": "foot"}, model={"element_size_m": 1.0}
    )


def with_settings(design, **settings):
    basis = replace(design.basis, project=Project.model_validate(settings), notices=[], _assumed={})
    return replace(design, basis=basis)


def rib(design=None, *, with_slab=False, kind="beam", outline=None, **forces):
    """A design whose only bar is the first rib, with these forces all along it in kN and kNm."""
    design = design or deck()
    bar = next(each for each in design.bars if each.elements == ("0",))
    values = np.zeros((len(bar.points), 1, 6))
    for name, size in forces.items():
        values[..., NAMES.index(name)] = 1e3 * np.reshape(size, (-1, 1))
    own = bar.forces["uls"]
    uls = replace(own, values=values, restraint=0 * values, combinations=own.combinations[:, :1])
    changes = {"forces": {"uls": uls}, "kind": kind} | ({} if with_slab else {"slab": None})
    if outline is not None:
        model = design.basis.model
        changes["solid"] = Mesh(
            bar.solid.centroid + (bar.solid.vertices - bar.solid.centroid) * [1, 4, 1], bar.solid.triangles
        )
        changes["sections"] = np.full(len(bar.points), len(model.sections))
        model = replace(model, sections=(*model.sections, section_of(outline)))
        design = replace(design, basis=replace(design.basis, model=model))
    changed = replace(bar, **changes)
    others = [replace(each, kind="cap") if each.kind == "beam" else each for each in design.members]
    members = tuple(changed if old is bar else new for old, new in zip(design.members, others, strict=True))
    return replace(design, members=members, held={"supports": {"uls": None}}), changed


def _placed(bar, diameter, corners, shifts, **keys):
    """From the rib's start, its centre line and its soffit."""
    axes = bar.axes[0]
    low = (bar.solid.vertices @ axes.T).min(axis=0)
    origin = (low + [0, 0.25, 0]) @ axes
    return bars("0", diameter, np.array(corners) @ axes + origin, np.array(shifts) @ axes, **keys)


def links(
    bar, diameter=12, spacing=0.2, *, top=1.15, half=0.2, closed=True, between=(0.1, 19.95), radius=0.03
):
    corners = [(-half, top), (-half, 0.05), (half, 0.05), (half, top)]
    corners += [(-half, top), (-half, top - 0.4)] if closed else []
    shifts = [(x, 0, 0) for x in np.arange(*between, spacing)]
    return _placed(bar, diameter, [(0, *each) for each in corners], shifts, is_link=True, radius=radius)


def layer(bar, diameter=25, count=4, level=0.1, half=0.18):
    shifts = [(0, y, level) for y in np.linspace(-half, half, count)]
    return _placed(bar, diameter, [(0.05, 0, 0), (19.95, 0, 0)], shifts)


def steel(*sets):
    return Reinforcement(tuple(sets))
