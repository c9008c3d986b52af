"""What the buckling factors mean, in an engineer's words."""

from collections.abc import Sequence

from ifcbridge.analysis.stability.buckling import HIGHEST, Buckled, Strut
from ifcbridge.analysis.stability.softening import LocalKind
from ifcbridge.model.analytical import AnalyticalModel
from ifcbridge.model.records import Notice
from ifcbridge.model.stability import BucklingMode

CLAUSE = "EN 1993-1-1, 5.2.1(3)"
_CRACKED = 0.3  # of its gross stiffness, a cracked column's before creep. EN 1992-1-1, 5.8.7.2(3)
_LOCAL_REMEDIES: dict[LocalKind, str] = {
    "member": "The results hold only if it is strong enough, or if the bridge can do without it. Check it, "
    "or name it in stability.tension_only.",
    "twist": "The true factor is higher, since bars have no warping stiffness here. The verdicts of steel "
    "bars cover lateral-torsional buckling.",
    "plate": "The results take the whole plate as effective. Plate buckling is not checked.",
}


def lowest_factor(title: str, mode: BucklingMode | None) -> str:
    if mode is None:
        return f"No global buckling factor is below {HIGHEST:.0f}."
    return (
        f"The lowest global buckling factor is αcr = {mode.factor:.2f} ({mode.description}), under {title}."
    )


def collapse(model: AnalyticalModel, member: int, factor: float, title: str) -> Notice:
    return Notice(
        f"The structure is unstable: {model.members[member].label} buckles at {factor:.2f} times the design "
        f"loads of {title}. The ultimate envelopes are first order and do not hold. Check its section, its "
        "bracing and its supports.",
        (model.members[member].element,),
    )


def strut_notice(model: AnalyticalModel, strut: Strut) -> Notice:
    return Notice(
        f"{model.members[strut.member].label} buckles between its ends at no more than {strut.factor:.2f} "
        "times the design loads. It is one element long, so the analysis does not amplify its own bending. "
        "See its verdicts.",
        (model.members[strut.member].element,),
    )


def local_notices(model: AnalyticalModel, found: Sequence[Buckled]) -> list[Notice]:
    """For the lowest local mode of each kind, if the design loads reach it."""
    notices = []
    for kind, remedy in _LOCAL_REMEDIES.items():
        modes = [each.local[kind] for each in found if kind in each.local and each.local[kind].factor <= 1]
        if modes:
            mode = min(modes, key=lambda mode: mode.factor)
            text = (
                f"A buckling mode has the factor {mode.factor:.2g} on the design loads ({mode.description})."
            )
            notices.append(Notice(f"{text} {remedy}", (model.members[mode.member].element,)))
    return notices


def concrete_notices(model: AnalyticalModel, modes: Sequence[BucklingMode], limit: float) -> list[Notice]:
    near = [
        m
        for m in modes
        if model.members[m.member].material.family == "concrete" and _CRACKED * m.factor < limit
    ]
    if not near:
        return []
    mode = min(near, key=lambda mode: mode.factor)
    text = (
        f"The buckling factor of {mode.factor:.1f} ({mode.description}) is for uncracked concrete without "
        f"creep. At {_CRACKED:g} of that stiffness it would be {_CRACKED * mode.factor:.1f}, so second-order "
        "effects may be greater than in the envelopes. The checks of concrete add them by EN 1992-1-1, 5.8."
    )
    return [Notice(text, tuple(dict.fromkeys(model.members[m.member].element for m in near)))]
