"""The cross-sections of curve members, about the member's line."""

from collections import defaultdict
from dataclasses import dataclass

import ifcopenshell
import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.affinity import translate

from ifcbridge.formats.ifc.curves import Curves, direction
from ifcbridge.formats.ifc.entities import MALFORMED, Entity, ShapeError, instances_in, optional, text
from ifcbridge.formats.ifc.profiles import regions_of
from ifcbridge.formats.ifc.properties import Properties
from ifcbridge.formats.ifc.relations import Index, Relations
from ifcbridge.formats.ifc.structural.reading import Reading, axes_along
from ifcbridge.formats.ifc.structural.remarks import reason_of
from ifcbridge.formats.ifc.structural.scope import authors
from ifcbridge.formats.ifc.sweeps import ROUND
from ifcbridge.geometry.arcs import Chords
from ifcbridge.geometry.arrays import UP, Floats
from ifcbridge.model.frame import Profile
from ifcbridge.project.profiles import profile_named
from ifcbridge.sections.properties import section_of

AGREEMENT = 0.05  # between a stated property and the outline's; root fillets alone make 4 %
OFF_CENTRE = 0.02  # of a section's size: a centroid this far from the line is worth a word
GIVE_ONE = "Give one with members.section."
# Cardinal points 1 to 19: across, then up. Left is towards +y, as seen along the member.
_CARDINAL = [
    *((across, up) for up in ("bottom", "middle", "top") for across in ("left", "middle", "right")),
    *(
        pair
        for centre in ("centroid", "shear")
        for pair in (
            (centre, centre),
            (centre, "bottom"),
            ("left", centre),
            ("right", centre),
            (centre, "top"),
        )
    ),
]
_STATED = {"CrossSectionArea": ("AREAUNIT", "area"), "MomentOfInertiaY": ("MOMENTOFINERTIAUNIT", "i_y")}


@dataclass(frozen=True, eq=False)
class Found:
    """Shared by the members that have the same profiles."""

    profile: Profile | None
    name: str
    remarks: tuple[str, ...] = ()


