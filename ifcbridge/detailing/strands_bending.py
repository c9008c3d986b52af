"""A quick measure of whether strands are enough for ultimate sagging, to choose them by."""

import numpy as np

from ifcbridge.design.concrete.basis import ConcreteBasis
from ifcbridge.design.concrete.prestress.beam import MY, Beam, N
from ifcbridge.design.concrete.prestress.choice import middle_section
from ifcbridge.design.concrete.prestress.losses import Prestressed
from ifcbridge.geometry.arrays import Floats
from ifcbridge.sections.layers import layers_of

SHIFT = 1.0  # depths by which shear moves the pull along: z cot θ / 2 with a flat strut
RESERVE = 1.03  # for what a stress block leaves out, such as sideways bending


class Sagging:
    """A rectangular stress block, in the slab and then in the beam, against what the strands can anchor."""

    def __init__(self, design: ConcreteBasis, beam: Beam) -> None:
        bar, x = beam.bar, beam.cuts.x
        self._layers, self._f_cd = (
            layers_of(middle_section(design, bar).outline, (0, 1)),
            design.f_cd(bar.f_ck),
        )
        self._whole, self._of_slab = beam.whole, np.zeros(len(x))
        if slab := bar.slab:
            f_cd = design.f_cd(slab.concrete.strength or bar.f_ck)
            self._of_slab = slab.acts * slab.widths.sum(axis=1) * slab.thickness * f_cd
        self._top = np.where(self._of_slab > 0, self._whole.slab_level, beam.cuts.levels[:, 1])
        forces = np.hstack([bar.forces[situation].values for situation in design.situations()]).astype(float)
        about_top = forces[..., MY] + forces[..., N] * self._top[:, None]
        own, most = about_top.argmax(axis=1), about_top.max(axis=1)
        is_near = np.abs(x[:, None] - x) <= SHIFT * (self._top - beam.cuts.levels[:, 0])[:, None]
        source = np.where(
            is_near & ((self._of_slab > 0) == (self._of_slab > 0)[:, None]), most, -np.inf
        ).argmax(axis=1)
        self._N, self._M = forces[source, own[source]][:, [N, MY]].T

    def utilisations(self, found: Prestressed) -> Floats:
        """By place; 0 near the ends, where bars help until the strands are anchored."""
        z, layers, whole = found.late.released.at[..., 1], self._layers, self._whole
        pulls = found.anchored * found.strands.areas * (z < 0)
        thrust = np.maximum(pulls.sum(axis=1) - self._N, 1.0)
        in_slab = np.minimum(thrust, self._of_slab)
        slab_level = (
            whole.slab_level + whole.slab_thickness * (1 - in_slab / np.maximum(self._of_slab, 1.0)) / 2
        )
        axis = layers.level_above(layers.area - (thrust - in_slab) / self._f_cd)
        level = (in_slab * slab_level - self._f_cd * layers.below(axis)[1]) / thrust
        resistance = (pulls * (level[:, None] - z)).sum(axis=1)
        is_anchored = found.strands.embedded(found.beam.cuts.x).max(axis=1) >= found.l_bpd.min()
        return np.where(is_anchored, RESERVE * (self._M + self._N * level) / np.maximum(resistance, 1.0), 0.0)
