"""A derived model's cases, modes and audit."""

from dataclasses import replace

from ifcbridge.analysis import audit
from ifcbridge.analysis.given import given_cases, permanent_mass
from ifcbridge.analysis.modes import find_modes
from ifcbridge.analysis.structure import Structure
from ifcbridge.analysis.weight import self_weight, superimposed_weight
from ifcbridge.idealise.derive import Idealisation
from ifcbridge.idealise.frame.derive import FrameIdealisation
from ifcbridge.model.records import Assumption, Notice
from ifcbridge.model.study import Study
from ifcbridge.pipeline.progress import Progress
from ifcbridge.project.settings import Project
from ifcbridge.units import TONNE


def solved(study: Study, found: Idealisation, project: Project, progress: Progress) -> Study:
    progress("Analysing")
    model, frame = found.model, study.bridge.frame
    placed = found.cases if isinstance(found, FrameIdealisation) else ()
    carried = permanent_mass(model, placed)
    structure = Structure(model, study.bridge.origin, carried)
    cases = [self_weight(structure)]
    audit.require_small_movements(model, cases[0])
    if len(model.superimposed.mass):
        cases.append(superimposed_weight(structure))
    given, notices = given_cases(structure, placed, frame.combinations if frame else ())
    lines = (
        *audit.audit_weight(model, found.weighing, cases[0]),
        *(audit.audit_balance(model, case) for case in cases),
        *audit.audit_given(model, placed, given),
        audit.audit_sag(model, cases[0]),
        audit.audit_elements(study.bridge, study.identities, study.dispositions),
    )
    progress("Finding modes")
    modes, assumptions = find_modes(structure, project.model.modes), []
    if modes and not modes[-1].in_sequence:
        text = (
            "The last mode is the first main vertical one. Modes between it and the one before are not "
            "listed."
        )
        notices.append(Notice(text))
    if modes and len(carried.mass):
        names = ", ".join(f'"{c.source.name}"' for c in placed if c.source.is_permanent and c.source.loads)
        text = (
            f"The downward loads of the source's permanent cases ({names}) count as "
            f"{carried.mass.sum() / TONNE:.1f} t of mass in the modes."
        )
        assumptions.append(Assumption(text, "model.modes"))
    return replace(
        study,
        cases={case.name: case for case in (*cases, *given)},
        modes=modes,
        audit=lines,
        assumptions=(*study.assumptions, *assumptions),
        notices=(*study.notices, *notices),
    )
