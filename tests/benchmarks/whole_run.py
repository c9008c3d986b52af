"""Time and peak memory of the whole command: python tests/benchmarks/whole_run.py [--takeoff] [MODEL ...]

Without models it runs the samples. It needs `os.wait4`, so Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 3


def measure(command, model):
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        arguments = [sys.executable, "-m", "ifcbridge", command, model, "--out", out]
        child = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return time.perf_counter() - start, megabytes, os.waitstatus_to_exitcode(status)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path)
    parser.add_argument("--takeoff", action="store_true")
    options = parser.parse_args()
    for model in options.models or sorted(Path(__file__).parents[2].glob("samples/*/bridge.[id][fx][cf]")):
        seconds, megabytes, status = min(
            measure("takeoff" if options.takeoff else "run", model) for _ in range(REPEATS)
        )
        print(f"{seconds:6.1f} s {megabytes:6.0f} MB  exit {status}  {model.parent.name}/{model.name}")


if __name__ == "__main__":
    main()
