"""Small IFC files with reinforcement, and what is read from them."""

import numpy as np

from ifcbridge import pipeline
from ifcbridge.project.settings import Project
from tests.support.ifc_solids import Draft


class BarDraft(Draft):
    """In millimetres."""

    def __init__(self, schema="IFC4X3_ADD2"):
        super().__init__(schema, "MILLI")

    def disk(self, curve, diameter=16, *limits):
        curve = self.line(*curve) if isinstance(curve, list | np.ndarray) else curve
        return self.SweptDiskSolid(curve, diameter / 2, None, *map(float, limits))

    def bar(self, *items, ifc_class="ReinforcingBar", **attributes):
        return self.element(*items, ifc_class=ifc_class, **attributes)

    def row(self, item, shifts):
        source = self.RepresentationMap(self.axes(), self.representation(item))
        moves = (self.CartesianTransformationOperator3D(LocalOrigin=self.point(*at)) for at in shifts)
        return [self.MappedItem(source, move) for move in moves]

    def concrete(self, sides, at=(0, 0, 0), ifc_class="Beam"):
        element = self.element(self.box(*sides, at=at), ifc_class=ifc_class)
        self.made_of(element, "C30/37")
        return element

    def made_of(self, element, name):
        self.rooted("RelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=self.Material(name))

    def describe(self, element, **values):
        properties = [self.PropertySingleValue(name, None, value) for name, value in values.items()]
        own = self.rooted("PropertySet", Name="Bars", HasProperties=properties)
        self.rooted("RelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=own)

    def saved(self, folder):
        path = folder / "bars.ifc"
        path.write_text(self.text(), encoding="utf-8")
        return path

    def scheduled(self, folder):
        return scheduled(self.saved(folder))


def scheduled(path):
    return pipeline.schedule(pipeline.read_with_all_bars(path, Project()), Project())


def placed_corners(sets, origin=0.0):
    """Those of every copy, in an order that does not depend on how they are grouped."""
    points = np.concatenate([each.copies.of(each.line.corners).reshape(-1, 3) for each in sets]) + origin
    return points[np.argsort((points - points.mean(axis=0)) @ [1, np.e, np.pi])]


def notices(study):
    return " ".join(notice.text for notice in study.notices)
