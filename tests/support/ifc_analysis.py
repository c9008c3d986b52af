"""Small analysis models as another program might write them."""

import numpy as np

from ifcbridge.formats.ifc.read import read_ifc
from tests.support.ifc_solids import Draft

FIXED, PINNED = (True,) * 6, (True,) * 3 + (False,) * 3


class Analysis(Draft):
    """Everything that it makes joins `self.model`. Lengths are in the file's unit."""

    def __init__(self, schema="IFC4", prefix=None):
        super().__init__(schema, prefix)
        self.is_2x3 = schema == "IFC2X3"
        self.history = self._history() if self.is_2x3 else None
        self.file.by_type("IfcProject")[0].OwnerHistory = self.history
        self.place = self.LocalPlacement(None, self.axes())
        self.concrete = self.Material("C30/37")
        self.model = self.another_model("Model")

    def _history(self):
        maker = self.Organization(Name="Trial")
        user = self.PersonAndOrganization(self.Person(FamilyName="Trial"), maker)
        return self.OwnerHistory(
            user, self.Application(maker, "1", "Trial", "Trial"), None, "ADDED", CreationDate=0
        )

    def rooted(self, ifc_class, **attributes):
        return super().rooted(ifc_class, OwnerHistory=self.__dict__.get("history"), **attributes)

    def another_model(self, name):
        self.model = self.rooted("StructuralAnalysisModel", Name=name, PredefinedType="LOADING_3D")
        return self.model

    def group(self, group, *objects, factor=None):
        kind, more = (
            ("RelAssignsToGroup", {}) if factor is None else ("RelAssignsToGroupByFactor", {"Factor": factor})
        )
        self.rooted(kind, RelatedObjects=objects, RelatingGroup=group, **more)

    def vertex(self, point):
        return self.VertexPoint(self.point(*point))

    def edge(self, start, end):
        return self.Edge(self.vertex(start), self.vertex(end))

    def face(self, *rings):
        loops = [
            self.EdgeLoop(
                [
                    self.OrientedEdge(EdgeElement=self.edge(a, b), Orientation=True)
                    for a, b in zip(ring, [*ring[1:], ring[0]], strict=True)
                ]
            )
            for ring in rings
        ]
        a, b, c = np.array(rings[0][:3], float)
        plane = self.Plane(self.axes(a, np.cross(b - a, c - b), b - a))
        return self.FaceSurface([self.FaceBound(loop, True) for loop in loops], plane, True)

    def shown(self, part, kind="Undefined"):
        shape = self.TopologyRepresentation(self.context, "Reference", kind, [part])
        return {
            "ObjectPlacement": self.place,
            "Representation": self.ProductDefinitionShape(None, None, [shape]),
        }

    def item(self, ifc_class, part, kind, **attributes):
        item = self.rooted(f"Structural{ifc_class}", **self.shown(part, kind), **attributes)
        self.group(self.model, item)
        return item

    def condition(self, values, kind="Node"):
        if values is None:
            return None
        if self.is_2x3:
            springs = [-1.0 if value is True else float(value) for value in values]
        else:
            names = ("LinearStiffness", "RotationalStiffness")
            if kind == "Edge":
                names = ("ModulusOfLinearSubgradeReaction", "ModulusOfRotationalSubgradeReaction")
            springs = [
                self.Boolean(v) if isinstance(v, bool) else v and getattr(self, f"{names[k // 3]}Measure")(v)
                for k, v in enumerate(values)
            ]
        return getattr(self, f"Boundary{kind}Condition")(None, *springs)

    def node(self, point, holds=None, kind="Vertex", **attributes):
        return self.item(
            "PointConnection", self.vertex(point), kind, AppliedCondition=self.condition(holds), **attributes
        )

    def seam(self, start, end, holds=None):
        seam = self.item(
            "CurveConnection", self.edge(start, end), "Edge", AppliedCondition=self.condition(holds, "Edge")
        )
        if not self.is_2x3:
            seam[8] = self.way(0, 0, 1)
        return seam

    def bar(self, start, end, *, z=(0, 0, 1), edge=None, section=(0.3, 0.6), cardinal=None, **attributes):
        """`section` is a rectangle's sides, a profile, or None."""
        attributes = {"PredefinedType": "RIGID_JOINED_MEMBER", **attributes}
        if not self.is_2x3:
            attributes["Axis"] = self.way(*z)
        bar = self.item("CurveMember", edge or self.edge(start, end), "Edge", **attributes)
        profile = self.profile("Rectangle", *section) if isinstance(section, tuple) else section
        if profile is None or self.is_2x3:
            self.give(bar, self.concrete)
        else:
            self.give(bar, self.MaterialProfileSetUsage(self.profile_set(profile), cardinal))
        if profile is not None and self.is_2x3:
            self.rooted(
                "RelAssociatesProfileProperties",
                RelatedObjects=[bar],
                RelatingProfileProperties=self.GeneralProfileProperties(None, profile),
                ProfileOrientation=self.way(*z),
            )
        return bar

    def profile_set(self, profile):
        return self.MaterialProfileSet(None, None, [self.MaterialProfile(None, None, self.concrete, profile)])

    def give(self, member, material):
        self.rooted("RelAssociatesMaterial", RelatedObjects=[member], RelatingMaterial=material)

    def plate(self, *rings, thickness=0.2):
        plate = self.item(
            "SurfaceMember", self.face(*rings), "Face", PredefinedType="SHELL", Thickness=thickness
        )
        self.give(plate, self.concrete)
        return plate

    def join(self, member, connection, holds=None, axes=None, eccentricity=None):
        kind = "Edge" if connection.is_a("IfcStructuralCurveConnection") else "Node"
        more = {"ConnectionConstraint": eccentricity} if eccentricity else {}
        return self.rooted(
            "RelConnectsWithEccentricity" if eccentricity else "RelConnectsStructuralMember",
            RelatingStructuralMember=member,
            RelatedStructuralConnection=connection,
            AppliedCondition=self.condition(holds, kind),
            ConditionCoordinateSystem=axes,
            **more,
        )

    def span(self, start=(0, 0, 0), end=(10, 0, 0), holds=(FIXED, FIXED), **options):
        bar = self.bar(start, end, **options)
        for point, held in zip((start, end), holds, strict=True):
            self.join(bar, self.node(point, held))
        return bar

    def loading(self, name, kind="LOAD_CASE", *objects, **attributes):
        ifc_class = "StructuralLoadCase" if kind == "LOAD_CASE" and not self.is_2x3 else "StructuralLoadGroup"
        attributes = {"ActionType": "NOTDEFINED", "ActionSource": "NOTDEFINED", **attributes}
        group = self.rooted(ifc_class, Name=name, PredefinedType=kind, **attributes)
        if objects:
            self.group(group, *objects)
        return group

    def force(self, kind, *values):
        return getattr(self, f"StructuralLoad{kind}Force")(None, *map(float, values))

    def samples(self, kind, *pairs):
        """From pairs of a location and a load along z."""
        values = [self.force(kind, 0, 0, value) for _, value in pairs]
        return self.StructuralLoadConfiguration(
            None, values, [np.ravel(at).astype(float).tolist() for at, _ in pairs]
        )

    def action(self, kind, item, load, *, on=None, local=False, varying=False, **attributes):
        if kind != "Point":
            attributes.setdefault("ProjectedOrTrue", "TRUE_LENGTH")
        if kind in ("Curve", "Surface"):
            attributes.setdefault("PredefinedType", "CONST")
        action = self.rooted(
            f"Structural{kind}Action{'Varying' * varying}",
            AppliedLoad=load,
            GlobalOrLocal="LOCAL_COORDS" if local else "GLOBAL_COORDS",
            DestabilizingLoad=False,
            **(self.shown(on) if on else {}),
            **attributes,
        )
        self.rooted("RelConnectsStructuralActivity", RelatingElement=item, RelatedStructuralActivity=action)
        return action

    def save(self, folder):
        path = folder / "analysis.ifc"
        path.write_text(self.text(), encoding="utf-8")
        return path

    def frame(self, folder):
        """Also asserts that the reader had nothing to say."""
        bridge = read_ifc(self.save(folder))
        assert not bridge.notices and not bridge.assumptions
        return bridge.frame


def resultant(case):
    """The force of a case's loads, and their moment about the origin, by Simpson's rule and triangle fans."""
    total = np.zeros(6)
    for load in case.loads:
        points, values = load.points, load.values
        if load.spread == "point":
            samples = [(points[0], values[0])]
        elif load.spread == "line":
            length = np.linalg.norm(points[1] - points[0])
            mixes = {(1, 0): 1 / 6, (0.5, 0.5): 4 / 6, (0, 1): 1 / 6}
            samples = [
                (np.array(mix) @ points, np.array(mix) @ values * w * length) for mix, w in mixes.items()
            ]
        else:
            samples = []
            for fan in ([0, k, k + 1] for k in range(1, len(points) - 1)):
                area = np.linalg.norm(np.cross(*(points[fan[1:]] - points[0]))) / 2
                samples += [(mix @ points[fan], mix @ values[fan] * area / 3) for mix in (1 - np.eye(3)) / 2]
        for at, value in samples:
            total += value + np.r_[0, 0, 0, np.cross(at, value[:3])]
    return total
