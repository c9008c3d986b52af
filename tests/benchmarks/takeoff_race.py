"""The whole take-off against IfcOpenShell's default mesher: python tests/benchmarks/takeoff_race.py MODEL

Each runs as a process of its own, in turn, and the best of several runs counts. The ratio is of
processor time, which other work on the machine disturbs least; on Windows it is of clock time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

MESHER = """
import sys, ifcopenshell, ifcopenshell.geom
file = ifcopenshell.open(sys.argv[1])
shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), file)
more = shapes.initialize()
while more:
    shapes.get()
    more = shapes.next()
"""


def seconds_of(*arguments):
    """Processor time, with that of its own children, and clock time."""
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    after, clock = os.times(), time.perf_counter() - start
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return used or clock, clock


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as out:
        racers = ("-c", MESHER, options.model), ("-m", "ifcbridge", "takeoff", options.model, "--out", out)
        rounds = [[seconds_of(*racer) for racer in racers] for _ in range(options.repeats)]
    mesher, takeoff = map(min, zip(*rounds, strict=True))
    for name, (used, clock) in (("IfcOpenShell's mesher", mesher), ("ifcbridge takeoff", takeoff)):
        print(f"{name:22} {used:6.2f} s of processor, {clock:6.2f} s by the clock")
    print(f"The take-off is {mesher[0] / takeoff[0]:.1f} times as fast.")


if __name__ == "__main__":
    main()
