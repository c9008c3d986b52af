"""results.json: the study's figures for scripts. docs/results.md promises every key."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ifcbridge.formats.files import replacing
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.bridge import Element, Material
from ifcbridge.model.effects import SECTION_FORCES, Case, Mode
from ifcbridge.model.records import Notice, Verdict
from ifcbridge.model.study import Study
from ifcbridge.units import KN, MM, MPA

Json = dict[str, Any]

FORMAT = 1
DIGITS = 12  # hides the last bits of arithmetic and keeps map coordinates to a hundredth of a millimetre
FORCE_KEYS = tuple(f"{name}_{'kN' if name[0] in 'NV' else 'kNm'}" for name in SECTION_FORCES)


def results_of(study: Study) -> Json:
    """Plain data, with a key for each part that the study has."""
    bridge, model = study.bridge, study.model
    results: Json = {
        "format": FORMAT,
        "bridge": {"name": bridge.name, "file": bridge.source.name, "schema": bridge.schema},
        "assumptions": [
            {"text": a.text, "setting": a.setting, "elements": a.elements} for a in study.assumptions
        ],
        "notices": [_notice(notice) for notice in study.notices],
    }
    if study.refusal:
        results["refusal"] = _notice(study.refusal)
    if study.audit:
        results["audit"] = [
            {"subject": a.subject, "passed": a.passed, "detail": a.detail, "elements": a.elements}
            for a in study.audit
        ]
    results["elements"] = [_element(element, study) for element in bridge.elements]
    if model:
        results["model"] = _counts(model)
    if model and study.cases:
        results["cases"] = {name: _case(case, model, bridge.origin) for name, case in study.cases.items()}
    if study.cases or study.modes:
        results["modes"] = [_mode(mode) for mode in study.modes]
    if study.cases or study.verdicts:
        results["checks"] = [_check(verdict) for verdict in study.verdicts]
    return _plain(results)


def write_results(study: Study, path: Path, files: Mapping[str, int] | None = None) -> None:
    """`files` holds the size in bytes of each other file that the same run wrote."""
    results = results_of(study) | ({} if files is None else {"files": dict(files)})
    with replacing(path) as draft:
        draft.write_text(_text(results) + "\n", encoding="ascii", newline="\n")


def _text(value: Any, margin: str = "") -> str:
    """One record to a line. Escaped to ASCII, it reads the same whatever encoding a script opens it with."""
    inner = margin + " "
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return (
            "[\n" + ",\n".join(inner + json.dumps(item, allow_nan=False) for item in value) + f"\n{margin}]"
        )
    if isinstance(value, dict) and (not margin or any(isinstance(item, dict) for item in value.values())):
        lines = (f"{inner}{json.dumps(key)}: {_text(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{margin}}}"
    return json.dumps(value, allow_nan=False)


def _notice(notice: Notice) -> Json:
    return {"text": notice.text, "elements": notice.elements}


def _element(element: Element, study: Study) -> Json:
    measured, disposition = study.quantities[element.guid], study.dispositions[element.guid]
    reasons = dict.fromkeys(reason for reason in (disposition.reason, measured.reason) if reason)
    return {
        "guid": element.guid,
        "ifc_class": element.ifc_class,
        "name": element.name,
        "use": disposition.use,
        "reason": "; ".join(reasons),
        "volume_m3": measured.volume,
        "mass_kg": measured.mass,
        "gross_volume_m3": measured.gross_volume,
        "length_m": measured.length,
        "width_m": measured.width,
        "height_m": measured.height,
        "surface_area_m2": measured.surface_area,
        "plan_area_m2": measured.plan_area,
        "section_area_m2": measured.section_area,
        "material": _material(study.identities[element.guid].material),
        "shares": [
            {"material": _material(share.material), "volume_m3": share.volume, "mass_kg": share.mass}
            for share in measured.shares
        ],
    }


def _material(material: Material) -> Json:
    return {
        "name": material.name,
        "family": material.family,
        "density_kg_m3": material.density,
        "modulus_MPa": material.modulus / MPA,
        "poisson": material.poisson,
        "strength_MPa": None if material.strength is None else material.strength / MPA,
        "source": material.source,
    }


def _counts(model: AnalyticalModel) -> Json:
    forms = [member.form for member in model.members]
    return {
        "bars": forms.count("bar"),
        "plates": forms.count("plate"),
        "blocks": forms.count("block"),
        "nodes": len(model.nodes),
        "beam_elements": len(model.beams.nodes),
        "shell_elements": len(model.shells.nodes),
        "ties": len(model.ties),
        "bearings": len(model.bearings),
        "supports": len(model.supports),
    }


def _case(case: Case, model: AnalyticalModel, origin: Floats) -> Json:
    reactions = [
        {
            "name": support.name,
            "guid": support.element,
            "at_m": support.at + origin,
            "force_kN": reaction.force / KN,
            "moment_kNm": reaction.moment / KN,
        }
        for support, reaction in zip(model.supports, case.reactions, strict=True)
    ]
    bearings = [
        {
            "name": bearing.name,
            "guid": bearing.element,
            "at_m": model.nodes[bearing.nodes[0]] + origin,
            "axes": bearing.axes,
            "holds": bearing.holds,
            "force_kN": forces[:3] / KN,
            "moment_kNm": forces[3:] / KN,
        }
        for bearing, forces in zip(model.bearings, case.bearing_forces, strict=True)
    ]
    return {
        "applied_kN": case.applied / KN,
        "reactions": reactions,
        "deflection_mm": case.deflection / MM,
        "deflection_at_m": model.nodes[case.deflection_node] + origin,
        "bearings": bearings,
        "members": _members(case, model),
    }


def _members(case: Case, model: AnalyticalModel) -> Json:
    """The least and greatest section forces over all the bars of each element."""
    by_element: dict[str, list[int]] = {}
    for index in case.member_forces:
        by_element.setdefault(model.members[index].element, []).append(index)
    members = {}
    for guid, indices in by_element.items():
        bars = [case.member_forces[index] for index in indices]
        forces = np.concatenate([bar.forces for bar in bars]) / KN
        extremes = np.column_stack([forces.min(axis=0), forces.max(axis=0)])
        members[guid] = dict(zip(FORCE_KEYS, extremes, strict=True))
    return members


def _mode(mode: Mode) -> Json:
    return {
        "frequency_hz": mode.frequency,
        "mass_ratio": mode.mass_ratio,
        "bridge_mass_ratio": mode.bridge_mass_ratio,
    }


def _check(verdict: Verdict) -> Json:
    return {
        "guid": verdict.element,
        "clause": verdict.clause,
        "status": verdict.status,
        "utilisation": verdict.utilisation,
        "reason": verdict.reason,
    }


def _plain(value: Any) -> Any:
    """Python's own types, with None for what JSON has no number for."""
    if value is None or type(value) is str:
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.{DIGITS}g}") + 0.0 if math.isfinite(value) else None
    return value
