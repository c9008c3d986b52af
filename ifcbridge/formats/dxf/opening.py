"""Opening a DXF file: repairing what is safe to repair, and refusing what would change the structure."""

import codecs
import io
import logging
import re
from dataclasses import dataclass
from pathlib import Path

from ezdxf import recover
from ezdxf.audit import AuditError, Auditor
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from ifcbridge.errors import InputError

BINARY = b"AutoCAD Binary DXF"
REMEDY = "Save it again as DXF from the CAD program."
# The library logs each repair, which Python would print for want of a handler.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Opened:
    document: Drawing
    unit_code: int  # $INSUNITS; 0 when the file does not say
    discarded: int  # entities too damaged to keep, such as inserts of blocks that are not defined


def open_drawing(path: Path) -> Opened:
    data = _content(path)
    try:
        if data.startswith(BINARY):
            document = Drawing.load(binary_tags_loader(data))
            auditor = document.audit()
        else:
            document, auditor = recover.read(io.BytesIO(data))
        # The library fills a missing header with its own defaults, which are in metres.
        unit_code = int(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else 0
        document.modelspace()
    except Exception as error:  # a damaged file can fail anywhere in the parser
        reason = str(error).strip().rstrip(".")[:200] or "it is damaged"
        raise InputError(f"{path}: cannot be read as DXF ({reason}). {REMEDY}") from error
    _require_sound_numbers(path, auditor)
    return Opened(document, unit_code, _discarded(auditor))


def _content(path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the name.") from error
    if re.match(rb"AC\d{4}", data):
        raise InputError(f"{path}: is a DWG file. Save it as DXF from the CAD program.")
    if not data.startswith(BINARY):
        data = _plain_text(data)
        if not re.search(rb"(?m)^\s*0\s*\n\s*SECTION", data[:100_000]):
            raise InputError(f"{path}: is not a DXF file: it has no SECTION. {REMEDY}")
    # Recovery would read a file that stops half way, and so half a bridge.
    if not re.search(rb"EOF\b|ENDSEC\s*\Z", data[-1000:]):
        raise InputError(f"{path}: is cut short: it has no end-of-file mark. {REMEDY}")
    return data


def _plain_text(data: bytes) -> bytes:
    """Without what a text editor adds. Text that is surely Unicode is escaped, which suits any code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    data = b"\n".join(line.rstrip(b" \t\r") for line in data.split(b"\n"))
    if data.isascii():
        return data
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return data
    return re.sub("[\x80-\uffff]", lambda letter: f"\\U+{ord(letter[0]):04X}", text).encode()


def _require_sound_numbers(path: Path, auditor: Auditor) -> None:
    """Recovery reads "2,5" as 2."""
    for entry in auditor.errors:
        if entry.code == AuditError.INVALID_FLOATING_POINT_VALUE:
            found = re.search(r'".*?" near line \d+', entry.message, re.DOTALL)
            raise InputError(
                f"{path}: {found[0] if found else 'a value'} is not a number. DXF needs a decimal point and "
                f"no other separator. {REMEDY}"
            )


def _discarded(auditor: Auditor) -> int:
    kinds = r"INSERT|SPLINE|ELLIPSE|ARC|CIRCLE|LINE|MESH"
    return sum(
        bool(re.match(rf"(?i:delet|remov).*(?:{kinds})\(#|(?i:deleted) (?i:{kinds})\b", fix.message))
        for fix in auditor.fixes
    )
