"""What the modules that read IFC instances share."""

from collections.abc import Mapping
from typing import Any, TypeVar

import ifcopenshell

Entity = Any  # an ifcopenshell instance, whose attributes exist only at run time
Chosen = TypeVar("Chosen")
_INSTANCE: Any = ifcopenshell.entity_instance
_EXPLICIT = 1  # the category of an attribute that is neither derived nor inverse

# The parser does not check attributes, so one that is unset or of the wrong type surfaces as one of
# these where it is used. A cycle of references surfaces as RecursionError, which is a RuntimeError.
MALFORMED = (AttributeError, TypeError, ValueError, LookupError, ArithmeticError, RuntimeError)


class ShapeError(Exception):
    """Geometry that cannot be built. The message completes "its geometry could not be built: ..."."""


class UnsupportedError(ShapeError):
    """Geometry that we do not build ourselves, though the kernel may."""

    def __init__(self, entity: Entity) -> None:
        super().__init__(f"{named(entity)} is of a kind that is not read")


def named(entity: Entity) -> str:
    return f"{entity.is_a()} #{entity.id()}"


def for_class(entity: Entity, table: Mapping[str, Chosen]) -> Chosen:
    """The table's entry for exactly this class, since a subtype usually changes the shape."""
    if entity.is_a() not in table:
        raise UnsupportedError(entity)
    return table[entity.is_a()]


def instances_in(value: Any) -> list[Entity]:
    """Those in an attribute: one, a list, or a named list such as IfcPropertySetDefinitionSet."""
    if isinstance(value, tuple):
        return [entity for member in value for entity in instances_in(member)]
    if not isinstance(value, _INSTANCE):
        return []
    return [value] if value.id() else instances_in(value[0])


def optional(entity: Entity, name: str) -> Any:
    """An attribute that the class or the schema may lack. A failed getattr would load the schema's rules."""
    is_there = isinstance(entity, _INSTANCE) and entity.get_attribute_category(name) == _EXPLICIT
    return entity.get_argument(entity.get_argument_index(name)) if is_there else None


def text(value: object) -> str:
    return value.strip() if isinstance(value, str) else ""
