"""analytical.saf.xlsx: the analytical model and its loads, for another program to analyse."""

from pathlib import Path

from ifcbridge.formats.saf import schema
from ifcbridge.formats.saf.write.edges import Edges
from ifcbridge.formats.saf.write.library import Library
from ifcbridge.formats.saf.write.loads import Loads
from ifcbridge.formats.saf.write.members import Members, pieces_of
from ifcbridge.formats.saf.write.nodes import Nodes
from ifcbridge.formats.saf.write.restraints import Restraints
from ifcbridge.formats.saf.write.tables import Tables, write_pairs
from ifcbridge.formats.workbook import workbook
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.bridge import Bridge
from ifcbridge.model.study import Study

__all__ = ["write_saf"]


def write_saf(study: Study, path: Path) -> None:
    """For a study that has a model."""
    assert study.model is not None
    bridge = study.bridge
    tables, left_out = _tables(study.model, bridge)
    lacking = (
        f". These cases and combinations could not be written: {', '.join(left_out)}" if left_out else ""
    )
    with workbook(Path(path), f"Analytical model of {bridge.name}") as book:
        write_pairs(book, "Project", {"Name": bridge.name, "Project type": "Infrastructure construction"})
        write_pairs(
            book,
            "Model",
            {
                "Name": bridge.name,
                "Description": f"Derived from {bridge.source.name}{lacking}",
                "Source application": "ifcbridge",
                "SAF Version": schema.VERSION,
                "Global coordinate system": "Z vertical",
                "LCS of cross-section": "ZYX",
                "System of units": "Metric",
                "National code": "EC-Standard-EN",
            },
        )
        tables.write(book)


def _tables(model: AnalyticalModel, bridge: Bridge) -> tuple[Tables, list[str]]:
    """And the names of the cases and combinations that they lack."""
    tables = Tables()
    library = Library(tables)
    pieces = pieces_of(model)
    nodes = Nodes(model, pieces)
    edges = Edges(model, pieces, nodes)
    restraints = Restraints(model, nodes, edges)
    members = Members(model, pieces, nodes, edges.corners)
    loads = Loads(model, bridge, pieces, nodes, restraints.moved)
    nodes.write_links(tables, restraints.held)
    restraints.write(tables, library)
    loads.name_nodes()
    layers = {element.guid: element.name or element.layer or element.guid for element in bridge.elements}
    shortfalls = members.write(tables, library, layers)
    names = {each.piece: each.name for each in shortfalls}
    edges.write(tables, names, members.corners)
    loads.write(tables, names, shortfalls)
    nodes.write(tables, bridge.origin)
    return tables, loads.left_out
