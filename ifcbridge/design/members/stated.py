"""What `[[lengths]]` says of each bar."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ifcbridge.actions.choosing import chosen_members
from ifcbridge.actions.scene import Scene
from ifcbridge.model.analytical import composite_beams
from ifcbridge.model.steelwork import SteelBar
from ifcbridge.project.actions.choice import Choice
from ifcbridge.project.design.lengths import Lengths

FOR_CONCRETE = {"buckling_y_m", "buckling_z_m"}


def stated_lengths(scene: Scene) -> dict[int, Lengths]:
    """By member, with its entries merged."""
    model, error = scene.model, scene.project.document.error
    said: dict[int, dict[str, object]] = defaultdict(dict)
    for index, entry in enumerate(scene.project.lengths):
        keys = ("lengths", index)
        values = entry.model_dump(exclude=set(Choice.model_fields), exclude_none=True)
        is_for_all = values.keys() <= FOR_CONCRETE
        families = ("steel", "concrete") if values.keys() & FOR_CONCRETE else ("steel",)
        chosen = [
            member
            for member in chosen_members(scene, entry, keys)
            if model.members[member].form == "bar" and model.members[member].material.family in families
        ]
        if is_for_all and not chosen:
            remedy = "Choose steel or concrete elements that are analysed as bars."
            raise error(keys, f"chooses no steel bar, and no concrete one. {remedy}")
        if not is_for_all and not any(model.members[member].material.family == "steel" for member in chosen):
            remedy = "Choose steel elements that are analysed as bars."
            raise error(keys, f"chooses no steel bar. {remedy} Concrete bars take only the buckling lengths.")
        if entry.effective_width_m and not np.isin(chosen, model.beams.member[composite_beams(model)]).any():
            raise error(
                (*keys, "effective_width_m"),
                "none of the chosen bars acts with a concrete slab. Delete the key.",
            )
        for member in chosen:
            said[member] |= values
    return {member: Lengths.model_validate(values) for member, values in said.items()}


def as_stated(bar: SteelBar, stated: Lengths, *, is_inverted: bool) -> SteelBar:
    """`is_inverted` where the bar's z points down, so that its top flange is that at -z."""
    buckling, flanges = bar.buckling_lengths.copy(), bar.flange_lengths.copy()
    casting, panels, slab = bar.casting_lengths.copy(), bar.panels.copy(), bar.slab
    system = (buckling if bar.system_lengths is None else bar.system_lengths).copy()
    for values, value in (
        (system[:, 0], stated.buckling_y_m),
        (system[:, 1], stated.buckling_z_m),
        (buckling[:, 0], stated.buckling_y_m),
        (buckling[:, 1], stated.buckling_z_m),
        (flanges[:, int(is_inverted)], stated.bottom_flange_m),
        (flanges[:, int(not is_inverted)], stated.top_flange_m),
        (casting, stated.casting_m),
        (panels, stated.stiffener_spacing_m),
    ):
        if value is not None:
            values[:] = value
    if bar.system_lengths is None and stated.family == "arch":
        system *= [stated.buckling_y_m is not None, stated.buckling_z_m is not None]
    if slab and stated.effective_width_m:
        # Alike to both sides as far as the slab allows, and never more than there is.
        half, there = stated.effective_width_m / 2, slab.available
        slab = replace(slab, widths=np.minimum(there, half + (half - there[:, ::-1]).clip(0)))
    given = np.array([stated.bottom_flange_m is not None, stated.top_flange_m is not None])
    given = given[::-1] if is_inverted else given
    casting_given = given | [False, stated.casting_m is not None]
    if bar.slab:  # its top flange has two lengths
        casting_given[1] = stated.casting_m is not None
    return replace(
        bar,
        family=stated.family or bar.family,
        buckling_lengths=buckling,
        flange_lengths=flanges,
        casting_lengths=casting,
        panels=panels,
        slab=slab,
        system_lengths=system,
        u_frames=bar.u_frames.without(given) if bar.u_frames else None,
        casting_u_frames=bar.casting_u_frames.without(casting_given) if bar.casting_u_frames else None,
    )
