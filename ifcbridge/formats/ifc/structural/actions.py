"""Structural actions as loads in model axes, per true length or area."""

from itertools import pairwise

import numpy as np

from ifcbridge.formats.ifc.entities import Entity, ShapeError, instances_in, optional, text
from ifcbridge.formats.ifc.structural.plates import gap_to
from ifcbridge.formats.ifc.structural.reading import Place, Reading, axes_along
from ifcbridge.formats.ifc.structural.topology import NEAR, Sheet, chord_at, station_on
from ifcbridge.geometry.arrays import Floats
from ifcbridge.geometry.axis import Axis
from ifcbridge.model.frame import Load

POINT, LINE, AREA = (f"IfcStructuralLoad{kind}Force" for kind in ("Single", "Linear", "Planar"))
_UNITS = {
    POINT: ("FORCEUNIT",) * 3 + ("TORQUEUNIT",) * 3,
    LINE: ("LINEARFORCEUNIT",) * 3 + ("LINEARMOMENTUNIT",) * 3,
    AREA: ("PLANARFORCEUNIT",) * 3,
}
_NOT_FORCES = {
    "IfcStructuralLoadTemperature": "temperature loads are not analysed",
    "IfcStructuralLoadSingleDisplacement": "imposed displacements are not analysed",
}
# The share of the peak along a member, from 0 to 1, and its mean.
_HUMPS = {"SINUS": (lambda s: np.sin(np.pi * s), 2 / np.pi), "PARABOLA": (lambda s: 4 * s * (1 - s), 2 / 3)}
HUMP_PIECES = 24  # straight pieces, scaled to the true total: the midspan moment is then right to 0.01 %
OVERRUN = 1e-3  # of a member's length: a location this far beyond its end is rounding


