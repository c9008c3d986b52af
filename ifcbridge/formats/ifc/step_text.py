"""The text of an IFC file: finding it, decoding it, and mending what would stop the parser."""

import codecs
import io
import re
import zipfile
import zlib
from pathlib import Path

from ifcbridge.errors import InputError

STRING = r"'[^']*(?:''[^']*)*'"
COMMENT = r"/\*.*?\*/"

_STRINGS = re.compile(f"{STRING}|{COMMENT}", re.S)
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.I)
_DATA = re.compile(rf"{STRING}|{COMMENT}|(\bDATA\s*(?:\([^;]*\))?\s*;)", re.S)
_HEADER_ENTRY = re.compile(rf"{COMMENT}|(FILE_DESCRIPTION|FILE_NAME)\s*\((?:{STRING}|[^';])*;", re.S)
_END = re.compile(rf"ENDSEC\s*;(?:\s|{COMMENT})*(?:END-ISO-10303-21|\Z)", re.S)
_ESCAPE = re.compile(
    r"\\\\|\\X\\[0-9A-F]{2}|\\X2\\(?:[0-9A-F]{4})+\\X0\\|\\X4\\(?:[0-9A-F]{8})+\\X0\\|\\S\\.|\\P[A-I]\\|(\\)"
)
_NOT_A_NUMBER = re.compile(
    rf"{STRING}|{COMMENT}|(?<=[(,\s])"
    r"([-+]?(?:(?:nan|inf|infinity)(?:\(ind\))?\.?|1\.#[A-Z]+\d*|[\d.]+E\+?(?:309|3[1-9]\d|[4-9]\d\d|\d{4,})))"
    r"(?=\s*[,)])",
    re.S | re.I,
)
_LITERAL = re.compile(rf"{STRING}|{COMMENT}|(?<=[(,\s])(\.[A-Za-z_]\w*\.)(?=\s*[,)])", re.S)
_BLANK_HEADER = {
    "FILE_DESCRIPTION": "FILE_DESCRIPTION((''),'2;1');",
    "FILE_NAME": "FILE_NAME('','',(''),(''),'','','');",
}
_EXPORT_AGAIN = "Export the model again as an IFC file (.ifc or .ifczip)."


def text_of(path: Path) -> str:
    """The file's text in ASCII, with every other character escaped as the standard asks."""
    try:
        data = path.read_bytes()
    except FileNotFoundError as error:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from error
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror or error
        raise InputError(f"{path}: cannot be read ({reason}). Name an IFC file that you can open.") from error
    text = _decoded(_unzipped(path, data) if data.startswith(b"PK") else data).strip("\x00\x1a \t\r\n\ufeff")
    if not text:
        raise InputError(f"{path}: the file is empty. {_EXPORT_AGAIN}")
    return text if text.isascii() else re.sub(r"[^\x00-\x7f]+", _escaped, text)


def split(path: Path, text: str) -> tuple[str, str, str]:
    """The schema's label, the header's other entries, and the instances."""
    if not re.match(rf"(?:\s|{COMMENT})*ISO-10303-21", text, re.S):
        raise InputError(f"{path}: {_what_else(text)}. {_EXPORT_AGAIN}")
    start = next((found for found in _DATA.finditer(text) if found[1]), None)
    last = text.rfind("ENDSEC")
    if start is None or last < start.end() or not _END.match(text, last):
        lines = text.count("\n") + 1
        raise InputError(
            f"{path}: the file is cut short at line {lines}, before the end of its data. "
            "Copy or export it again."
        )
    head = text[: start.start()]
    label = _SCHEMA.search(re.sub(COMMENT, "", head, flags=re.S)) or _SCHEMA.search(head)
    if label is None:
        raise InputError(f"{path}: its header names no schema (FILE_SCHEMA). {_EXPORT_AGAIN}")
    entries = _BLANK_HEADER | {found[1]: found[0] for found in _HEADER_ENTRY.finditer(head) if found[1]}
    return label[1].strip(), "\n".join(entries.values()), text[start.end() : last]


def joined(schema: str, header: str, data: str) -> str:
    return (
        f"ISO-10303-21;\nHEADER;\n{header}\nFILE_SCHEMA(('{schema}'));\nENDSEC;\n"
        f"DATA;{data}ENDSEC;\nEND-ISO-10303-21;\n"
    )


def mended(text: str) -> str:
    """Stray backslashes escaped, enumerated values in capitals, and one spelling of "not a number".

    The parser stops at some other spellings, and drops others from their list, which would turn
    a point in space into a point in the plane.
    """

    def escape(string: re.Match[str]) -> str:
        return _ESCAPE.sub(lambda found: "\\\\" if found[1] else found[0], string[0])

    text = _LITERAL.sub(lambda found: found[1].upper() if found[1] else found[0], _STRINGS.sub(escape, text))
    return _NOT_A_NUMBER.sub(lambda found: "-nan" if found[1] else found[0], text)


def _unzipped(path: Path, data: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [
                name
                for name in archive.namelist()
                if name.lower().endswith(".ifc") and not Path(name).name.startswith("._")
            ]
            if len(names) != 1:
                raise InputError(
                    f"{path}: the archive holds {len(names)} .ifc files and should hold one. "
                    "Unpack it and name the model's file."
                )
            return archive.read(names[0])
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"{path}: the archive cannot be unpacked ({error}). {_EXPORT_AGAIN}") from error


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data[:4].count(0) == 2:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _escaped(run: re.Match[str]) -> str:
    width, encoding = (2, "utf-16-be") if max(run[0]) <= "\uffff" else (4, "utf-32-be")
    return f"\\X{width}\\{run[0].encode(encoding).hex().upper()}\\X0\\"


def _what_else(text: str) -> str:
    if text.startswith("<") and "ifc" in text[:2000].lower():
        return "this is XML, and ifcXML is not read"
    if text.startswith("version https://git-lfs"):
        return "this is a Git LFS pointer, not the model that it points to"
    return "this is not an IFC file, which begins with ISO-10303-21"
