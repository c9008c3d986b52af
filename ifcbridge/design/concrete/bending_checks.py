"""The checks of the lengthwise steel of beams, columns and piles, as it is placed."""

from collections.abc import Iterator
from dataclasses import replace

from ifcbridge.design.concrete.basis import ConcreteBasis, left_out, worst
from ifcbridge.design.concrete.bending import BENDING
from ifcbridge.design.concrete.bending_trials import Trials
from ifcbridge.design.concrete.placed import Placed
from ifcbridge.design.concrete.prestress.choice import is_pretensioned, why_left_out
from ifcbridge.design.concrete.service import CRACK_WIDTH
from ifcbridge.design.concrete.slender_beams import lateral_findings
from ifcbridge.design.concrete.twins import shared_findings
from ifcbridge.design.findings import Finding
from ifcbridge.model.concrete import ConcreteBar
from ifcbridge.model.reinforcement import Reinforcement

KINDS = "beam", "column", "pile"
NO_BARS = "It has no bars. Model them, or let the run design them."


def bending_findings(
    design: ConcreteBasis, reinforcement: Reinforcement, placed: Placed
) -> Iterator[Finding]:
    bars = [bar for bar in design.bars if bar.kind in KINDS]
    return shared_findings(
        design, placed, bars, lambda bar: findings_of_bar(design, bar, reinforcement, placed)
    )


def findings_of_bar(
    design: ConcreteBasis, bar: ConcreteBar, reinforcement: Reinforcement, placed: Placed
) -> Iterator[Finding]:
    is_prestressed = is_pretensioned(design, bar, reinforcement)
    is_bare = not (is_prestressed or placed.of(bar))
    if reason := why_left_out(design, bar, reinforcement) or (NO_BARS if is_bare else ""):
        for check in (BENDING,) if is_prestressed else (BENDING, CRACK_WIDTH):
            yield from left_out(bar, check, reason)
        return
    trials = Trials(design, bar, reinforcement, placed)
    if not design.situations():
        yield from left_out(bar, BENDING, "No ultimate combination was analysed.")
    for check, name in trials.service.lacking if trials.service else ():
        yield from left_out(bar, check, f"No {name.replace('_', '-')} combination was analysed.")
    yield from lateral_findings(design, bar, trials.cuts, trials.strut.lengths[:, 1])
    for each in trials.rated():
        for finding in worst(bar, each.check, each.utilisations, each.working, each.forces, trials.cuts.rows):
            yield replace(finding, reason=finding.reason or each.remark)
