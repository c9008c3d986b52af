"""The concurrent forces that steel bars are checked for."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ifcbridge.analysis.combining import Tree
from ifcbridge.analysis.composite.mixes import BOTTOM, STRAIN, TOP, girder_mixes
from ifcbridge.analysis.composite.slabs import CompositeSlabs
from ifcbridge.analysis.concurrent import MixedCase, mixed, terms_behind
from ifcbridge.analysis.enveloping import Responses, Variant
from ifcbridge.analysis.section_cut import STATIONS
from ifcbridge.analysis.structure import Structure
from ifcbridge.geometry.arrays import Flags, Floats, Ints
from ifcbridge.model.actions import SHRINKAGE, LoadCombination
from ifcbridge.model.analytical import composite_beams
from ifcbridge.model.envelopes import Group, Pick, Term
from ifcbridge.model.loading import Loading
from ifcbridge.model.steelwork import (
    LASTING,
    PASSING,
    SHRINKING,
    STAGES,
    STEEL_ALONE,
    ForceSets,
    SteelBar,
    places_of,
)

N, MY, MZ = 0, 4, 5
_CORNERS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
_OF_FORCES = 6 + len(_CORNERS)  # the targets that serve when no slab changes its temperature
_AT_ONCE = 2000  # places
_NO_STRAIN = 1e-6  # that of a tenth of a kelvin
_COMPOSITE_KERN = 0.35  # W / A over the depth of the steel. Any near value picks the same loadings


class Places:
    """Some places of bars, and the mixes of forces that stress their corners."""

    def __init__(
        self, structure: Structure, bars: Sequence[SteelBar], slabs: CompositeSlabs | None, cracked: Flags
    ) -> None:
        """`cracked` is by beam."""
        model, places = structure.model, places_of(bars)
        beams = places // len(STATIONS)
        girders = composite_beams(model)
        self.numbers, self.slabs, self.cracked = places, slabs, cracked[beams]
        self.is_girder: Flags = np.isin(beams, girders)
        in_girders = len(STATIONS) * np.searchsorted(girders, beams) + places % len(STATIONS)
        self.in_group: Ints = np.where(self.is_girder, in_girders, places)
        sections = model.beams.sections[beams, places % len(STATIONS) // 2]
        used, section = np.unique(sections, return_inverse=True)
        sizes = np.reshape(
            [np.abs(np.reshape(model.sections[i].outline.bounds, (2, 2))).max(axis=0) for i in used], (-1, 2)
        )
        radii = np.reshape(
            [(s.i_y / s.area, s.i_z / s.area) for s in (model.sections[i] for i in used)], (-1, 2)
        )
        kerns = (radii / sizes[:, ::-1])[section]
        kerns[self.is_girder, 0] = 2 * _COMPOSITE_KERN * sizes[section][self.is_girder, 1]
        # (places, targets, 6): each force, N ± My / k ± Mz / k, and the mixes that a slab's strain enters.
        targets = np.zeros((len(places), _OF_FORCES, STRAIN + 1))
        targets[:, :6, :6] = np.eye(6)
        targets[:, 6:, N], targets[:, 6:, MY:STRAIN] = 1, _CORNERS / kerns[:, None]
        if slabs:
            mixes = np.concatenate([girder_mixes(model, bar) for bar in bars])
            # The bottom feels the strain so little that its two corners can take it as a moment.
            of_strain, of_moment = mixes[:, BOTTOM, STRAIN], mixes[:, BOTTOM, MY]
            moments = of_strain / np.where(of_moment == 0, 1, of_moment)
            targets[:, 6:8, STRAIN] = (moments / kerns[:, 0])[:, None]
            targets = np.concatenate([targets, mixes[:, TOP:]], axis=1)
        self.targets: Floats = targets[..., :STRAIN].astype(np.float32)
        self.of_strain: Floats = targets[..., STRAIN].astype(np.float32)
        # A girder's forces come about the joint centroid, which is this far above the steel's.
        self.rise: Floats = np.zeros(len(places))
        if self.is_girder.any():
            self.rise[self.is_girder] = structure.slab_cuts.rises()[places[self.is_girder]]

    def gather(self, of_bars: Floats, of_girders: Floats, rows: Ints) -> Floats:
        """`of_bars` is empty when only the girders were analysed."""
        found, girders = np.zeros((len(rows), *of_girders.shape[1:]), of_girders.dtype), self.is_girder[rows]
        found[girders] = of_girders[self.in_group[rows][girders]]
        if len(of_bars):
            found[~girders] = of_bars[self.numbers[rows][~girders]]
        return found

    def of_slab(self, values: Floats, rows: Ints) -> Floats:
        """From values by place of the composite beams; 0 where there is no slab."""
        return np.where(self.is_girder[rows], values[self.in_group[rows] * self.is_girder[rows]], 0.0)

    def outgrowth(self, loading: Loading | None) -> Floats | None:
        """By place; None for a loading under which every slab keeps pace with its steel."""
        if not (self.slabs and loading and (np.any(loading.shell_strains) or np.any(loading.beam_strains))):
            return None
        strains = self.of_slab(self.slabs.outgrowth(loading), np.arange(len(self.numbers)))
        return strains if np.abs(strains).max() > _NO_STRAIN else None


class Loadings:
    """The loadings of some combinations that may govern each place."""

    def __init__(
        self, places: Places, variants: Sequence[Variant], combinations: Sequence[LoadCombination]
    ) -> None:
        self._places, self._variants, self._count = places, variants, len(combinations)
        named = [[variant.of(each) for each in combinations] for variant in variants]
        self._trees = [Tree([(0, each.loads) for each in own]) for own in named]
        self.names = tuple(each.name for own in named for each in own)
        self._strains = {
            name: strains
            for variant, tree in zip(variants, self._trees, strict=True)
            for _, name in tree.cases
            if (strains := places.outgrowth(variant.responses.loadings.get(name))) is not None
        }
        self._targets = places.targets.shape[1] if self._strains.keys() - {SHRINKAGE} else _OF_FORCES

    def force_sets(self) -> ForceSets:
        places, count, sets = self._places, len(self._places.numbers), 2 * self._targets
        shape = count, len(self._variants), sets, len(STAGES)
        forces, strains = np.zeros((*shape, 6), np.float32), np.zeros(shape, np.float32)
        stiffness, chosen = np.ones((*shape[:2], 1, len(STAGES)), np.float32), np.zeros(shape[:3], np.int16)
        stiffness[..., STEEL_ALONE] = 0
        for index, (variant, tree) in enumerate(zip(self._variants, self._trees, strict=True)):
            for rows in np.array_split(np.arange(count), count // _AT_ONCE + 1):
                cases, factors, own = self._factors(variant.responses, tree, rows)
                chosen[rows, index] = index * self._count + own.reshape(-1, sets)
                forces[rows, index], strains[rows, index] = self._summed(
                    variant.responses, cases, factors, rows
                )
            if variant.is_old and (slabs := places.slabs):
                for stage, by_shell in ((LASTING, slabs.lasting), (SHRINKING, slabs.shrinking)):
                    softer = 1 - slabs.over_girders(by_shell)
                    stiffness[:, index, 0, stage] -= places.of_slab(softer, np.arange(count))
        forces[..., MY] -= forces[..., N] * places.rise[:, None, None, None]
        merged = count, len(self._variants) * sets, len(STAGES)
        return ForceSets(
            forces.reshape(*merged, 6),
            np.broadcast_to(stiffness, shape).reshape(merged),
            strains.reshape(merged),
            chosen.reshape(merged[:2]),
            places.cracked,
            self.names,
            np.repeat([variant.is_second_order for variant in self._variants], sets),
        )

    def terms(self, rows: Ints, force_sets: Ints) -> list[tuple[Term, ...]]:
        """The cases behind one set at each of some places."""
        found: dict[int, tuple[Term, ...]] = {}
        variants, side, target = np.unravel_index(force_sets, (len(self._variants), 2, self._targets))
        for index in np.unique(variants):
            own, responses = np.flatnonzero(variants == index), self._variants[index].responses
            cases, factors, _ = self._factors(responses, self._trees[index], rows[own])
            at = np.arange(len(own)), side[own], target[own]
            terms = terms_behind(responses, cases, factors, at, partial(self._pick, rows[own]))
            found |= dict(zip(own.tolist(), terms, strict=True))
        return [found[index] for index in range(len(rows))]

    def _pick(self, rows: Ints, nth: int, extreme: int) -> Pick:
        row = rows[nth]
        group: Group = "girders" if self._places.is_girder[row] else "bars"
        return Pick(group, int(self._places.in_group[row]), *divmod(int(extreme), 6))

    def _factors(
        self, responses: Responses, tree: Tree, rows: Ints
    ) -> tuple[dict[str, MixedCase], dict[str, Floats], Ints]:
        targets, cases, sizes = self._places.targets[rows, : self._targets], {}, {}
        for key in tree.cases:
            forces = self._places.gather(
                responses.effects(key[1], "bars"), responses.effects(key[1], "girders"), rows
            )
            cases[key[1]], sizes[key] = mixed(forces, targets)
            if forces.ndim == 2 and (strains := self._strains.get(key[1])) is not None:
                sizes[key] += self._places.of_strain[rows, : self._targets] * strains[rows, None]
        factors, chosen = tree.factors(sizes, (len(rows), self._targets))
        return cases, {name: each for (_, name), each in factors.items()}, chosen

    def _summed(
        self, responses: Responses, cases: dict[str, MixedCase], factors: dict[str, Floats], rows: Ints
    ) -> tuple[Floats, Floats]:
        places = self._places
        forces = np.zeros((len(STAGES), len(rows), 2, self._targets, 6), np.float32)
        strains = np.zeros(forces.shape[:-1], np.float32)
        for name, factor in factors.items():
            left, stages = cases[name].forces, responses.stages.get(name, {})
            for stage, effects in stages.items():
                part = places.gather(effects["bars"], effects["girders"], rows)
                forces[stage] += factor[..., None] * part[:, None, None].astype(np.float32)
                left = left - part
            forces[PASSING] += factor[..., None] * (left if left.ndim > 2 else left[:, None, None]).astype(
                np.float32
            )
            if (outgrowth := self._strains.get(name)) is not None:
                strains[SHRINKING if SHRINKING in stages else PASSING] += factor * outgrowth[rows, None, None]
        by_set = len(rows), 2 * self._targets, len(STAGES)
        return np.moveaxis(forces, 0, 3).reshape(*by_set, 6), np.moveaxis(strains, 0, 3).reshape(by_set)
