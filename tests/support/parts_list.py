"""Bridges and studies made of a few boxes, for the tests of identities, quantities and their writers."""

from pathlib import Path

import numpy as np
from manifold3d import Manifold

from ifcbridge.cost.measure import measure
from ifcbridge.geometry.boolean import mesh_of
from ifcbridge.model.bridge import Bridge, Element, StatedMaterial
from ifcbridge.model.study import Disposition, Study
from ifcbridge.project.identify import identify
from ifcbridge.project.load import load_project

USES = {
    "structure": "structure",
    "foundation": "structure",
    "bearing": "support",
    "load": "load",
    "ignored": "unused",
}


def block(size=(10, 0.5, 1), at=(0, 0, 0)):
    return mesh_of(Manifold.cube(size).translate(at))


def part(ifc_class="IfcBeam", name="", material=None, *, guid="a", size=(10, 0.5, 1), solids=None, **more):
    material = StatedMaterial(material) if isinstance(material, str) else material
    solids = (block(size),) if solids is None else tuple(solids)
    return Element(guid, ifc_class, name, solids, material=material, **more)


def bridge_of(*elements, origin=(0, 0, 0)):
    return Bridge(Path("bridge.ifc"), "Bridge", "IFC4", np.array(origin, float), 1.0, elements)


def project_of(folder, text):
    path = folder / "bridge.toml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_project(path)


def takeoff_study(bridge, project=None):
    identities, assumptions, notices = identify(bridge, project or load_project(None))
    dispositions = {
        guid: Disposition(USES[i.role], i.reason if i.role in ("load", "ignored") else "")
        for guid, i in identities.items()
    }
    return Study(bridge, identities, measure(bridge, identities, {}), dispositions, assumptions, notices)
