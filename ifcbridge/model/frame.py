"""A structure given as lines and faces: drawn in DXF, or another program's analytical model.

Coordinates are metres from `Bridge.origin`. Each line, face and point belongs to an `Element` of the
bridge, which carries its name, layer and material, and which the project file's rules choose.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from shapely import MultiPolygon, Polygon

from ifcbridge.geometry.arrays import Floats

RIGID = np.inf  # as a stiffness; 0 is free, and anything between is a spring in N/m or Nm/rad


@dataclass(frozen=True, eq=False)
class Profile:
    """A cross-section as given: (y, z) about the member's line, which need not be its centroid."""

    name: str
    outline: Polygon | MultiPolygon


@dataclass(frozen=True, eq=False)
class Line:
    element: str  # GlobalId
    nodes: tuple[int, ...]  # two or more, in order; the line is straight between them
    profile: Profile | None = None  # None leaves it to the project file
    end_profile: Profile | None = None  # when it tapers
    z_hint: Floats | None = None  # None: z is up, or along the model's x for an upright line
    offsets: Floats = field(default_factory=lambda: np.zeros((2, 3)))  # rigid arms at its ends, in model axes
    ends: Floats = field(
        default_factory=lambda: np.full((2, 6), RIGID)
    )  # stiffness to each end's node, local


@dataclass(frozen=True, eq=False)
class Face:
    element: str
    rings: tuple[tuple[int, ...], ...]  # nodes of its outline, then of each opening; nearly plane
    thickness: float | None = None  # None leaves it to the project file
    offset: float = 0.0  # of its mid-surface, along the normal that its outline runs anticlockwise about
    inner_nodes: tuple[int, ...] = ()  # others that the source says it is joined to
    edge_stiffness: dict[int, Floats] = field(default_factory=dict)  # by outline edge; x runs along the edge


@dataclass(frozen=True, eq=False)
class Point:
    """A drawn point. Its layer's name or the project file may make it a support or a bearing."""

    element: str
    node: int


@dataclass(frozen=True, eq=False)
class Restraint:
    """Ground under one node, or along the line through several."""

    name: str
    nodes: tuple[int, ...]
    stiffness: Floats  # (6,); per metre along a line
    axes: Floats = field(default_factory=lambda: np.eye(3))


@dataclass(frozen=True, eq=False)
class Coupling:
    """A rigid arm from the first node to the second, with springs at the second."""

    name: str
    nodes: tuple[int, int]
    stiffness: Floats = field(default_factory=lambda: np.full(6, RIGID))
    axes: Floats = field(default_factory=lambda: np.eye(3))


@dataclass(frozen=True, eq=False)
class Load:
    """Forces and moments in model axes: at a point, per metre of true length, or per true square metre."""

    spread: Literal["point", "line", "area"]
    points: Floats  # (k, 3): the point; the polyline that it runs along; or the outline that it covers
    values: Floats  # (k, 6): at each of those points, and linear between
    element: str | None = None  # the line or face that it acts on, when the source says
    node: int | None = None  # or the node


@dataclass(frozen=True, eq=False)
class LoadCase:
    name: str
    loads: tuple[Load, ...]
    gravity: Floats = field(
        default_factory=lambda: np.zeros(3)
    )  # self-weight factors; (0, 0, -1) is its weight
    is_permanent: bool = False


@dataclass(frozen=True)
class Combination:
    name: str
    factors: tuple[tuple[str, float], ...]  # by the name of a case


@dataclass(frozen=True, eq=False)
class Frame:
    nodes: Floats  # (n, 3)
    lines: tuple[Line, ...] = ()
    faces: tuple[Face, ...] = ()
    points: tuple[Point, ...] = ()
    restraints: tuple[Restraint, ...] = ()
    couplings: tuple[Coupling, ...] = ()
    masses: tuple[tuple[int, float], ...] = ()  # node and kg
    cases: tuple[LoadCase, ...] = ()
    combinations: tuple[Combination, ...] = ()
    # A drawing has no connectivity of its own, so nodes that nearly coincide are welded. Otherwise they
    # stay apart. Either way, a node that lies part way along a line, or on a face, is joined to it.
    is_drawn: bool = False
    # By GlobalId, the keys of `members` that an earlier run was given. The project file's come after them.
    rules: dict[str, dict[str, object]] = field(default_factory=dict)
