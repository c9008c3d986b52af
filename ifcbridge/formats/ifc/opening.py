"""Opening an IFC file, whatever its label and encoding, and saying what could not be taken in."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import ifcopenshell

from ifcbridge.errors import InputError
from ifcbridge.formats.ifc import step_text, withdrawn
from ifcbridge.model.records import Notice

CURRENT = "IFC4X3_ADD2"
_SAME_SCHEMA = {
    r"IFC2X3(_?(TC1|FINAL))?": "IFC2X3",
    r"IFC4(_?ADD[12])?(_?TC1)?": "IFC4",
    CURRENT: CURRENT,
}
_WITHDRAWN = r"IFC4X[123](_\w+)?"

# What the parser logs when it leaves something out.
_UNKNOWN_ENTITY = re.compile(r"Entity with name '([^']*)' not found")
_DAMAGED = re.compile(r"used by instance #(\d+)|Overwriting instance with name #(\d+)")
_UNKNOWN_LITERAL = re.compile(r"enumeration literal '([^']*)' is not valid")
_ATTRIBUTE_COUNT = re.compile(r"Expected (\d+) attribute values, found (\d+) for instance #(\d+)")
NAMES_SHOWN = 6


@dataclass(frozen=True, eq=False)
class Opened:
    file: ifcopenshell.file
    label: str  # the schema as the file names it
    notices: tuple[Notice, ...]
    damaged: frozenset[int]  # instances that refer to something that is not there


def open_ifc(path: Path) -> ifcopenshell.file:
    """The file in memory. Its instances keep their numbers; a withdrawn schema becomes IFC4X3_ADD2."""
    return open_with_notices(path).file


def open_with_notices(path: Path) -> Opened:
    path = Path(path)
    label, header, data = step_text.split(path, step_text.text_of(path))
    schema = next((name for form, name in _SAME_SCHEMA.items() if re.fullmatch(form, label.upper())), None)
    notices = []
    if schema is None:
        if not re.fullmatch(_WITHDRAWN, label.upper()):
            raise InputError(
                f"{path}: its schema is '{label}', which is not read. "
                "Export the model as IFC2X3, IFC4 or IFC4.3."
            )
        schema = CURRENT
        data, changed = withdrawn.updated(data)
        changes = f" Rewritten in today's form: {_listed(changed, len(changed))}." if changed else ""
        notices.append(
            Notice(f"The file is labelled {label}, a withdrawn schema, and was read as {CURRENT}.{changes}")
        )
    file, log = _parsed(path, step_text.joined(schema, header, data))
    damaged = frozenset(int(user or twice) for user, twice in _DAMAGED.findall(log)) - {0}
    return Opened(file, label, (*notices, *_losses(file, log, damaged)), damaged)


def _parsed(path: Path, text: str) -> tuple[ifcopenshell.file, str]:
    file, log = _parse(text)
    has_faults = not file.good() or _UNKNOWN_ENTITY.search(log) or _UNKNOWN_LITERAL.search(log)
    if has_faults and (mended := step_text.mended(text)) != text:
        text = mended
        file, log = _parse(text)
    if not file.good() or "ENDSEC" in _UNKNOWN_ENTITY.findall(log):
        raise InputError(
            f"{path}: the text is not valid IFC {_place_of_fault(text, log)}. Export the model again."
        )
    return file, log


def _parse(text: str) -> tuple[ifcopenshell.file, str]:
    ifcopenshell.get_log()  # reading the log empties it
    file = ifcopenshell.file.from_string(text)
    return file, ifcopenshell.get_log()


def _place_of_fault(text: str, log: str) -> str:
    if "'ENDSEC'" in log and (overrun := _ATTRIBUTE_COUNT.findall(log)):
        return f"at instance #{overrun[-1][2]}, where a bracket is not closed"
    offsets = re.findall(r"at offset (\d+)", log)
    before = re.findall(r"#(\d+)\s*=", text[: int(offsets[-1])]) if offsets else []
    return f"at instance #{before[-1]}" if before else "in or just after its header"


def _losses(file: ifcopenshell.file, log: str, damaged: frozenset[int]) -> list[Notice]:
    schema = file.schema_identifier
    overlong = Counter(
        file.by_id(int(number)).is_a()
        for expected, found, number in _ATTRIBUTE_COUNT.findall(log)
        if int(found) > int(expected)
    )
    losses = {
        f"Entities that {schema} does not have were left out": Counter(_UNKNOWN_ENTITY.findall(log)),
        f"Enumerated values that {schema} does not have were left unset": Counter(
            _UNKNOWN_LITERAL.findall(log)
        ),
        f"Attributes beyond those of {schema} were left out of": overlong,
        "Some instances are numbered twice, or refer to others that the file does not hold": Counter(
            file.by_id(number).is_a() for number in sorted(damaged)
        ),
    }
    return [Notice(f"{text}: {_listed(names, NAMES_SHOWN)}.") for text, names in losses.items() if names]


def _listed(names: Counter[str], most: int) -> str:
    shown = ", ".join(f"{name} ({count})" for name, count in names.most_common(most))
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown
