"""Materials and profiles of the analytical members, each written once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.write import measures as kinds
from ifcbridge.formats.ifc.write.additions import Additions, label, text
from ifcbridge.formats.ifc.write.measures import Measures
from ifcbridge.formats.ifc.write.topology import Topology
from ifcbridge.formats.pieces import Run
from ifcbridge.model.bridge import Material
from ifcbridge.sections.section import Section

CENTROID = 10  # as a cardinal point
_STRENGTHS = {
    "concrete": ("Pset_MaterialConcrete", "CompressiveStrength"),
    "steel": ("Pset_MaterialSteel", "YieldStress"),
}
Values = dict[str, tuple[float, kinds.Kind]]


class Materials:
    """Collects the members that share a material or a profile; `write` relates them."""

    def __init__(self, topology: Topology, sections: Sequence[Section]) -> None:
        self.topology, self.sections = topology, sections
        self.additions, self.measures, self.new = topology.additions, topology.measures, topology.new
        self._plain: dict[Material, list[Entity]] = defaultdict(list)
        self._profiled: dict[tuple[Material, tuple[int, int]], list[Entity]] = defaultdict(list)
        self._oriented: dict[tuple[int, Entity, str], list[Entity]] = defaultdict(list)
        self._materials: dict[Material, Entity] = {}
        self._profiles: dict[int, tuple[Entity, Entity]] = {}
        self._sets: dict[tuple[Material, int], Entity] = {}

    def give(self, member: Entity, material: Material) -> None:
        self._plain[material].append(member)

    def give_profile(self, member: Entity, material: Material, run: Run) -> None:
        if not self.additions.is_2x3:
            self._profiled[material, run.sections].append(member)
            return
        self.give(member, material)
        start, end = run.sections
        places = {"Profile": start} if start == end else {"Start profile": start, "End profile": end}
        for place, section in places.items():
            self._oriented[section, self.topology.direction(run.axes[2]), place].append(member)

    def write(self) -> None:
        for material, members in self._plain.items():
            self._associate(members, self._material(material))
        for (material, (start, end)), members in self._profiled.items():
            first = (self._set(material, start), CENTROID)
            if start == end:
                usage = self.new("IfcMaterialProfileSetUsage", *first)
            else:
                last = (self._set(material, end), CENTROID)
                usage = self.new("IfcMaterialProfileSetUsageTapering", *first, None, *last)
            self._associate(members, usage)
        for (section, z, place), members in self._oriented.items():
            self.additions.root(
                "IfcRelAssociatesProfileProperties",
                members[0].GlobalId + place,
                Name=place,
                RelatedObjects=members,
                RelatingProfileProperties=self._profile(section)[1],
                ProfileOrientation=z,
            )

    def _associate(self, members: list[Entity], material: Entity) -> None:
        self.additions.root(
            "IfcRelAssociatesMaterial", members[0].GlobalId, RelatedObjects=members, RelatingMaterial=material
        )

    def _material(self, material: Material) -> Entity:
        if material not in self._materials:
            self._materials[material] = material_entity(self.additions, self.measures, material)
        return self._materials[material]

    def _set(self, material: Material, section: int) -> Entity:
        if (material, section) not in self._sets:
            profile = self._profile(section)[0]
            part = self.new("IfcMaterialProfile", None, None, self._material(material), profile)
            self._sets[material, section] = self.new(
                "IfcMaterialProfileSet", profile.ProfileName, None, (part,)
            )
        return self._sets[material, section]

    def _profile(self, index: int) -> tuple[Entity, Entity]:
        """The outline, and the entity that holds its properties."""
        if index in self._profiles:
            return self._profiles[index]
        section, name = self.sections[index], f"Section {len(self._profiles) + 1}"
        profile = outline_profile(self.additions, self.measures, section.outline, name)
        values: Values = {
            "CrossSectionArea": (section.area, kinds.AREA),
            "MomentOfInertiaY": (section.i_y, kinds.SECOND_MOMENT),
            "MomentOfInertiaZ": (section.i_z, kinds.SECOND_MOMENT),
            "MomentOfInertiaYZ": (section.i_yz, kinds.SECOND_MOMENT),
            "TorsionalConstantX": (section.torsion_constant, kinds.SECOND_MOMENT),
            "ShearDeformationAreaY": (section.shear_area_y, kinds.AREA),
            "ShearDeformationAreaZ": (section.shear_area_z, kinds.AREA),
            "ShearCentreY": (section.shear_centre[0], kinds.LENGTH),
            "ShearCentreZ": (section.shear_centre[1], kinds.LENGTH),
        }
        if self.additions.is_2x3:
            held = self.new("IfcStructuralProfileProperties", name, profile, **_bare(self.measures, values))
        else:
            held = self.new(
                "IfcProfileProperties",
                "Pset_ProfileMechanical",
                None,
                _properties(self.measures, values),
                profile,
            )
        self._profiles[index] = profile, held
        return profile, held


def material_entity(additions: Additions, measures: Measures, material: Material) -> Entity:
    new = additions.new
    entity = new("IfcMaterial", label(material.name or material.family))
    common: Values = {"MassDensity": (material.density, kinds.DENSITY)}
    mechanical: Values = {
        "YoungModulus": (material.modulus, kinds.MODULUS),
        "ShearModulus": (material.shear_modulus, kinds.MODULUS),
    }
    if material.poisson > 0:  # its measure cannot hold zero, and the two moduli imply it
        mechanical["PoissonRatio"] = (material.poisson, kinds.POSITIVE_RATIO)
    strengths: Values = {}
    if material.strength and material.family in _STRENGTHS:
        strengths[_STRENGTHS[material.family][1]] = (material.strength, kinds.PRESSURE)
    if material.ultimate_strength and material.family == "steel":
        strengths["UltimateStress"] = (material.ultimate_strength, kinds.PRESSURE)
    if additions.is_2x3:
        new("IfcGeneralMaterialProperties", Material=entity, **_bare(measures, common))
        if strengths and material.family == "steel":
            new(
                "IfcMechanicalSteelMaterialProperties",
                Material=entity,
                **_bare(measures, mechanical | strengths),
            )
        else:
            new("IfcMechanicalMaterialProperties", Material=entity, **_bare(measures, mechanical))
        return entity
    entity.Description, entity.Category = text(material.source) or None, material.family
    sets = {"Pset_MaterialCommon": common, "Pset_MaterialMechanical": mechanical}
    if strengths:
        sets[_STRENGTHS[material.family][0]] = strengths
    for name, values in sets.items():
        new("IfcMaterialProperties", name, None, _properties(measures, values), entity)
    return entity


def outline_profile(
    additions: Additions, measures: Measures, outline: shapely.Polygon | shapely.MultiPolygon, name: str
) -> Entity:
    polygons, title = shapely.get_parts(shapely.orient_polygons(outline)), label(name) or None
    if len(polygons) > 1:
        parts = [outline_profile(additions, measures, polygon, "") for polygon in polygons]
        return additions.new("IfcCompositeProfileDef", "AREA", title, parts)
    outer, *holes = (_ring(additions, measures, ring) for ring in shapely.get_rings(polygons[0]))
    if holes:
        return additions.new("IfcArbitraryProfileDefWithVoids", "AREA", title, outer, holes)
    return additions.new("IfcArbitraryClosedProfileDef", "AREA", title, outer)


def _ring(additions: Additions, measures: Measures, ring: shapely.LinearRing) -> Entity:
    new, corners = additions.new, measures.lengths(np.array(ring.coords)[:-1])
    if additions.is_2x3:
        points = [new("IfcCartesianPoint", corner) for corner in corners]
        return new("IfcPolyline", [*points, points[0]])
    closed = new("IfcLineIndex", [*range(1, len(corners) + 1), 1])
    return new("IfcIndexedPolyCurve", new("IfcCartesianPointList2D", corners), (closed,), False)


def _bare(measures: Measures, values: Values) -> dict[str, float]:
    return {name: measures.bare(value, kind) for name, (value, kind) in values.items()}


def _properties(measures: Measures, values: Values) -> list[Entity]:
    return [measures.single(name, value, kind) for name, (value, kind) in values.items()]
