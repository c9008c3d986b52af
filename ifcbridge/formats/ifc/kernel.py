"""IfcOpenShell's geometry kernel, for what we do not build ourselves.

It can crash, hang and print, so it runs in a child process that meshes one item at a time.
"""

import json
import os
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO

import numpy as np

from ifcbridge.formats.ifc.entities import Entity, ShapeError, named
from ifcbridge.geometry.mesh import Mesh

CHILD = ("-P", "-m", "ifcbridge.formats.ifc.kernel_child")
SECONDS_TO_OPEN = 120.0
SECONDS_FOR_AN_ITEM = 20.0
MOST_TIMEOUTS = 5  # after these, waiting for each further item would stall the run for hours


class Kernel:
    """Starts its child at the first request, and again after a crash."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._child: subprocess.Popen[str] | None = None
        self._replies: queue.Queue[str] = queue.Queue()
        self._answers: dict[int, Mesh | str] = {}
        self._timeouts = 0
        self._refusal = ""  # why no more is asked of it

    def mesh(self, item: Entity) -> Mesh:
        """The item's triangles, in the file's own units."""
        if item.id() not in self._answers:
            self._answers[item.id()] = self._ask(item.id())
        answer = self._answers[item.id()]
        if isinstance(answer, str):
            raise ShapeError(f"{named(item)} was not meshed: the geometry kernel {answer}")
        return answer

    def close(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child.wait()
            with suppress(OSError):
                if self._child.stdin:
                    self._child.stdin.close()
            self._child = None

    def _ask(self, number: int) -> Mesh | str:
        if self._child is None and not self._refusal:
            self._start()
        if self._child is None or self._child.stdin is None:
            return self._refusal
        with suppress(OSError):  # a child that has died gives an empty reply
            print(number, file=self._child.stdin, flush=True)
        reply = self._reply(SECONDS_FOR_AN_ITEM)
        if reply is None:
            self._timeouts += 1
            if self._timeouts >= MOST_TIMEOUTS:
                self._refusal = f"had already run out of time on {MOST_TIMEOUTS} other items"
            return f"did not finish in {SECONDS_FOR_AN_ITEM:g} s"
        if not reply:
            return "crashed on it"
        vertices, triangles = json.loads(reply)
        if not triangles:
            return "could not make a shape of it"
        return Mesh(np.array(vertices).reshape(-1, 3), np.array(triangles).reshape(-1, 3))

    def _start(self) -> None:
        self._replies = queue.Queue()
        with suppress(OSError):
            self._child = subprocess.Popen(
                [sys.executable, *CHILD, str(self._path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                encoding="ascii",
                errors="replace",
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )
            threading.Thread(target=_listen, args=(self._child.stdout, self._replies), daemon=True).start()
        if self._child is None or not self._reply(SECONDS_TO_OPEN):
            self._refusal = "could not be started"

    def _reply(self, seconds: float) -> str | None:
        """The child's next line: empty if it died, None if it is still at work. Either ends it."""
        try:
            reply: str | None = self._replies.get(timeout=seconds)
        except queue.Empty:
            reply = None
        if not reply:
            self.close()
        return reply


def _listen(stream: IO[str], replies: "queue.Queue[str]") -> None:
    with stream:
        for line in stream:
            if line.startswith("[") and line.endswith("]\n"):  # anything else is chatter from its start
                replies.put(line)
    replies.put("")
