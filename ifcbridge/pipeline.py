"""The stages in order."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ifcbridge.analysis import audit
from ifcbridge.analysis.modes import find_modes
from ifcbridge.analysis.structure import Structure
from ifcbridge.analysis.weight import self_weight, superimposed_weight
from ifcbridge.cost.measure import measure, stored_quantity_notices
from ifcbridge.errors import AnalysisError, InputError
from ifcbridge.formats.files import replacing
from ifcbridge.formats.ifc.read import read_ifc
from ifcbridge.formats.ifc.write import write_model
from ifcbridge.formats.results_json import write_results
from ifcbridge.formats.tables import read_cells
from ifcbridge.formats.takeoff_xlsx import write_takeoff
from ifcbridge.idealise.derive import Idealisation, idealise
from ifcbridge.model.bridge import Bridge, Identity, Use
from ifcbridge.model.records import Notice, Verdict
from ifcbridge.model.study import Disposition, Study
from ifcbridge.project.identify import identify
from ifcbridge.project.load import load_project, unapplied
from ifcbridge.project.settings import Project
from ifcbridge.report.html import render_report
from ifcbridge.units import LENGTHS

Progress = Callable[[str], None]
NO_CHECKS = "No code check is made: the run covers permanent load and modes only."


def quietly(stage: str) -> None:
    """Progress that nobody watches."""


def project_for(model: Path, project: Path | None) -> Project:
    beside = model.with_suffix(".toml") if model.name else model
    return load_project(project or (beside if beside.is_file() else None), read_cells)


def take_off(bridge: Bridge, project: Project, progress: Progress = quietly) -> Study:
    study = _identified(bridge, project)
    return _measured(study, {}, progress)


def derive(
    bridge: Bridge, project: Project, progress: Progress = quietly
) -> tuple[Study, Idealisation | None]:
    """The measured study with its analytical model, or with the reason why it has none."""
    study = _identified(bridge, project)
    study = replace(study, notices=(*study.notices, *unapplied(project)))
    progress("Deriving the analytical model")
    try:
        found = idealise(study.bridge, study.identities, project)
    except AnalysisError as error:
        return _refused(_measured(study, {}, progress), error), None
    study = replace(
        study,
        model=found.model,
        dispositions=found.dispositions,
        assumptions=(*study.assumptions, *found.assumptions),
        notices=(*study.notices, *found.notices),
    )
    return _measured(study, dict(found.lengths), progress), found


def analyse(bridge: Bridge, project: Project, progress: Progress = quietly) -> Study:
    """The whole study. When the model cannot be analysed, its `refusal` says why."""
    study, found = derive(bridge, project, progress)
    structural = [guid for guid, disposition in study.dispositions.items() if disposition.use == "structure"]
    study = replace(
        study, verdicts=tuple(Verdict(guid, "", "not_checked", reason=NO_CHECKS) for guid in structural)
    )
    if found is None:
        return study
    try:
        return _solved(study, found, project, progress)
    except AnalysisError as error:
        return _refused(study, error)


def guard_inputs(out: Path, *inputs: Path | None) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: is a file, not a folder. Give a folder for the results.")
    for name in WRITERS:
        if (target := out / name).exists() and any(
            path and path.exists() and target.samefile(path) for path in inputs
        ):
            raise InputError(
                f"{target}: is the input, and the results would replace it. Choose another folder."
            )


def write(
    study: Study, out: Path, names: tuple[str, ...] | None = None, progress: Progress = quietly
) -> None:
    for name in names or WRITERS:
        progress(f"Writing {name}")
        WRITERS[name](study, out / name)


def _write_report(study: Study, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(render_report(study), encoding="utf-8")


WRITERS: dict[str, Callable[[Study, Path], None]] = {
    "results.json": write_results,
    "takeoff.xlsx": write_takeoff,
    "report.html": _write_report,
    "model.ifc": write_model,
}


def read(model: Path, project: Project, progress: Progress = quietly) -> Bridge:
    progress(f"Reading {model.name}")
    unit = project.model.length_unit
    return read_ifc(model, LENGTHS[unit] if unit else None)


def _identified(bridge: Bridge, project: Project) -> Study:
    identities, assumptions, notices = identify(bridge, project)
    dispositions = {guid: _by_role(identity) for guid, identity in identities.items()}
    return Study(
        bridge, identities, {}, dispositions, (*bridge.assumptions, *assumptions), (*bridge.notices, *notices)
    )


def _by_role(identity: Identity) -> Disposition:
    """What an element is for, as far as can be said without a model."""
    uses: dict[str, Use] = {"bearing": "support", "load": "load", "ignored": "unused"}
    use = uses.get(identity.role, "structure")
    return Disposition(use, identity.reason if use in ("load", "unused") else "")


def _measured(study: Study, lengths: dict[str, float], progress: Progress) -> Study:
    progress("Measuring")
    quantities = measure(study.bridge, study.identities, lengths)
    notices = (*study.notices, *stored_quantity_notices(study.bridge, quantities))
    return replace(study, quantities=quantities, notices=notices)


def _solved(study: Study, found: Idealisation, project: Project, progress: Progress) -> Study:
    progress("Analysing")
    model = found.model
    structure = Structure(model, study.bridge.origin)
    cases = [self_weight(structure)]
    audit.require_small_movements(model, cases[0])
    if len(model.superimposed.mass):
        cases.append(superimposed_weight(structure))
    progress("Finding modes")
    lines = (
        *audit.audit_weight(model, found.weighing, cases[0]),
        *(audit.audit_balance(model, case) for case in cases),
        audit.audit_elements(study.bridge, study.identities, study.dispositions),
    )
    modes = find_modes(structure, project.model.modes)
    if modes and not modes[-1].in_sequence:
        text = (
            "The last mode is the first main vertical one. Modes between it and the one before are not "
            "listed."
        )
        study = replace(study, notices=(*study.notices, Notice(text)))
    return replace(study, cases={case.name: case for case in cases}, modes=modes, audit=lines)


def _refused(study: Study, error: AnalysisError) -> Study:
    return replace(study, refusal=Notice(f"{study.bridge.source.name}: {error}", error.elements))
