"""The plates of a welded I girder, as an element's properties give them."""

from typing import NamedTuple


class StatedPlates(NamedTuple):
    """Every value that each size takes along the girder, in metres; none where nothing is stated.

    `sections.shapes.corrected` takes it as it is, and relies on this order.
    """

    top_width: tuple[float, ...] = ()
    top_thickness: tuple[float, ...] = ()
    bottom_width: tuple[float, ...] = ()
    bottom_thickness: tuple[float, ...] = ()
    web_thickness: tuple[float, ...] = ()
    web_depth: tuple[float, ...] = ()  # between the flanges
