"""Draws a curved box-girder viaduct: `python build.py [FOLDER]` writes bridge.dxf and sections.dxf."""

import math
import sys
from itertools import pairwise
from pathlib import Path

import ezdxf
from ezdxf.math import Vec2

# The bridge, in metres. It starts at the origin heading along x, and curves to the left.
RADIUS = 250.0
STATIONS = (0.0, 32.0, 72.0, 104.0)  # of the lines of bearings, along the axis
OVERHANG = 0.6  # of the deck, past the end bearings
PIER_HEIGHTS = {1: 11.0, 2: 13.0}  # by line of bearings; the others are abutments
FIXED_LINE = 1
AXIS = 16.0  # the level of the deck's centroid
SOFFIT = AXIS - 1.416
SEAT = SOFFIT - 0.25  # the underside of the bearings
BEARING_OFFSET = 1.9  # each side of the axis

# The right half of each section, in millimetres from the middle of its top.
DECK_EDGE = [(0, 0), (5500, 0), (5500, -200), (3000, -400), (2500, -2200), (0, -2200)]
DECK_VOID = [(0, -250), (1500, -250), (2530, -420), (2100, -1970), (0, -1970)]
FILLET_AT, FILLET_RADIUS = 3, 600  # under the cantilever
PIER_WIDTH, PIER_THICKNESS = 5200, 1400


def new_drawing(units, layers):
    drawing = ezdxf.new("R2000", units=units)
    for colour, name in enumerate(layers, 1):
        drawing.layers.add(name, color=colour)
    return drawing


def on(layer, **more):
    return {"layer": layer, **more}


def draw_bridge():
    layers = ["DECK", "PIER", "RIGID LINK", "BEARING FIXED", "BEARING GUIDED", "BEARING FREE"]
    drawing = new_drawing(ezdxf.units.M, [*layers, "FOUNDATION"])
    # Drawn on layer 0, so that each insert's layer says what kind of bearing it is.
    drawing.blocks.new("POT").add_line((0, 0, SEAT), (0, 0, SOFFIT))
    space = drawing.modelspace()
    start, end = (math.degrees(s / RADIUS) - 90 for s in (-OVERHANG, STATIONS[-1] + OVERHANG))
    space.add_arc((0, RADIUS, AXIS), RADIUS, round(start, 9), round(end, 9), dxfattribs=on("DECK"))
    for number, station in enumerate(STATIONS):
        name, angle = f"LINE {number}", station / RADIUS
        draw_support(drawing.blocks.new(name), PIER_HEIGHTS.get(number), number == FIXED_LINE)
        place = Vec2(0, RADIUS) + Vec2.from_angle(angle - math.pi / 2, RADIUS)
        space.add_blockref(name, place.round(9), {"rotation": round(math.degrees(angle), 9)})
    return drawing


def draw_support(block, pier_height, is_fixed):
    """x runs along the bridge, and y towards the inside of the curve. Abutments are taken as rigid."""
    inner = "BEARING FIXED" if is_fixed else "BEARING GUIDED"
    for y, layer in ((BEARING_OFFSET, inner), (-BEARING_OFFSET, "BEARING FREE")):
        block.add_line((0, 0, AXIS), (0, y, SOFFIT), on("RIGID LINK"))
        block.add_blockref("POT", (0, y), on(layer))
        if pier_height:
            block.add_line((0, 0, SEAT), (0, y, SEAT), on("RIGID LINK"))
    if pier_height:
        foot = (0, 0, round(SEAT - pier_height, 9))
        block.add_line(foot, (0, 0, SEAT), on("PIER"))
        block.add_point(foot, on("FOUNDATION"))


def draw_sections():
    drawing = new_drawing(ezdxf.units.MM, ["DECK", "PIER"])
    half = drawing.blocks.new("HALF DECK")
    before, corner, after = Vec2.list(DECK_EDGE[FILLET_AT - 1 : FILLET_AT + 2])
    first, last = draw_fillet(half, before, corner, after)
    for run in ([*DECK_EDGE[:FILLET_AT], first], [last, *DECK_EDGE[FILLET_AT + 1 :]], DECK_VOID):
        for start, end in pairwise(run):
            half.add_line(start, end)
    space = drawing.modelspace()
    for side in (1, -1):
        space.add_blockref("HALF DECK", (0, 0), on("DECK", xscale=side))
    space.add_line((0, 500), (0, -2700), on("DECK"))  # a centre line, which is no part of the outline
    radius, level = PIER_THICKNESS / 2, -4500
    reach = PIER_WIDTH / 2 - radius
    for side in (1, -1):
        space.add_line((-reach, level + side * radius), (reach, level + side * radius), on("PIER"))
        space.add_arc((side * reach, level), radius, -side * 90, side * 90, dxfattribs=on("PIER"))
    return drawing


def draw_fillet(block, before, corner, after):
    """At a corner that turns to the left. Returns the arc's ends."""
    back, onward = (before - corner).normalize(), (after - corner).normalize()
    setback = FILLET_RADIUS / math.tan(back.angle_between(onward) / 2)
    first, last = corner + back * setback, corner + onward * setback
    centre = first - back.orthogonal() * FILLET_RADIUS
    angles = (round((end - centre).angle_deg, 9) for end in (first, last))
    block.add_arc(centre.round(6), FILLET_RADIUS, *angles)
    return first.round(6), last.round(6)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    ezdxf.options.write_fixed_meta_data_for_testing = True  # no dates, so every build is the same
    draw_bridge().saveas(folder / "bridge.dxf")
    draw_sections().saveas(folder / "sections.dxf")