class Action:
    """One action on one item. `loads` raises ShapeError with the reason when it is not understood."""

    def __init__(self, reading: Reading, action: Entity, item: Entity | None, global_axes: Floats) -> None:
        self._reading, self._action, self._global = reading, action, global_axes
        if item is not None and item.id() not in reading.places:
            raise ShapeError("what they act on is not in the model")
        self._place = Place() if item is None else reading.places[item.id()]
        self._element = None if item is None else reading.guids.get(item.id())
        self._is_local = action.GlobalOrLocal == "LOCAL_COORDS"
        self._is_projected = optional(action, "ProjectedOrTrue") == "PROJECTED_LENGTH" and not self._is_local
        # Subtypes derive this attribute, so it is not always there to be read.
        self._distribution = text(optional(action, "PredefinedType"))
        applied = action.AppliedLoad
        self._locations = optional(applied, "Locations")
        samples = [*(optional(applied, "Values") or [applied])]
        samples += optional(action, "SubsequentAppliedLoads") or ()
        self._kind = _kind_of(samples)
        self._values = np.array([self._components(sample) for sample in samples])

    def loads(self) -> list[Load]:
        place, topology = self._place, self._reading.topology
        if self._kind == POINT and self._locations is None and len(self._values) == 1:
            own = topology.points(self._action)
            if place.point is None and not own:
                raise ShapeError("the file does not say where they act")
            return [self._at(own[0] if place.point is None else place.point, self._values[0])]
        if self._kind == LINE or (self._kind == POINT and place.path is not None):
            path = topology.path(self._action) or place.path
            if path is None:
                raise ShapeError("the file does not say along which edge they act")
            return self._along(path)
        sheets = topology.sheets(self._action)
        if not (sheets or place.sheets):
            raise ShapeError("the file does not say on which face they act")
        return [load for sheet in sheets or place.sheets for load in self._over(sheet, is_own=bool(sheets))]

    def _components(self, sample: Entity) -> Floats:
        values = np.zeros(6)
        for index, unit_type in enumerate(_UNITS[self._kind]):
            if value := sample[index + 1]:
                values[index] = value * self._reading.scale(unit_type, self._action)
        if optional(sample, "WarpingMoment"):
            raise ShapeError("warping moments are not analysed")
        if not np.isfinite(values).all():
            raise ShapeError("their values are not finite")
        return values

    def _turned(self, values: Floats, local: Floats | None, exposed: Floats | None = None) -> Floats:
        """Into model axes. `exposed` is the share of the length or area seen along each global axis."""
        if self._is_local and local is None:
            raise ShapeError("they are in local axes, but act on no item")
        axes = local if self._is_local and local is not None else self._global
        triples = values.reshape(-1, 2, 3) * (exposed if self._is_projected and exposed is not None else 1.0)
        return (triples @ axes).reshape(-1, 6)

    def _local_at(self, point: Floats) -> Floats | None:
        place = self._place
        if place.path is not None:
            return axes_along(chord_at(place.path, station_on(place.path, point)[0]), place.z_hint)
        if place.sheets:
            return min(place.sheets, key=lambda sheet: gap_to(sheet, point)).axes
        return place.axes

    def _at(self, point: Floats, values: Floats) -> Load:
        turned = self._turned(values, self._local_at(point) if self._is_local else None)
        return Load("point", point[None], turned, self._element, self._place.node)

    def _along(self, path: Axis) -> list[Load]:
        stations, values = self._samples(path)
        if self._kind == POINT:
            return [self._at(path.at(s), value) for s, value in zip(stations, values, strict=True)]
        loads = []
        for (start, end), pair in zip(pairwise(stations), pairwise(values), strict=True):
            corners = path.stations[(path.stations > start + NEAR) & (path.stations < end - NEAR)]
            for piece in pairwise([start, *corners, end]) if end > start else ():
                shares = (np.array(piece) - start)[:, None] / (end - start)
                loads.append(self._piece(path.at(np.array(piece)), pair[0] + shares * (pair[1] - pair[0])))
        if not loads:
            raise ShapeError("they have no length")
        return loads

    def _piece(self, ends: Floats, values: Floats) -> Load:
        tangent = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
        local = self._local_at(ends.mean(axis=0)) if self._is_local else None
        if local is not None and self._place.path is None:
            local = axes_along(tangent, local[2])
        exposed = np.sqrt(np.maximum(1 - (self._global @ tangent) ** 2, 0))
        return Load("line", ends, self._turned(values, local, exposed), self._element)

    def _samples(self, path: Axis) -> tuple[Floats, Floats]:
        values, length = self._values, path.length
        if self._distribution in _HUMPS and len(values) == 1:
            shape, mean = _HUMPS[self._distribution]
            shares = np.linspace(0, 1, HUMP_PIECES + 1)
            return shares * length, np.outer(
                shape(shares) * mean / np.trapezoid(shape(shares), shares), values
            )
        if len(values) == 1 and self._kind == LINE and self._locations is None:
            return np.array([0, length]), values[[0, 0]]
        if self._distribution == "DISCRETE" and self._kind == LINE:
            raise ShapeError("they are discrete, but given per unit of length")
        if self._locations is not None:
            stations = np.array([location[0] for location in self._locations]) * self._reading.units.length
        elif points := self._varying_points():
            stations = path.station_of(np.array(points))
        elif self._kind == LINE and (len(values) == 2 or self._distribution == "EQUIDISTANT"):
            stations = np.linspace(0, length, len(values))
        else:
            stations = np.zeros(0)
        if len(stations) != len(values):
            raise ShapeError("their values and locations do not match")
        if not (np.abs(stations - length / 2) <= length * (0.5 + OVERRUN)).all():
            raise ShapeError("they lie beyond the ends of their member")
        order = np.argsort(stations, kind="stable")
        return np.clip(stations, 0, length)[order], values[order]

    def _varying_points(self) -> list[Floats]:
        """Where IFC2X3 gives the values of a varying action."""
        aspect = optional(self._action, "VaryingAppliedLoadLocation")
        items = [
            item for shown in instances_in(optional(aspect, "ShapeRepresentations")) for item in shown.Items
        ]
        points = [point for item in items for point in optional(item, "Elements") or (item,)]
        return [self._reading.topology.located(self._action, point) for point in points]

    def _over(self, sheet: Sheet, is_own: bool) -> list[Load]:
        if self._locations is not None:
            flat = np.array(self._locations) * self._reading.units.length
            samples = list(sheet.origin + flat @ sheet.axes[:2])
        else:
            samples = self._varying_points()
        if self._kind == POINT:
            return [self._at(point, value) for point, value in zip(samples, self._values, strict=True)]
        exposed = np.abs(self._global @ sheet.axes[2])
        # The member's own openings have no shells to load. Those of the action are taken off again.
        rings = sheet.rings if is_own else sheet.rings[:1]
        return [
            Load(
                "area",
                ring,
                self._turned(self._plane(sheet, samples, ring), sheet.axes, exposed) * (-1 if index else 1),
                self._element,
            )
            for index, ring in enumerate(rings)
        ]

    def _plane(self, sheet: Sheet, samples: list[Floats], points: Floats) -> Floats:
        """The values at the points, of a load that is constant or varies as a plane."""
        if not np.ptp(self._values, axis=0).any():
            return np.tile(self._values[0], (len(points), 1))
        if len(samples) != len(self._values):
            raise ShapeError("their values and locations do not match")
        given, wanted = (
            np.column_stack([np.ones(len(each)), (each - points[0]) @ sheet.axes[:2].T])
            for each in (np.array(samples), points)
        )
        slopes, _, rank, _ = np.linalg.lstsq(given, self._values)
        if rank < 3 or np.abs(given @ slopes - self._values).max() > 1e-6 * np.abs(self._values).max():
            raise ShapeError("they do not vary over their face as a plane")
        return wanted @ slopes


def _kind_of(samples: list[Entity]) -> str:
    for kind in _UNITS:
        if all(sample.is_a(kind) for sample in samples):
            return kind
    reasons = (reason for kind, reason in _NOT_FORCES.items() if samples[0].is_a(kind))
    raise ShapeError(next(reasons, f"their values, of {samples[0].is_a()}, are not understood"))
