"""Progress and the closing summary."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ifcbridge.model.study import Study
from ifcbridge.units import KN, MM, TONNE

NOTICES_SHOWN = CASES_SHOWN = 5
LONGEST_LABEL = 24
OUR_CASES = {"self_weight": "Self weight", "superimposed": "Superimposed"}


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    console, start = Console(highlight=False), time.monotonic()
    with console.status("") as status:

        def begin(stage: str) -> None:
            console.print(Text(f"{time.monotonic() - start:5.1f} s  {stage}", style="dim"))
            status.update(Text(stage))

        yield begin


def summarise(study: Study, main_file: Path) -> None:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for label, text, style in _lines(study):
        table.add_row(Text(label), Text(text, style=style))
    console = Console(highlight=False)
    console.print()
    console.print(table)
    console.print(Text(f"\nOpen {main_file}"), soft_wrap=True)


def _lines(study: Study) -> Iterator[tuple[str, str, str]]:
    uses = Counter(disposition.use for disposition in study.dispositions.values())
    yield "Elements", ", ".join(f"{count} {use}" for use, count in uses.most_common()) or "none", ""
    measured = [q for q in study.quantities.values() if q.volume is not None]
    volume, mass = sum(q.volume or 0 for q in measured), sum(q.mass or 0 for q in measured)
    unmeasured = len(study.quantities) - len(measured)
    missing = f"; {unmeasured} elements could not be measured" if unmeasured else ""
    yield "Take-off", f"{volume:.1f} m3, {mass / TONNE:.1f} t{missing}", "yellow" if unmeasured else ""
    if model := study.model:
        forms = Counter(member.form for member in model.members)
        counts = [f"{forms[form]} {form}s" for form in ("bar", "plate", "block")]
        counts += [
            f"{len(model.bearings)} bearings",
            f"{len(model.supports)} supports",
            f"{len(model.nodes)} nodes",
        ]
        yield "Model", ", ".join(counts), ""
    for case in list(study.cases.values())[:CASES_SHOWN]:
        text = f"{-case.applied[2] / KN:z.1f} kN, largest deflection {case.deflection / MM:.1f} mm"
        yield OUR_CASES.get(case.name, case.name[:LONGEST_LABEL]), text, ""
    if len(study.cases) > CASES_SHOWN:
        yield "", f"and {len(study.cases) - CASES_SHOWN} more cases in the report", ""
    if study.modes:
        vertical = next((f"{m.frequency:.2f} Hz" for m in study.modes if m.is_main_vertical), "not reached")
        yield "Modes", f"lowest {study.modes[0].frequency:.2f} Hz, first main vertical {vertical}", ""
    failed = [line for line in study.audit if not line.passed]
    for line in failed:
        yield "Self-audit", f"FAILED. {line.subject}: {line.detail}", "red"
    if study.audit and not failed:
        yield "Self-audit", f"all {len(study.audit)} lines agree", "green"
    if study.verdicts:
        statuses = Counter(verdict.status.replace("_", " ") for verdict in study.verdicts)
        yield "Checks", ", ".join(f"{count} {status}" for status, count in statuses.items()), "yellow"
    yield "Assumptions", f"{len(study.assumptions)}; read them before using the results", ""
    for notice in study.notices[:NOTICES_SHOWN]:
        yield "Notice", notice.text, "yellow"
    if len(study.notices) > NOTICES_SHOWN:
        yield "", f"and {len(study.notices) - NOTICES_SHOWN} more in results.json", "yellow"
