"""Pretensioned beams as the writers show them. Compression is positive, and levels are from the centroid."""

from dataclasses import dataclass

from shapely import MultiPolygon, Polygon

from ifcbridge.geometry.arrays import Floats


@dataclass(frozen=True)
class Losses:
    """Of stress in the strands."""

    jacking: float  # before any
    relaxation: float  # on the bed
    elastic: float
    shrinkage: float  # these three share the loss of EN 1992-1-1 (5.46)
    creep: float
    later_relaxation: float

    @property
    def after_transfer(self) -> float:
        return self.jacking - self.relaxation - self.elastic

    @property
    def final(self) -> float:
        return self.after_transfer - self.shrinkage - self.creep - self.later_relaxation


@dataclass(frozen=True)
class MagnelLine:
    """e = slope / P + intercept, where P is the force after transfer."""

    limit: str  # such as "Tension at transfer"
    face: str
    slope: float
    intercept: float
    is_upper: bool  # the strands must lie below it


@dataclass(frozen=True)
class Magnel:
    lines: tuple[MagnelLine, ...]
    force: float  # of the strands as they are, after transfer
    eccentricity: float
    forces: tuple[float, float] | None  # the least and the most at that eccentricity; None if none will do
    least_force: float | None  # where the lines of tension meet, if the strands could lie anywhere


@dataclass(frozen=True, eq=False)
class CableZone:
    """Between which levels the strands' centroid must lie, for the force that they have at each station."""

    stations: Floats
    lowest: Floats
    highest: Floats
    eccentricity: Floats
    faces: Floats  # (n, 2): the soffit and the top


@dataclass(frozen=True)
class PhaseStresses:
    phase: str
    top: tuple[float, float]  # the least and the greatest
    soffit: tuple[float, float]
    limits: tuple[float | None, float | None]  # likewise


@dataclass(frozen=True, eq=False)
class PretensionedType:
    """Like beams with one pattern of strands. Figures are of the most stressed one, at its `station`."""

    name: str
    elements: tuple[str, ...]
    element: str
    station: float
    length: float
    is_modelled: bool  # the strands came with the model
    needs_stages: bool  # so that it has only the phases before service
    outline: Polygon | MultiPolygon
    at: Floats  # (s, 2): each strand's y and z
    at_end: Floats
    diameters: Floats
    areas: Floats
    debonded: Floats  # the longer sleeve of each
    strength: float
    concrete_strength: float
    transfer_strength: float
    transmission_length: float
    dispersion_length: float
    anchorage_length: float
    end_links: tuple[float, float]  # their area, and the length that they must lie in
    losses: Losses
    creep: float
    shrinkage: float
    magnel: Magnel
    zone: CableZone
    stresses: tuple[PhaseStresses, ...]
