"""A bearing's freedoms from properties that name one direction each."""

from ifcbridge.model.bridge import FREEDOMS, Element, Freedom
from ifcbridge.project.mappings import Mappings
from ifcbridge.project.words import mentions

AXES = ("x", "y", "z")
# Of the vertical stiffness, whatever its unit. Rubber in shear has a hundredth of this, and is not "free".
HELD_STIFFNESS = 0.1


def holds_by_direction(element: Element, tables: Mappings) -> tuple[Freedom, ...] | None:
    """None unless both level directions are given, and plainly held or free."""
    held: dict[str, set[bool | None]] = {}
    stiffnesses: dict[str, float] = {}
    for values in element.properties.values():
        for name, value in values.items():
            meant = _meanings(name, tables)
            axes = [axis for axis in AXES if axis in meant]
            if len(axes) != 1:
                continue
            freedom = ("r" if "rotation" in meant else "") + axes[0]
            if "stiffness" in meant and isinstance(value, float | int) and not isinstance(value, bool):
                stiffnesses[freedom] = value
            elif (is_held := _is_held(value, meant, tables)) is not None:
                held.setdefault(freedom, set()).add(is_held)
    # Stiffnesses that are all zero were never filled in.
    if (vertical := stiffnesses.get("z", 0)) > 0:
        for axis in AXES[:2] & stiffnesses.keys():
            share = stiffnesses[axis] / vertical
            held.setdefault(axis, {True if share >= HELD_STIFFNESS else False if share == 0 else None})
    held.setdefault("z", {True})
    if held["z"] != {True} or any(held.get(axis) not in ({True}, {False}) for axis in AXES):
        return None
    return tuple(freedom for freedom in FREEDOMS if held.get(freedom) == {True})


def _meanings(text: str, tables: Mappings) -> set[str]:
    return {meaning for meaning, words in tables.freedom_words.items() if mentions(text, words)}


def _is_held(value: object, meant: set[str], tables: Mappings) -> bool | None:
    said = _meanings(value, tables) if isinstance(value, str) else meant if isinstance(value, bool) else set()
    if ("held" in said) == ("free" in said) or (isinstance(value, str) and mentions(value, ("not", "no"))):
        return None
    return ("held" in said) == bool(value)
