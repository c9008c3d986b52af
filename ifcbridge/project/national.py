"""National values: `mappings/codes/TOPIC.toml`, with the project file's `[national.TOPIC]` over it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from ifcbridge.project.design import concrete_service, foundations  # noqa: F401  # topics with no settings
from ifcbridge.project.document import read_document, suggestion
from ifcbridge.project.schema import NationalValues, plain_key
from ifcbridge.project.settings import Project
from ifcbridge.project.validate import validated
from ifcbridge.resources import MAPPINGS

T = TypeVar("T", bound=NationalValues)
RECOMMENDED = "eurocode"  # the other profiles list only where they differ from it


def national_values(project: Project, table: type[T]) -> T:
    profiles = _shipped(table.topic)
    values = _over(profiles[RECOMMENDED], profiles.get(project.design.code, {}))
    document = replace(project.document, data=_over(values, overridden(project, table.topic)))
    return validated(document, table, within=("national", table.topic))


def overridden(project: Project, topic: str) -> Mapping[str, Any]:
    """The values of a topic that the project file gives."""
    return next((values for name, values in project.national.items() if plain_key(name) == topic), {})


def check_national(project: Project) -> None:
    """Refuses a fault in any of the project's own values."""
    tables = {table.topic: table for table in NationalValues.__subclasses__()}
    for name in project.national:
        if plain_key(name) not in tables:
            remedy = suggestion(name, tables, f"The topics are {', '.join(sorted(tables))}.")
            raise project.document.error(("national", name), f"is not a topic of national values. {remedy}")
        national_values(project, tables[plain_key(name)])


@cache
def _shipped(topic: str) -> dict[str, Any]:
    return read_document(MAPPINGS / "codes" / f"{topic}.toml").data


def _over(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged, spellings = dict(base), {plain_key(key): key for key in base}
    for given, value in changes.items():
        key = spellings.get(plain_key(given), given)
        both_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _over(merged[key], value) if both_tables else value
    return merged
