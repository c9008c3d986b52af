"""The project file's contents."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from ifcbridge.model.bridge import Freedom


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Restraint(Table):
    """A support or a bearing, in model coordinates."""

    at_m: tuple[float, float, float]
    holds: tuple[Freedom, ...]
    turn_deg: float = 0.0  # of its x from the model's x, anticlockwise in plan


class ModelSettings(Table):
    length_unit: Literal["m", "dm", "cm", "mm", "ft", "in"] | None = None  # replaces the declared unit
    contact_mm: float = Field(default=10.0, gt=0, le=100)  # solids this close touch
    gap_m: float = Field(default=0.5, ge=0, le=2)  # the widest gap taken for a missing bearing or haunch
    element_size_m: float | None = Field(default=None, ge=0.05)
    modes: int | None = Field(default=None, ge=0, le=500)


class Loads(Table):
    superimposed_kN_m2: float | None = Field(default=None, ge=0)


class Project(Table):
    supports: tuple[Restraint, ...] = ()
    bearings: tuple[Restraint, ...] = ()
    model: ModelSettings = ModelSettings()
    loads: Loads = Loads()
