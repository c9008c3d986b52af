"""`[fatigue]` in the project file, and the national values of fatigue."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from ifcbridge.project.actions.choice import Choice
from ifcbridge.project.schema import AnyCase, NationalValues, Number, PartialFactor, Table

Category = Annotated[Number, Field(ge=30, le=180)]
Offsets = Annotated[tuple[Annotated[Number, Field(ge=-100, le=100)], ...], Field(min_length=1, max_length=4)]


class DetailRule(Choice):
    """The worst detail of the chosen elements. Later rules win."""

    category_MPa: Category
    size_effect: bool = True
    threaded: bool = False


class Fatigue(Table):
    category_MPa: Category | None = None  # of all steel but rods and cables
    size_effect: bool = True
    details: tuple[DetailRule, ...] = ()
    assessment: Annotated[Literal["safe life", "damage tolerant"], AnyCase] | None = None
    consequence: Annotated[Literal["high", "low"], AnyCase] | None = None
    life_years: Number | None = Field(default=None, ge=5, le=300)
    slow_lanes_m: Offsets | None = None  # their middles, from the deck's centre line, left positive
    lorries_per_year: Number | None = Field(default=None, ge=100, le=10e6)  # in each slow lane
    lorry_weight_kN: Number | None = Field(default=None, ge=100, le=1000)  # Q_m1
    tonnes_per_year: Number | None = Field(default=None, ge=100e3, le=200e6)  # on each track


class FatigueValues(NationalValues):
    topic: ClassVar[str] = "fatigue"

    gamma_ff: PartialFactor
    gamma_mf_safe_life: tuple[PartialFactor, PartialFactor]
    gamma_mf_damage_tolerant: tuple[PartialFactor, PartialFactor]
    two_trains_share: Number = Field(ge=0, le=1)
