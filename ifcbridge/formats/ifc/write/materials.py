"""Materials and profiles of the analytical members, each written once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ifcbridge.formats.ifc.entities import Entity
from ifcbridge.formats.ifc.write import measures as kinds
from ifcbridge.formats.ifc.write.additions import label, text
from ifcbridge.formats.ifc.write.pieces import Run
from ifcbridge.formats.ifc.write.topology import Topology
from ifcbridge.model.bridge import Material
from ifcbridge.sections.section import Section

CENTROID = 10  # as a cardinal point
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
        if material in self._materials:
            return self._materials[material]
        entity = self._materials[material] = self.new("IfcMaterial", label(material.name))
        common: Values = {"MassDensity": (material.density, kinds.DENSITY)}
        mechanical: Values = {
            "YoungModulus": (material.modulus, kinds.MODULUS),
            "ShearModulus": (material.shear_modulus, kinds.MODULUS),
        }
        if material.poisson > 0:  # its measure cannot hold zero, and the two moduli imply it
            mechanical["PoissonRatio"] = (material.poisson, kinds.POSITIVE_RATIO)
        if self.additions.is_2x3:
            self.new("IfcGeneralMaterialProperties", Material=entity, **self._bare(common))
            self.new("IfcMechanicalMaterialProperties", Material=entity, **self._bare(mechanical))
        else:
            entity.Description, entity.Category = text(material.source) or None, material.family
            for name, values in (("Pset_MaterialCommon", common), ("Pset_MaterialMechanical", mechanical)):
                self.new("IfcMaterialProperties", name, None, self._properties(values), entity)
        return entity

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
        polygons = shapely.get_parts(shapely.orient_polygons(section.outline))
        if len(polygons) == 1:
            profile = self._outline(polygons[0], name)
        else:
            profile = self.new(
                "IfcCompositeProfileDef", "AREA", name, [self._outline(p, None) for p in polygons]
            )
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
            held = self.new("IfcStructuralProfileProperties", name, profile, **self._bare(values))
        else:
            held = self.new(
                "IfcProfileProperties", "Pset_ProfileMechanical", None, self._properties(values), profile
            )
        self._profiles[index] = profile, held
        return profile, held

    def _outline(self, polygon: shapely.Polygon, name: str | None) -> Entity:
        outer, *holes = (self._ring(ring) for ring in shapely.get_rings(polygon))
        if holes:
            return self.new("IfcArbitraryProfileDefWithVoids", "AREA", name, outer, holes)
        return self.new("IfcArbitraryClosedProfileDef", "AREA", name, outer)

    def _ring(self, ring: shapely.LinearRing) -> Entity:
        corners = self.measures.lengths(np.array(ring.coords)[:-1])
        if self.additions.is_2x3:
            points = [self.new("IfcCartesianPoint", corner) for corner in corners]
            return self.new("IfcPolyline", [*points, points[0]])
        closed = self.new("IfcLineIndex", [*range(1, len(corners) + 1), 1])
        return self.new("IfcIndexedPolyCurve", self.new("IfcCartesianPointList2D", corners), (closed,), False)

    def _bare(self, values: Values) -> dict[str, float]:
        return {name: self.measures.bare(value, kind) for name, (value, kind) in values.items()}

    def _properties(self, values: Values) -> list[Entity]:
        return [self.measures.single(name, value, kind) for name, (value, kind) in values.items()]
