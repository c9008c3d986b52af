"""Why a member cannot be reinforced, and what would mend it."""

from collections.abc import Mapping

from ifcbridge.design.concrete.shear import LinkNeeds
from ifcbridge.detailing.cages.link_plan import LinkPlan
from ifcbridge.detailing.cages.sites import Site
from ifcbridge.geometry.arrays import Floats
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.units import MM

NO_ROOM = "Its section is too thin to hold bars under their cover. Thicken it, or state less cover."
_THICKEN = "It needs a thicker web, more depth or stronger concrete."
SLENDER = 14.0  # span over depth, beyond which bridge beams are usually prestressed
LONG_SPAN = 20.0  # m, likewise


def of_bars(site: Site, checks: Mapping[str, Floats]) -> str:
    """From the utilisations of its placed bars, by check and cut."""
    title = max(checks, key=lambda name: checks[name].max())
    if checks[title].max() <= 1:
        return ""
    cut = int(checks[title].argmax())
    failure = f"it fails in {title.lower()} at {site.bar.stations[site.rows[cut]]:.1f} m"
    return f"With the most bars that fit and help, {failure}. {_remedy(site, cut)}"


def of_links(plan: LinkPlan, needs: LinkNeeds, bar: ConcreteBar) -> str:
    if not any(plan.loops):
        return "It is too thin for a closed link under its cover. Thicken it, or state less cover."
    if needs.struts.max() > 1:
        station = bar.stations[needs.struts.argmax()]
        return f"Shear and torsion crush its concrete at {station:.1f} m, whatever the links. {_THICKEN}"
    if not plan.suffices:
        return f"Links of Ø{plan.diameter / MM:g} at {plan.closest / MM:g} mm are too few. {_THICKEN}"
    return ""


def _remedy(site: Site, cut: int) -> str:
    span = site.bar.spans[site.rows[cut]]
    if site.bar.kind != "beam":
        return "It needs a larger section or stronger concrete."
    if site.trials.service is None:
        return "It needs more strands or more depth."
    if span > min(SLENDER * site.trials.cuts.sizes[cut, 0], LONG_SPAN):
        return f"Over a span of {span:.0f} m it needs prestress or more depth."
    return "It needs more depth or width, or stronger concrete."
