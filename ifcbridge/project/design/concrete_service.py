"""The national values of reinforced concrete in service."""

from typing import ClassVar, Literal

from pydantic import Field

from ifcbridge.project.schema import NationalValues, Number, StrengthShare


class ConcreteServiceValues(NationalValues):
    topic: ClassVar[str] = "concrete_service"
    concrete_characteristic: StrengthShare
    linear_creep: StrengthShare
    bar_characteristic: StrengthShare
    bar_restrained: StrengthShare
    crack_combination: Literal["quasi_permanent", "frequent", "characteristic"]
    crack_k3: Number = Field(ge=0, le=6)
    crack_k4: Number = Field(ge=0.1, le=1)
    crack_k3_cover_mm: Number | None = Field(default=None, ge=10, le=200)
