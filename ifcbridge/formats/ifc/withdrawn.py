"""Rewriting the instances of IFC4X1, IFC4X2 and the drafts of IFC4.3 as IFC4X3_ADD2 has them."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

import ifcopenshell

from ifcbridge.formats.ifc import withdrawn_alignment
from ifcbridge.formats.ifc.statements import Statements

Rewrite = Callable[[Statements, str, list[str]], object]

_RENAMED = {
    "IFCBUILDINGELEMENT": "IFCBUILTELEMENT",
    "IFCBUILDINGELEMENTTYPE": "IFCBUILTELEMENTTYPE",
    "IFCOPENINGSTANDARDCASE": "IFCOPENINGELEMENT",
    "IFCINCLINEDREFERENCESWEPTAREASOLID": "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID",
}
_FACILITY_PARTS = {
    "IFCBRIDGEPARTTYPEENUM": "IFCBRIDGEPART",
    "IFCROADPARTTYPEENUM": "IFCROADPART",
    "IFCRAILWAYPARTTYPEENUM": "IFCRAILWAYPART",
    "IFCMARINEPARTTYPEENUM": "IFCMARINEPART",
}


def updated(data: str) -> tuple[str, Counter[str]]:
    """The instances in today's form, under their own numbers, and how many of each entity changed."""
    schema = ifcopenshell.schema_by_name("IFC4X3_ADD2")
    known = {entity.name().upper() for entity in schema.entities()}
    statements = Statements(data)
    changed: Counter[str] = Counter()
    for reference, entity in list(statements.entities.items()):
        rewrite = _REWRITES.get(entity) or (None if entity in known else _vanished)
        # One too malformed to rewrite stays as it is, and the parser reports it.
        with suppress(LookupError, ValueError, ArithmeticError):
            if rewrite and rewrite(statements, reference, statements.attributes(reference)):
                changed[entity] += 1
    return (f"{statements.text()}\n" if changed else data), changed


def _vanished(statements: Statements, reference: str, old: list[str]) -> str | None:
    entity = statements.entities[reference]
    successor = _RENAMED.get(entity) or re.sub(r"(STANDARD|ELEMENTED)CASE$", "", entity)
    if successor != entity:
        return statements.put(reference, successor, *old)
    if len(old) < 7 or statements.entities.get(old[6]) != "IFCPRODUCTDEFINITIONSHAPE":
        return None
    if entity.startswith("IFCALIGNMENT"):
        return None
    # Any other product keeps its name, place and shape as a proxy.
    object_type = f"'{entity}'" if old[4] == "$" else old[4]
    return statements.put(reference, "IFCBUILDINGELEMENTPROXY", *old[:4], object_type, *old[5:7], "$", "$")


def _facility_part(statements: Statements, reference: str, old: list[str]) -> str:
    kind, usage = (*old[9:11], "$", "$")[:2]
    enumeration, _, value = kind.rstrip(")").partition("(")
    entity = _FACILITY_PARTS.get(enumeration.upper(), "IFCFACILITYPARTCOMMON")
    return statements.put(reference, entity, *old[:9], usage.replace("$", ".NOTDEFINED."), value or "$")


def _bridge_part(statements: Statements, reference: str, old: list[str]) -> str | None:
    if len(old) != 10:
        return None
    return statements.put(reference, "IFCBRIDGEPART", *old[:9], ".NOTDEFINED.", old[9])


def _face_set(statements: Statements, reference: str, old: list[str]) -> str | None:
    """Two drafts had Closed before Normals."""
    if not (old[1].startswith(".") or old[2].startswith("(")):
        return None
    return statements.put(reference, statements.entities[reference], old[0], old[2], old[1], *old[3:])


def _trimmed_sweep(statements: Statements, reference: str, old: list[str]) -> str | None:
    """The ends of a sweep were bare numbers, and now say whether they are lengths or parameters."""
    ends = [end if end == "$" or "(" in end else f"IFCPARAMETERVALUE({end})" for end in old[3:5]]
    profile = old[0]
    if statements.as_written[old[2]] in withdrawn_alignment.CURVES:
        # Along an alignment the reference was the profile's y, up, with x to the right. It is now its x.
        swapped = [statements.add("IFCDIRECTION", ratios) for ratios in ("(0.,1.)", "(1.,0.)")]
        origin = statements.add("IFCCARTESIANPOINT", "(0.,0.)")
        operator = statements.add("IFCCARTESIANTRANSFORMATIONOPERATOR2D", *swapped, origin, "$")
        profile = statements.add("IFCDERIVEDPROFILEDEF", ".AREA.", "$", profile, operator, "$")
    elif ends == old[3:5]:
        return None
    return statements.put(reference, statements.entities[reference], profile, *old[1:3], *ends, *old[5:])


_REWRITES: dict[str, Rewrite] = {
    "IFCFACILITYPART": _facility_part,
    "IFCBRIDGEPART": _bridge_part,
    "IFCTRIANGULATEDFACESET": _face_set,
    "IFCTRIANGULATEDIRREGULARNETWORK": _face_set,
    "IFCFIXEDREFERENCESWEPTAREASOLID": _trimmed_sweep,
    "IFCSURFACECURVESWEPTAREASOLID": _trimmed_sweep,
    **withdrawn_alignment.REWRITES,
}
