"""report.html as a file."""

from pathlib import Path

from ifcbridge.formats.files import replacing
from ifcbridge.model.study import Study
from ifcbridge.report.html import render_report


def write_report(study: Study, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(render_report(study), encoding="utf-8")
