"""Choosing the reader for a model, and reading what the project file refers to."""

import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from ifcbridge.errors import InputError
from ifcbridge.formats.tables import read_cells
from ifcbridge.model.bridge import Bridge
from ifcbridge.model.frame import Frame, Profile
from ifcbridge.model.records import Notice
from ifcbridge.pipeline.progress import Progress, quietly
from ifcbridge.project.identify import identify
from ifcbridge.project.load import beside, load_project
from ifcbridge.project.settings import Project
from ifcbridge.units import LENGTHS

HEAD = 4096  # bytes that tell the formats apart
BY_SUFFIX = {".ifc": "ifc", ".ifczip": "ifc", ".zip": "ifc", ".dxf": "dxf", ".xlsx": "saf", ".dwg": "dwg"}
NOT_READ = {
    "dwg": "is a DWG drawing, which is not read. Save it as DXF.",
    ".rvt": "is a Revit model, which is not read. Export it as IFC.",
    ".dgn": "is a DGN drawing, which is not read. Export it as IFC or DXF.",
    ".xls": "is a workbook in the old format, which is not read. Save it as .xlsx.",
    ".ifcxml": "is ifcXML, which is not read. Export the model as .ifc.",
}


def project_for(model: Path, project: Path | None) -> Project:
    default = model.with_suffix(".toml") if model.name else model
    return load_project(project or (default if default.is_file() else None), read_cells)


def read(model: Path, project: Project, progress: Progress = quietly, *, guess_unit: bool = False) -> Bridge:
    progress(f"Reading {model.name}")
    bridge = _read(model, project, guess_unit)
    if project.model.up != "z" and not (bridge.frame and bridge.frame.is_drawn):
        raise project.document.error(
            ("model", "up"), f"is for drawings, and {model.name} is not one. Remove it."
        )
    return _without_exported(bridge, bridge.frame, project) if bridge.frame else bridge


def _without_exported(bridge: Bridge, frame: Frame, project: Project) -> Bridge:
    """An earlier run's cases would act, and count as mass, beside those that this run makes for them."""
    from ifcbridge.formats.saf.ours import SUPERIMPOSED_LOAD, exported_among, exported_name

    if not (gone := exported_among([case.name for case in frame.cases])):
        return bridge
    from ifcbridge.actions.generate import wants_code_actions

    if not wants_code_actions(bridge, project):
        again = {exported_name(case.name) for case in project.cases}
        again |= {SUPERIMPOSED_LOAD} if project.loads.superimposed_kN_m2 else set()
        if not (gone := [name for name in gone if name in again]):
            return bridge
    cases = tuple(case for case in frame.cases if case.name not in gone)
    sums = list(frame.combinations)
    while partial := [each for each in sums if any(name in gone for name, _ in each.factors)]:
        gone += [each.name for each in partial]
        sums = [each for each in sums if each not in partial]
    names = ", ".join(f'"{name}"' for name in gone)
    notice = Notice(
        "This run makes its own loads, so the cases that an earlier run of ifcbridge wrote are left out, "
        f"with any combination of them: {names}. Loads that were given in that run's project file act only "
        "if they are given again."
    )
    frame = replace(frame, cases=cases, combinations=tuple(sums))
    return replace(bridge, frame=frame, notices=(*bridge.notices, notice))


def _read(model: Path, project: Project, guess_unit: bool) -> Bridge:
    unit, kind = _length_unit(project), _kind_of(model)
    if kind in ("dxf", "saf") and project.model.source == "solids":
        message = f'is "solids", but {model.name} is read as lines and faces. Remove it.'
        raise project.document.error(("model", "source"), message)
    if kind == "dxf":
        from ifcbridge.formats.dxf.read import read_dxf

        return read_dxf(model, unit, guess_unit=guess_unit, up=project.model.up)
    if kind == "saf":
        from ifcbridge.formats.saf.read import read_saf

        return read_saf(model)
    if kind != "ifc" and model.is_file():
        advice = "is not an IFC model, a DXF drawing or a SAF workbook. Export the bridge as one of those."
        raise InputError(f"{model}: {NOT_READ.get(kind, advice)}")
    from ifcbridge.formats.ifc.read import read_ifc

    bridge = read_ifc(model, unit, project.model.source)
    members = _members_among_bars(bridge, project)
    return read_ifc(model, unit, project.model.source, meshed=members) if members else bridge


def _members_among_bars(bridge: Bridge, project: Project) -> set[str]:
    """A stay or a hanger may have the class of a tendon or a bar, and then needs its solid."""
    if not (sources := {each.source for each in bridge.reinforcement.sets}):
        return set()
    identities = identify(bridge, project, drawn_sections(project))[0]
    return {guid for guid in sources if identities[guid].role != "ignored"}


def read_with_all_bars(model: Path, project: Project, progress: Progress = quietly) -> Bridge:
    """For a schedule, which also lists the bars that an earlier run placed."""
    progress(f"Reading {model.name}")
    if (kind := _kind_of(model)) != "ifc" and model.is_file():
        advice = "is not an IFC model, and only those hold bars. `ifcbridge run` designs and schedules some."
        raise InputError(f"{model}: {NOT_READ.get(kind, advice)}")
    from ifcbridge.formats.ifc.read import read_bars

    return read_bars(model, _length_unit(project))


def _length_unit(project: Project) -> float | None:
    return LENGTHS[project.model.length_unit] if project.model.length_unit else None


def _kind_of(model: Path) -> str:
    suffix = model.suffix.lower()
    return _by_content(model) or BY_SUFFIX.get(suffix, suffix)


def _by_content(model: Path) -> str | None:
    """None also for a file that cannot be opened, which its reader then explains."""
    try:
        with model.open("rb") as file:
            head = file.read(HEAD)
        if head.startswith(b"PK"):
            with zipfile.ZipFile(model) as archive:
                names = [name.lower() for name in archive.namelist()]
            if "xl/workbook.xml" in names:
                return "saf"
            return "ifc" if any(name.endswith(".ifc") for name in names) else None
    except (OSError, ValueError, zipfile.BadZipFile):
        return None
    words = head.replace(b"\0", b"").split()
    if head.startswith(b"AC10"):
        return "dwg"
    if any(b"ISO-10303-21" in word for word in words[:1]):
        return "ifc"
    is_dxf = head.startswith(b"AutoCAD Binary DXF") or (b"SECTION" in words and words[0] in (b"0", b"999"))
    return "dxf" if is_dxf else None


def drawn_sections(project: Project) -> dict[str, Profile]:
    """The outlines that `[sections]` names, each about the origin of its drawing."""
    if not project.sections:
        return {}
    from ifcbridge.formats.dxf.sections import read_sections

    found, sections_of = {}, cache(read_sections)
    for name, section in project.sections.items():
        unit = LENGTHS[section.length_unit] if section.length_unit else None
        outlines = sections_of(beside(project, section.drawing), unit, section.layer)
        chosen = [layer for layer in outlines if layer.casefold() == (section.layer or layer).casefold()]
        if len(chosen) != 1:
            fault = f'no section on layer "{section.layer}"' if section.layer else f"{len(outlines)} sections"
            layers = ", ".join(f'"{layer}"' for layer in outlines)
            raise project.document.error(
                ("sections", name), f"{section.drawing} has {fault}. Give `layer` as one of {layers}."
            )
        found[name] = Profile(name, outlines[chosen[0]])
    return found
