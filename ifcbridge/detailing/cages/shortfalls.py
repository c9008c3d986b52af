"""Why a member cannot be reinforced, and what would mend it."""

import numpy as np

from ifcbridge.design.concrete.shear import LinkNeeds
from ifcbridge.detailing.cages.link_plan import LinkPlan
from ifcbridge.detailing.cages.sizing import Sizing
from ifcbridge.geometry.arrays import Ints
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.units import MM

NO_ROOM = "Its section is too thin to hold bars under their cover. Thicken it, or state less cover."
_THICKEN = "It needs a thicker web, more depth or stronger concrete."
SLENDER = 14.0  # span over depth, beyond which bridge beams are usually prestressed
LONG_SPAN = 20.0  # m, likewise


def of_bars(sizing: Sizing, levels: Ints) -> str:
    utilisations = sizing.rate(np.arange(len(levels)), levels)
    cut = int(utilisations.argmax())
    if utilisations[cut] <= 1:
        return ""
    site, area = sizing.site, sizing.areas(levels[cut]).sum()
    checks = sizing.by_check(np.array([cut]), levels[[cut]])
    title, section = max(checks, key=lambda name: checks[name][0]), site.trials.cuts.sections[cut]
    bar, place = site.bar, site.rows[cut]
    return (
        f"{title} is exceeded at {bar.stations[place]:.1f} m with the most bars that fit and help, "
        f"{area / MM**2:,.0f} mm² or {area / section.area:.1%} of the section. "
        + _remedy(
            bar, float(bar.spans[place] / site.trials.cuts.sizes[cut, 0]), place, site.trials.service is None
        )
    )


def of_links(plan: LinkPlan, needs: LinkNeeds, bar: ConcreteBar) -> str:
    if not any(plan.loops):
        return "It is too thin for a closed link under its cover. Thicken it, or state less cover."
    if needs.struts.max() > 1:
        station = bar.stations[needs.struts.argmax()]
        return f"Shear and torsion crush its concrete at {station:.1f} m, whatever the links. {_THICKEN}"
    if not plan.suffices:
        return f"Links of Ø{plan.diameter / MM:g} at {plan.closest / MM:g} mm are too few. {_THICKEN}"
    return ""


def _remedy(bar: ConcreteBar, slenderness: float, place: int, is_pretensioned: bool) -> str:
    if bar.kind != "beam":
        return "It needs a larger section or stronger concrete."
    if is_pretensioned:
        return "It needs more strands or more depth."
    if slenderness > SLENDER or bar.spans[place] > LONG_SPAN:
        return f"Over a span of {bar.spans[place]:.0f} m it needs prestress or more depth."
    return "It needs more depth or width, or stronger concrete."
