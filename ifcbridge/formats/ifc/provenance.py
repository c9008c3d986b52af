"""What a file that ifcbridge made from a drawing or a workbook says of that source."""

import ifcopenshell

from ifcbridge.formats.ifc.describing import Describer
from ifcbridge.formats.ifc.ours import SOURCE_SET
from ifcbridge.model.records import Notice


def source_notices(file: ifcopenshell.file, describer: Describer) -> list[Notice]:
    sets = (describer.properties(project).get(SOURCE_SET) for project in file.by_type("IfcProject"))
    return [_notice(source.get("File"), source.get("NotInTheSolids")) for source in sets if source]


def _notice(name: object, lost: object) -> Notice:
    left_out = f" These are not read back: {lost}." if lost else ""
    return Notice(
        f"ifcbridge made this file from {name}. Only its solids are read, so joints and supports are found "
        f"anew, and sections and materials that were assumed then pass as given.{left_out} Run that file to "
        "analyse the model as it was given."
    )
