"""The 3D view in a real browser."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import html

from ifcbridge.report.html import render_report
from tests.support import report_study as built

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--headless",
    "--no-first-run",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=700,500",
    "--virtual-time-budget=3000",
    "--dump-dom",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not installed")


def visit(folder, fragment, *flags):
    probe = Path(__file__).with_name("probe.js").read_text(encoding="utf-8")
    page = folder / "report.html"
    text = render_report(built.analysed()).replace("</head>", f"<script>{probe}</script></head>")
    page.write_text(text, encoding="utf-8")
    command = [CHROMIUM, *FLAGS, *flags, f"--user-data-dir={folder / 'profile'}", page.as_uri() + fragment]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=180).stdout
    return json.loads(html.fromstring(shown).findtext(".//title"))


def test_every_view_draws_and_answers_clicks(tmp_path):
    fragment = "#view=mode&mode=3&camera=plan&full=1&animate=0"
    seen = visit(tmp_path, fragment, "--use-angle=swiftshader", "--enable-unsafe-swiftshader")
    assert (seen["errors"], seen["message"], seen["glError"]) == ([], False, 0)
    assert (seen["pressed"], seen["mode"]) == (["Modes", "Plan", "Full window"], "3")
    assert list(seen["views"]) == ["solids", "model", "deflected", "mode"]
    # A 20 × 3 m deck fitted to this window covers about a fifth of it; with the marker in view, none.
    assert all(0.08 < share < 0.5 for share in seen["views"].values())
    assert seen["scale"] == "12.3"  # the study's sag in mm
    assert seen["picked"] == ["Deck", "Structure", "30\u202f000"]  # 12 m³ at 2500 kg/m³
    assert seen["pinched"] == pytest.approx(1 / 4, rel=0.1)  # fingers at half the distance
    assert seen["highlighted"] == "2"


def test_without_webgl_there_is_a_message_and_no_error(tmp_path):
    seen = visit(tmp_path, "", "--disable-3d-apis")
    assert (seen["errors"], seen["message"]) == ([], True)
