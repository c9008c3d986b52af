"""What a bar's resistance to shear and torsion depends on at each place, whatever the forces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcbridge.codes.en1992_shear import LEVER
from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.links import Cage
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.forces import Prestress, prestress_at
from ifcbridge.design.concrete.webs import Tube, Webs, webs_of
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.reinforcement import Reinforcement

KINDS = ("beam", "column", "pile")
CHORD = 0.3  # of the depth: the zone whose bars are the tension chord
TO_CHORD = 0.05  # m: from the cover to the chord, before bars are chosen
GUESSED, GUESSED_ON_A_CURVE, SHALLOWEST = 0.87, 0.78, 0.55  # d over h likewise: at most, and at least
STEEPEST_TAPER = 1 / 3  # a steeper face is a step, which no chord follows
NEAR_SUPPORT = 0.5  # β of 6.2.3(8) for a load at d from the support; nearer ones have less
ON_SUPPORT = 0.5  # m: between a carrier's station and what stands under it
BESIDE = 0.3  # m: the least distance to a girder that shares the slab
_LEFT_TO_SLAB = (
    "Open girders that share a slab are not designed for torsion or sideways shear: they shed both to the "
    "slab as they crack, and keep their least links (EN 1992-1-1 6.3.1(2))."
)


@dataclass(frozen=True, eq=False)
class ShearSections:
    """Arrays are by place, then by way (y, z), then by the side in tension (low, high)."""

    design: ConcreteBasis
    bar: ConcreteBar
    webs: Webs
    prestress: Prestress | None
    cage: Cage | None  # None before bars are chosen

    @cached_property
    def with_slab(self) -> Flags:
        return self.bar.slab.acts if self.bar.slab else np.zeros(len(self.bar.points), bool)

    @cached_property
    def areas(self) -> Floats:
        """That the axial force acts on."""
        slab = self.bar.slab
        return self.webs.areas + (slab.acts * slab.thickness * slab.widths.sum(axis=1) if slab else 0.0)

    @cached_property
    def is_held(self) -> bool:
        """Whether torsion and sideways shear come only of compatibility with the slab."""
        stated = self.design.project.concrete.girder_torsion
        is_open = self.with_slab.any() and not self.webs.is_hollow.any()
        is_held = bool(is_open and not stated and self._has_neighbour())
        if is_held and stated is None:
            self.design.basis.assume(_LEFT_TO_SLAB, "concrete.girder_torsion", *self.bar.elements)
        return is_held

    @cached_property
    def tapers(self) -> Floats:
        """How fast the depth grows along the bar, over the depth."""
        sizes, stations = self.webs.sizes, self.bar.stations
        slopes = (sizes[2::3] - sizes[::3]) / np.maximum(stations[2::3] - stations[::3], 1e-6)[:, None]
        return slopes.clip(-STEEPEST_TAPER, STEEPEST_TAPER).repeat(3, axis=0) / sizes

    @property
    def depths(self) -> Floats:
        """d. Over a slab in tension it reaches the slab's mid-plane."""
        return self._chords[0]

    @property
    def chords(self) -> Floats:
        """A_sl, as far as it is anchored."""
        return self._chords[1]

    @cached_property
    def levers(self) -> Floats:
        """The lesser z of the two sides, which links are smeared over."""
        return np.asarray(LEVER * self.depths.min(axis=2))

    @cached_property
    def prestress_of_struts(self) -> Floats:
        """For α_cw, which need not be taken nearer than d / 2 to a support: 6.2.3(3) note 3."""
        assert self.prestress
        stations, force = self.bar.stations, self.prestress.force
        found, supports = force.copy(), self._outer_supports
        for support, sense in zip(supports, (1, -1), strict=True):
            reach = np.interp(support, stations, self.depths[:, 1].min(axis=1)) / 2
            is_near = np.abs(stations - support) < reach
            found[is_near] = np.interp(support + sense * reach, stations, force)
        return found

    @cached_property
    def reliefs(self) -> Floats:
        """The share of the shear that links carry: loads within d of a direct support count for less."""
        bar, shares = self.bar, np.ones((len(self.bar.points), 2))
        if bar.kind != "beam" or "uls" not in bar.forces:
            return shares
        greatest = np.abs(bar.forces["uls"].values[..., 2]).max(axis=1)
        for station in self._direct_supports():
            d = float(np.interp(station, bar.stations, self.depths[:, 1].min(axis=1)))
            for sense in (-1, 1):
                away = sense * (bar.stations - station)
                is_near = (away[1::3] > 0).repeat(3) & (away < d)
                if is_near.any() and away.max() > d:
                    beyond = np.interp(station + sense * d, bar.stations, greatest)
                    ratios = (beyond / np.maximum(greatest[is_near], 1.0)).clip(0, 1)
                    shares[is_near, 1] = ratios + NEAR_SUPPORT * (1 - ratios)
        return shares

    @cached_property
    def wall_counts(self) -> Floats:
        """Of the tubes' walls that lie in each way's web."""
        counts = {tube: _abreast(tube) for tube in set(self.webs.tubes)}
        return 2.0 * np.array([counts[tube] for tube in self.webs.tubes])

    @cached_property
    def legs(self) -> Floats:
        """A_sw / s as placed. Those across a girder that its slab holds have no work, and are not counted."""
        assert self.cage
        found = np.zeros(self.levers.shape)
        for way in (1,) if self.is_held else (0, 1):
            found[:, way] = self.cage.per_metre(self.cage.legs(way), self.levers[:, way])
        return found

    @cached_property
    def wall_legs(self) -> Floats:
        """A_sw / s in the weakest wall, which is nothing unless the links close."""
        assert self.cage
        lengths = self.levers.max(axis=1)
        return self.cage.per_metre([legs for way in self.cage.wall_legs for legs in way], lengths)

    @cached_property
    def _chords(self) -> tuple[Floats, Floats]:
        faces, slab = self.webs.faces, self.bar.slab
        h = np.diff(faces, axis=2)
        guessed = np.where(self.webs.efficiencies < 1, GUESSED_ON_A_CURVE, GUESSED)[..., None] * h
        guessed = np.clip(h - self.bar.durability.cover - TO_CHORD, SHALLOWEST * h, guessed)
        areas, moments = self._steel_in_chords()
        depths = np.where(areas[0] > 0, h - moments / np.maximum(areas[0], 1e-12), guessed)
        if slab:
            top, (bottom, own_top) = slab.level + slab.thickness / 2, faces[:, 1].T
            depths[:, 1, 0] += slab.acts * (top - own_top).clip(0)
            is_above = slab.acts & (slab.level - bottom > depths[:, 1, 1])
            depths[is_above, 1, 1] = (slab.level - bottom)[is_above]
            self._reach_slab(depths[:, 1])
        return depths, areas[1]

    def _reach_slab(self, depths: Floats) -> None:
        """At a skew end the slab may start within z of the support, whose strut still rises into it."""
        stations, acting = self.bar.stations, np.flatnonzero(self.with_slab)
        for end, sense in ((0, 1), (-1, -1)) if len(acting) else ():
            inner, support = acting[end], self._outer_supports[end]
            is_bare = (sense * (stations - support) > -1e-3) & (
                sense * (np.arange(len(stations)) - inner) < 0
            )
            is_near = abs(stations[inner] - support) <= LEVER * depths[inner, 0]
            if is_near and not self.tapers[is_bare, 1].any():
                depths[is_bare] = depths[inner]

    @property
    def _outer_supports(self) -> Floats:
        """Their stations; the bar's ends where it has none on it."""
        ends, carried = self.bar.stations[[0, -1]], self.bar.carried_at
        return np.clip([carried.min(), carried.max()], *ends) if len(carried) else ends

    def _steel_in_chords(self) -> tuple[Floats, Floats]:
        """The areas, whole and anchored; and the whole's first moment about the face."""
        count, faces = len(self.bar.points), self.webs.faces
        steel: list[tuple[Ints, Floats, Floats, Floats]] = []
        steel.append((np.zeros(0, int), np.zeros((0, 2)), np.zeros(0), np.zeros(0)))
        if self.cage:
            bars = self.cage.bars
            # In a tapered bar, those of a cut nearby keep their distance from the nearer face.
            moves = (faces - faces[self.cage.cut_at])[bars.cuts]
            is_low = bars.at < faces[self.cage.cut_at][bars.cuts].mean(axis=2)
            at = bars.at + np.where(is_low, moves[..., 0], moves[..., 1])
            steel.append((bars.cuts, at, bars.pieces.areas, bars.developed))
        if strands := self.prestress:
            places = np.arange(count).repeat(len(strands.areas))
            steel.append(
                (places, strands.at.reshape(-1, 2), np.tile(strands.areas, count), strands.developed.ravel())
            )
        places, at, areas, developed = map(np.concatenate, zip(*steel, strict=True))
        inward = (at[..., None] - faces[places]) * [1, -1]
        is_in = inward < CHORD * np.diff(faces, axis=2)[places]
        slots = (4 * places[:, None, None] + np.arange(4).reshape(2, 2))[is_in]
        whole = np.broadcast_to(areas[:, None, None], inward.shape)
        weights = whole, whole * developed[:, None, None], whole * inward.clip(0)
        sums = np.array([np.bincount(slots, each[is_in], 4 * count) for each in weights], float)
        return sums[:2].reshape(2, -1, 2, 2), sums[2].reshape(-1, 2, 2)

    def _has_neighbour(self) -> bool:
        middle = len(self.bar.points) // 2
        slabs = [each for each in self.design.joined(self.bar) if each.kind == "slab"]
        # A deck may be modelled in strips, each over one girder.
        slabs += [each for slab in slabs for each in self.design.joined(slab) if each.kind == "slab"]
        for slab in slabs:
            for other in self.design.joined(slab):
                if isinstance(other, ConcreteBar) and other.slab and other is not self.bar:
                    arms = other.points - self.bar.points[middle]
                    nearest = int(np.linalg.norm(arms, axis=1).argmin())
                    along, aside, _ = self.bar.axes[middle] @ arms[nearest]
                    is_parallel = abs(other.axes[nearest, 0] @ self.bar.axes[middle, 0]) > np.sqrt(0.5)
                    if is_parallel and abs(aside) > max(BESIDE, abs(along) / 2):
                        return True
        return False

    def _direct_supports(self) -> list[float]:
        """The stations at which a bearing, a support or a column is right under it."""
        bar, model = self.bar, self.design.basis.model
        under = [model.nodes[model.bearings[index].nodes[0]] for index in bar.bearings]
        under += [model.supports[index].at for index in bar.supports]
        columns = (each for each in self.design.joined(bar) if each.kind in ("column", "pile"))
        under += [
            each.points[each.points[:, 2].argmax()]
            for each in columns
            if each.solid.centroid[2] < bar.solid.centroid[2]
        ]
        found = []
        for station in bar.carried_at[
            (bar.carried_at >= -ON_SUPPORT) & (bar.carried_at <= bar.stations[-1] + ON_SUPPORT)
        ]:
            row = int(np.abs(bar.stations - station).argmin())
            along, _, up = ((np.reshape(under, (-1, 3)) - bar.points[row]) @ bar.axes[row].T).T
            if ((np.abs(along) < ON_SUPPORT) & (up < ON_SUPPORT / 10)).any():
                found.append(float(station))
        return found


def _abreast(tube: Tube) -> Floats:
    """By way: how many of its cores a cut square to that way meets."""
    boxes = np.array([core.bounds for core in tube.cores]).reshape(-1, 2, 2)
    middle = boxes[0].mean(axis=0)
    return np.asarray(((boxes[:, 0] <= middle) & (boxes[:, 1] >= middle)).sum(axis=0), float)


def shear_sections(
    design: ConcreteBasis, bar: ConcreteBar, reinforcement: Reinforcement, placed: Placed | None = None
) -> ShearSections:
    webs = webs_of(design, bar)
    cage = Cage(design, bar, webs, placed) if placed else None
    return ShearSections(design, bar, webs, prestress_at(design, bar, reinforcement), cage)
