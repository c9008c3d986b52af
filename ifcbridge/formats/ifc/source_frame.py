"""The lines and faces that a new file's solids were made from, kept in it for a later run.

Solids cannot say what is joined, released, held or loaded, so by themselves they give another structure.
"""

import math
import zlib
from dataclasses import replace

import ifcopenshell
import numpy as np

from ifcbridge.formats.frame_text import from_text, to_text
from ifcbridge.formats.ifc.entities import instances_in, optional, text
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.bridge import Bridge, Element, Identity
from ifcbridge.model.frame import Frame
from ifcbridge.model.records import Notice
from ifcbridge.model.study import Study

FRAME_SET, FRAME_PROPERTY = "IfcBridge_Frame", "Data"
EDITION = 1  # of the record; it goes up when an older one can no longer be read
SAME_VOLUME, SAME_PLACE = 0.005, 0.005  # relative, and m: what saving in another program may change


def frame_record(study: Study, frame: Frame) -> str:
    """Its checksum, and then the frame with what was said of its elements and where their solids are."""
    bridge = study.bridge
    bodies = {element.guid: _body(element, bridge.origin) for element in bridge.elements}
    lacking = tuple(element.guid for element in bridge.elements if _lacks_body(study, element))
    record = to_text(
        (bridge.source.name, bridge.origin, _as_run(study, frame), bridge.notices, bodies, lacking)
    )
    return f"{_checksum(record)} {record}"


def record_in(file: ifcopenshell.file) -> str | None:
    """None unless ifcbridge made the file, and the record is whole."""
    for found in file.by_type("IfcPropertySet"):
        for entry in instances_in(found.HasProperties) if found.Name == FRAME_SET else ():
            checksum, _, record = text(optional(optional(entry, "NominalValue"), "wrappedValue")).partition(
                " "
            )
            if checksum == _checksum(record):
                return record
    return None


def with_frame(solids: Bridge, record: str, *, wanted: bool) -> Bridge:
    """The bridge as its source gave it, unless that is not wanted or its solids have been changed."""
    name, origin, frame, notices, bodies, lacking = from_text(record)
    now = {element.guid: _body(element, solids.origin) for element in solids.elements}
    changed = [guid for guid in now | bodies if not _is_same(now.get(guid), bodies.get(guid))]
    if wanted and not changed:
        said = Notice(
            f"ifcbridge made this file from {name}, whose lines, faces and rules it keeps. Those were used. "
            "Sections and materials that were assumed then now pass as given. It keeps no project file's "
            "`supports`, `bearings`, `loads` or `model` settings: give that file again if it had any."
        )
        elements = tuple(replace(e, solids=(), surfaces=(), problem="") for e in solids.elements)
        return replace(solids, origin=origin, elements=elements, frame=frame, notices=(said, *notices))
    # Links and supports never had a body, so none is missing.
    bodiless = {guid for guid, body in bodies.items() if not body[0]} - set(lacking)
    kept = tuple(element for element in solids.elements if element.solids or element.guid not in bodiless)
    why = Notice(
        f"{len(changed)} of its elements have been changed, added or removed since this file was made, so "
        f"the lines and faces of {name} no longer describe it.",
        tuple(element.guid for element in kept if element.guid in changed),
    )
    return replace(solids, elements=kept, notices=(*[why] * wanted, *solids.notices))


def _checksum(record: str) -> str:
    return f"{EDITION}:{zlib.crc32(record.encode()):08x}"


def _body(element: Element, origin: Floats) -> Floats:
    """Its volume and its centroid, in model coordinates."""
    volumes = np.array([solid.volume for solid in element.solids])
    if not volumes.sum():
        return np.zeros(4)
    return np.r_[volumes.sum(), origin + volumes @ [s.centroid for s in element.solids] / volumes.sum()]


def _lacks_body(study: Study, element: Element) -> bool:
    return bool(element.problem) and study.identities[element.guid].role != "ignored"


def _is_same(now: Floats | None, then: Floats | None) -> bool:
    if now is None or then is None:
        return False
    return math.isclose(now[0], then[0], rel_tol=SAME_VOLUME) and math.dist(now[1:], then[1:]) < SAME_PLACE


def _as_run(study: Study, frame: Frame) -> Frame:
    """With the sections, thicknesses and rules that the project file gave."""
    known = study.identities
    lines = [
        replace(line, profile=profile, end_profile=None) if (profile := known[line.element].profile) else line
        for line in frame.lines
    ]
    faces = [replace(face, thickness=known[face.element].thickness or face.thickness) for face in frame.faces]
    assumed = {
        guid for each in study.assumptions if each.setting == "members.holds" for guid in each.elements
    }
    rules = {guid: _rule(identity, guid not in assumed) for guid, identity in known.items()}
    return replace(frame, lines=tuple(lines), faces=tuple(faces), rules={g: r for g, r in rules.items() if r})


def _rule(identity: Identity, has_stated_holds: bool) -> dict[str, object]:
    """What was only assumed is left out, so that a later run says so again."""
    said = {
        "role": identity.role if identity.stated else None,
        "holds": identity.holds if has_stated_holds else None,
        "roll_deg": math.degrees(identity.roll) or None,
        "ends": identity.ends,
        "releases": identity.releases and dict(zip(("start", "end"), identity.releases, strict=True)),
    }
    return {key: value for key, value in said.items() if value is not None}
