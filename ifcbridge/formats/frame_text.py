"""A frame as JSON text, exactly, so that a file made from it can carry it."""

import json
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import shapely

from ifcbridge.model.frame import (
    Combination,
    Coupling,
    Face,
    Frame,
    Line,
    Load,
    LoadCase,
    Point,
    Profile,
    Restraint,
)
from ifcbridge.model.records import Notice

_RECORDS = (Combination, Coupling, Face, Frame, Line, Load, LoadCase, Notice, Point, Restraint)
_BY_NAME = {kind.__name__: kind for kind in _RECORDS}


def to_text(value: object) -> str:
    """Of a frame, or of tuples and dicts that hold one. A profile is written once, however many share it."""
    profiles: dict[Profile, int] = {}

    def plain(value: Any) -> object:
        if isinstance(value, Profile):
            return {"Profile": profiles.setdefault(value, len(profiles))}
        if is_dataclass(value):
            return {type(value).__name__: {f.name: plain(getattr(value, f.name)) for f in fields(value)}}
        if isinstance(value, dict):
            return {"dict": plain(list(value.items()))}
        if isinstance(value, np.ndarray):
            return {"array": value.tolist()}
        if isinstance(value, (tuple, list)):
            return [plain(each) for each in value]
        return value.item() if isinstance(value, np.generic) else value

    body = plain(value)
    return json.dumps([[(each.name, each.outline.wkb_hex) for each in profiles], body], separators=(",", ":"))


def from_text(text: str) -> Any:
    """What `to_text` was given."""
    outlines, body = json.loads(text)
    profiles = [Profile(name, shapely.from_wkb(outline)) for name, outline in outlines]

    def built(value: Any) -> Any:
        if not isinstance(value, dict):
            return tuple(map(built, value)) if isinstance(value, list) else value
        ((kind, content),) = value.items()
        if kind == "Profile":
            return profiles[content]
        if kind == "array":
            return np.array(content, float)
        if kind == "dict":
            return dict(built(content))
        return _BY_NAME[kind](**{name: built(each) for name, each in content.items()})

    return built(body)
