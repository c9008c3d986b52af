"""The child process of kernel.py: reads instance numbers, and answers each with a line of JSON."""

import json
import os
import sys
from pathlib import Path

import ifcopenshell.geom

from ifcbridge.formats.ifc.opening import open_ifc

ANGULAR_DEFLECTION = 0.2  # the kernel then gives a circle 63 sides, and loses 0.17 % of its area


def serve(path: Path) -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the kernel prints past sys.stdout
    file = open_ifc(path)
    settings = ifcopenshell.geom.settings()
    settings.set("convert-back-units", True)
    settings.set("mesher-angular-deflection", ANGULAR_DEFLECTION)
    print("\n[]", file=replies, flush=True)
    for line in sys.stdin:
        try:
            mesh = ifcopenshell.geom.create_shape(settings, file.by_id(int(line)))
            reply = [mesh.verts, mesh.faces]
        except (RuntimeError, AttributeError):
            reply = [[], []]
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