class Sections:
    def __init__(self, file: ifcopenshell.file, reading: Reading, relations: Relations) -> None:
        self._reading, self._relations = reading, relations
        self._curves = Curves(Chords(ROUND, keep_area=True), reading.units.angle)
        self._found: dict[tuple[tuple[int, ...], int | None], Found] = {}
        self._associations: Index = defaultdict(list)  # IFC2X3 only
        self._stated: Index = defaultdict(list)
        if file.schema == "IFC2X3":
            for relation in authors(file, "IfcRelAssociatesProfileProperties"):
                for member in instances_in(relation.RelatedObjects):
                    self._associations[member.id()].append(relation)
        for values in file.by_type("IfcProfileProperties"):
            for profile in instances_in(values.ProfileDefinition):
                self._stated[profile.id()].append(values)

    def of(self, member: Entity) -> tuple[Found, Found]:
        """At its start and at its end."""
        given = self._from_materials(member) or self._from_properties(member)
        if not given:
            given = [Found(None, "", (f"Some members have no profile. {GIVE_ONE}",))]
        for remark in (remark for found in given for remark in found.remarks):
            self._reading.remarks.add(remark, member)
        return given[0], given[-1]

    def z_hint(self, member: Entity, tangent: Floats) -> Floats | None:
        """In IFC2X3, which has no Axis: the placement's z, turned as the profile's association says."""
        placement = self._reading.topology.turn(member.ObjectPlacement)
        associations = self._associations.get(member.id())
        orientation = associations[0].ProfileOrientation if associations else None
        if orientation is not None and orientation.is_a("IfcDirection"):
            return direction(orientation, UP) @ placement
        _, y, z = axes_along(tangent, placement[2])
        angle = 0.0 if orientation is None else orientation[0] * self._reading.units.angle
        return np.cos(angle) * z - np.sin(angle) * y

    def _from_materials(self, member: Entity) -> list[Found]:
        for usage in self._relations.materials(member):
            first = optional(usage, "ForProfileSet") or usage
            ends = [(first, optional(usage, "CardinalPoint"))]
            if last := optional(usage, "ForProfileEndSet"):
                ends.append((last, usage.CardinalEndPoint or usage.CardinalPoint))
            if first.is_a("IfcMaterialProfileSet") or first.is_a("IfcMaterialProfile"):
                return [self._of_set(member, *end) for end in ends]
        return []

    def _of_set(self, member: Entity, profiles: Entity, cardinal: int | None) -> Found:
        parts = optional(profiles, "MaterialProfiles") or (profiles,)
        if len({part.Material for part in parts} - {None}) > 1:
            self._reading.remarks.add(
                "Sections of several materials were taken as wholly of the first, so their weight and "
                "stiffness are wrong. Give members.section and members.material.",
                member,
            )
        if any(any(optional(part, "OffsetValues") or ()) for part in parts):
            self._reading.remarks.add("Offsets of profiles along their member are not applied.", member)
        composite = optional(profiles, "CompositeProfile")
        return self._shared([composite] if composite else [part.Profile for part in parts], cardinal)

    def _from_properties(self, member: Entity) -> list[Found]:
        given = [relation.RelatingProfileProperties for relation in self._associations.get(member.id(), ())]
        if len(given) > 1:
            self._reading.remarks.add(
                "Members with several profiles were tapered from the first in the file to the last.", member
            )
        return [self._shared([values.ProfileDefinition or values], None) for values in given]

    def _shared(self, profiles: list[Entity], cardinal: int | None) -> Found:
        key = (tuple(profile.id() for profile in profiles), cardinal)
        if key not in self._found:
            self._found[key] = self._read(profiles, cardinal)
        return self._found[key]

    def _read(self, profiles: list[Entity], cardinal: int | None) -> Found:
        name = " + ".join(filter(None, (text(profile.ProfileName) for profile in profiles)))
        subject, remarks = f'The profile "{name}"' if name else "A profile", []
        try:
            outline = self._outline(profiles)
        except (ShapeError, *MALFORMED) as error:
            fault = f"{subject} has no outline that can be read: {reason_of(error)}."
            if (known := profile_named(name)) is None:
                return Found(None, name, (f"{fault} {GIVE_ONE}",))
            outline = known.outline
            remarks.append(f"{fault} It was taken from its name, as {known.name}.")
        if len(profiles) == 1:
            remarks += [f"{subject} {text}" for text in self._disagreements(profiles[0], outline)]
        if cardinal and 1 <= cardinal <= len(_CARDINAL):
            outline = translate(outline, *-_cardinal_point(outline, cardinal))
        elif outline.centroid.distance(shapely.Point(0, 0)) > OFF_CENTRE * outline.envelope.length / 4:
            remarks.append(
                f"{subject} has no cardinal point that is understood. Its origin was put on the member's "
                "line, which leaves its centroid off that line."
            )
        return Found(Profile(name or f"Profile #{profiles[0].id()}", outline), name, tuple(remarks))

    def _outline(self, profiles: list[Entity]) -> Polygon | MultiPolygon:
        if not all(profile.is_a("IfcProfileDef") for profile in profiles):
            raise ShapeError("the file gives only its properties")
        length = self._reading.units.length
        parts = [
            Polygon(rings[0] * length, [ring * length for ring in rings[1:]])
            for profile in profiles
            for rings in regions_of(profile, self._curves)
        ]
        return parts[0] if len(parts) == 1 else shapely.union_all(parts)

    def _disagreements(self, profile: Entity, outline: Polygon | MultiPolygon) -> list[str]:
        units, stated = self._reading.units, dict[str, object]()
        for values in self._stated.get(profile.id(), ()):
            stated |= Properties(units).values(optional(values, "Properties") or ())
            for name, (unit_type, _) in _STATED.items():
                if isinstance(value := optional(values, name), float):
                    stated[name] = value * units.scale(unit_type)
        if not stated.keys() & _STATED.keys():
            return []
        section = section_of(outline)
        ratios = {
            name: value / getattr(section, attribute)
            for name, (_, attribute) in _STATED.items()
            if isinstance(value := stated.get(name), float) and value > 0
        }
        return [
            f"states a {name} that is {ratio:.3g} times that of its outline. The outline is used."
            for name, ratio in ratios.items()
            if abs(ratio - 1) > AGREEMENT
        ]


def _cardinal_point(outline: Polygon | MultiPolygon, cardinal: int) -> Floats:
    across, up = _CARDINAL[cardinal - 1]
    low, high = np.reshape(outline.bounds, (2, 2))
    centroid = np.array(outline.centroid.coords[0])
    points = {"left": high, "top": high, "right": low, "bottom": low, "middle": (low + high) / 2}
    points["centroid"] = centroid
    if "shear" in (across, up):
        points["shear"] = centroid + section_of(outline).shear_centre
    return np.array([points[across][0], points[up][1]])
