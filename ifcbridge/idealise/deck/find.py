"""Finding the decks of a model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcbridge.geometry.arrays import UP, Flags, Floats, Ints, axes_from
from ifcbridge.geometry.mesh import Mesh
from ifcbridge.geometry.route import Route
from ifcbridge.idealise.deck.carriage import (
    Reach,
    cross_spans,
    depths_along,
    superstructure,
    support_lines,
    support_points,
)
from ifcbridge.idealise.deck.centre import Course, centre_of, ring_of
from ifcbridge.idealise.deck.choose import BROAD, PIER_GAP, running_surfaces
from ifcbridge.idealise.deck.evidence import is_part, kind_of
from ifcbridge.idealise.deck.faces import Faces
from ifcbridge.idealise.deck.facets import tiled
from ifcbridge.idealise.deck.joints import Joints
from ifcbridge.idealise.deck.kerbs import Furniture, roadway_of, uprights_of
from ifcbridge.idealise.deck.stated import stated_lines, stated_members
from ifcbridge.idealise.deck.surfaces import NARROWEST, Surface
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.bridge import Bridge, Element, Identity
from ifcbridge.model.deck import Deck
from ifcbridge.model.records import Assumption, Notice
from ifcbridge.model.study import Disposition
from ifcbridge.project.mappings import Mappings, mappings_of
from ifcbridge.project.settings import Project

FOUNDATIONS = ("footing", "pile", "approach slab")
PIERS = ("abutment", "wall", "column")
REMEDY = "Name the elements that carry traffic in `elements` under [deck] in the project file."
_DEEPEST_FILL = 10.0  # m between a buried structure and a track that is still its own


def find_decks(
    bridge: Bridge,
    identities: Mapping[str, Identity],
    dispositions: Mapping[str, Disposition],
    model: AnalyticalModel,
    project: Project,
) -> tuple[tuple[Deck, ...], tuple[Assumption, ...], tuple[Notice, ...]]:
    """The decks, largest first."""
    finder = _Finder(bridge, identities, dispositions, model, Joints(model), mappings_of(project))
    surfaces, doubtful = finder.surfaces(project)
    lines = stated_lines(bridge, surfaces, project)
    if not surfaces:
        text = f"No deck was found: nothing that spans has a level top {NARROWEST:g} m wide. {REMEDY}"
        return (), (), (Notice(text),)
    text = "A surface of {:.0f} m² is not taken as a deck, and carries no traffic. {}"
    notices = [Notice(text.format(s.plan.area, REMEDY), finder.guids(s.members)) for s in doubtful]
    decks, assumptions = [], []
    for number, (surface, line) in enumerate(zip(surfaces, lines, strict=True), 1):
        others = [member for other in surfaces if other is not surface for member in other.members]
        deck, is_sure = finder.deck(f"Deck {number}", surface, others, line)
        guids = finder.guids(surface.members)
        decks.append(deck)
        assumptions += _assumed(deck, surface, guids, project, line is not None)
        assumptions += [_direction(deck, bridge.origin)] if line is None else []
        if not is_sure:
            fault = "is taken straight through it" if line is None else "is doubtful"
            text = (
                f"{deck.name} has no two sides that its centre line runs between, so the line {fault}. "
                "Give or check `centre_line_m` under [deck] in the project file."
            )
            notices.append(Notice(text, guids))
    return tuple(decks), tuple(assumptions), tuple(notices)


def _direction(deck: Deck, origin: Floats) -> Assumption:
    start, end = (f"[{x:z.1f}, {y:z.1f}]" for x, y in (deck.line.points[[0, -1]] + origin)[:, :2])
    text = f"The centre line of {deck.name} runs from {start} to {end}. Left and right are seen that way."
    return Assumption(text, "deck.centre_line_m")


def _assumed(
    deck: Deck, surface: Surface, guids: tuple[str, ...], project: Project, has_line: bool
) -> list[Assumption]:
    narrowest, widest = (f"{width:.1f}" for width in np.quantile(np.diff(deck.edges), [0, 1]))
    width = widest if narrowest == widest else f"{narrowest} to {widest}"
    spans = ", ".join(f"{span:.1f}" for span in np.diff(deck.support_lines))
    carried = {0: "", 1: ", on one line of supports", 2: f", with a span of {spans} m"}
    how = carried.get(len(deck.support_lines), f", with spans of {spans} m")
    if deck.cross_spans:
        how = f", on {len(deck.cross_spans)} beams that span across it"
    size = f"{deck.length:.1f} m long and {width} m wide{how}"
    found = []
    if project.deck.elements is None:
        found.append(Assumption(f"{deck.name} is the top of these elements: {size}.", "deck.elements", guids))
    elif not has_line:
        text = f"{deck.name} runs along the middle of its width: {size}."
        found.append(Assumption(text, "deck.centre_line_m", guids))
    if surface.is_open:
        text = (
            f"{deck.name} has no slab. A load between its bars is shared among the nearest by the lever "
            "rule, and none stands outside the outer ones."
        )
        found.append(Assumption(text, "deck.elements", guids))
    if surface.is_vault:
        text = f"Traffic on {deck.name} acts on the vault straight below it: fill does not spread it."
        found.append(Assumption(text, "deck.elements", guids))
    return found


@dataclass(frozen=True, eq=False)
class _Finder:
    bridge: Bridge
    identities: Mapping[str, Identity]
    dispositions: Mapping[str, Disposition]
    model: AnalyticalModel
    joints: Joints
    tables: Mappings

    @cached_property
    def reach(self) -> Reach:
        return Reach.of(self.model)

    def guids(self, members: Ints) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.model.members[member].element for member in members))

    def of_kinds(self, kinds: tuple[str, ...]) -> Flags:
        return np.array([self.identities[member.element].kind in kinds for member in self.model.members])

    @cached_property
    def is_foundation(self) -> Flags:
        roles = np.array([self.identities[member.element].role for member in self.model.members])
        return self.of_kinds(FOUNDATIONS) | (roles == "foundation")

    def surfaces(self, project: Project) -> tuple[list[Surface], list[Surface]]:
        model, joints = self.model, self.joints
        stated = stated_members(self.bridge, model, project)
        if stated is not None:
            found = running_surfaces(model, joints, stated, stated=True)
            if not found[0]:
                message = (
                    f"have no level top {NARROWEST:g} m wide. Name a slab, a wide girder or several girders."
                )
                raise project.document.error(("deck", "elements"), message)
            return found
        used = (e for e in self.bridge.elements if self.dispositions[e.guid].use == "structure")
        roofs = {element.guid for element in used if is_part(self.tables, element, "cover")}
        spans = ~self.is_foundation & ~joints.is_bedded
        plain = spans & ~self.of_kinds(PIERS) & [member.element not in roofs for member in model.members]
        found = running_surfaces(model, joints, plain)
        # A frame may be one element, named for its walls, and a culvert's top slab may be called its roof.
        plates = spans & [member.form == "plate" for member in model.members]
        return found if found[0] or not (plates & ~plain).any() else running_surfaces(model, joints, plates)

    def deck(self, name: str, surface: Surface, others: list[int], line: Floats | None) -> tuple[Deck, bool]:
        """And whether its outline shows where its centre line is."""
        model, joints, faces = self.model, self.joints, tiled(surface)
        own, foreign = (np.isin(np.arange(joints.ground), of) for of in (surface.members, others))
        own &= ~self._wall_tops(surface)
        foreign = (foreign | self.is_foundation | self.of_kinds(("abutment",))) & ~own

        def carriage(*courses: Course) -> tuple[Flags, Flags, Floats]:
            members, girders = superstructure(model, joints, self.reach, list(courses), own, foreign)
            return members, girders, support_points(model, joints, members, faces)

        # The supports say which way the deck runs, and that says which members are girders.
        ways = axes_from(model.along, UP)[:2, :2]
        supports = carriage(*(Course.through(np.outer([0, 1], way)) for way in ways))[2]
        centre = centre_of(surface.plan, model.along, supports, line)
        course, edges = centre.course, centre.edges
        members, girders, supports = carriage(course)
        plan = course.route.points[:, :2]
        tops = faces.top_at(plan)
        roadway = roadway_of(course, edges, faces, self._furniture(course, faces, own))
        guids = set(self.guids(surface.members))
        elements = [element for element in self.bridge.elements if element.guid in guids]
        deck = Deck(
            name,
            *faces.as_facets(),
            Route(course.route.stations, np.column_stack([plan, tops])),
            edges,
            depths_along(model, self.reach, course, tops, own, girders),
            support_lines(course, supports, edges, ring_of(surface.plan)),
            tuple(np.flatnonzero(members).tolist()),
            roadway.kerbs,
            roadway.footways,
            *kind_of(self.tables, self.bridge, elements, self._track_on(surface)),
            roadway.surfaced,
            cross_spans(model, joints, members, course),
        )
        return deck, centre.is_sure

    def _wall_tops(self, surface: Surface) -> Flags:
        """Back walls and piers that come up flush with the deck carry traffic, but are not superstructure."""
        bodies, faces = self.joints.bodies, surface.faces
        areas = np.bincount(bodies[faces.member], faces.areas, len(bodies))[bodies]
        grounded = bodies[self.joints.held[self.joints.held[:, 0] != self.joints.ground, 0]]
        return np.isin(bodies, grounded) & (areas < min(PIER_GAP * surface.width, areas.max() / 2))

    def _furniture(self, course: Course, faces: Faces, own: Flags) -> Furniture:
        def solids(elements: Iterable[Element]) -> list[Mesh]:
            return [solid for element in elements for solid in element.solids]

        def loads(*kinds: str) -> list[Element]:
            return [e for e in used["load"] if self.identities[e.guid].kind in kinds]

        used = {
            use: [e for e in self.bridge.elements if self.dispositions[e.guid].use == use]
            for use in ("structure", "load")
        }
        if self.bridge.frame:
            # A line drawn in a slab's plane stands for a girder under it, though its solid rises above.
            beams, sections = self.model.beams, self.model.sections
            is_broad = np.array([np.ptp(section.outline.bounds[::2]) >= BROAD for section in sections], bool)
            broad = beams.member[is_broad[beams.sections[:, 0]] & own[beams.member]]
            solid = set(self.guids(np.union1d(broad, self.model.shells.member)))
            used["structure"] = [element for element in used["structure"] if element.guid in solid]
        return Furniture(
            solids(used["structure"]),
            solids(loads("barrier")),
            solids(loads("surfacing", "pavement", "slab", "beam", "wall", "plate", "")),
            solids(e for e in used["load"] if is_part(self.tables, e, "ballast")),
            uprights_of(self.model, course, faces),
        )

    def _track_on(self, surface: Surface) -> Element | None:
        """A rail, a sleeper or ballast over it, whether or not that was found to weigh on it."""
        elements = [
            e
            for e in self.bridge.elements
            if (e.solids or e.surfaces)
            and self.dispositions[e.guid].use != "structure"
            and self.identities[e.guid].kind not in ("barrier", "reinforcement", "fastener", "bearing")
        ]
        for element in (e for e in elements if is_part(self.tables, e, "track", "ballast")):
            corners = np.concatenate([mesh.corners for mesh in (*element.solids, *element.surfaces)])
            over = np.flatnonzero(shapely.intersects(surface.plan, shapely.linestrings(corners[..., :2])))
            if len(over):
                points = corners[over].mean(axis=1)
                if 0 < (points[:, 2] - surface.faces.top_at(points)).max() < _DEEPEST_FILL:
                    return element
        return None
