"""`[steel]` in the project file, and the national values of steel."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field, StrictBool

from ifcbridge.project.schema import AnyCase, NationalValues, Number, PartialFactor, Table

Strength = Annotated[Number, Field(ge=100, le=2500)]
Step = tuple[Annotated[Number, Field(ge=1, le=1000)], Strength, Strength]  # up to this many mm: f_y and f_u


def _in_order(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    if not steps or any(a[0] >= b[0] for a, b in pairwise(steps)) or any(f_y > f_u for _, f_y, f_u in steps):
        raise ValueError("gives rows of thickness in mm, f_y and f_u in MPa, with the thickness rising.")
    return steps


Steps = Annotated[tuple[Step, ...], AfterValidator(_in_order)]
TOUGHNESS_COLUMNS_C = (10, 0, -10, -20, -30, -40, -50)


def _one_to_a_column(row: tuple[float, ...]) -> tuple[float, ...]:
    if len(row) != len(TOUGHNESS_COLUMNS_C):
        raise ValueError("gives seven thicknesses in mm, for 10 °C down to -50 °C.")
    return row


Thicknesses = Annotated[tuple[Annotated[Number, Field(ge=1, le=1000)], ...], AfterValidator(_one_to_a_column)]


class Steel(Table):
    hollow_sections: Annotated[Literal["hot_finished", "cold_formed"], AnyCase] | None = None
    ultimate_strength_MPa: dict[str, Strength] = Field(default_factory=dict)  # by the material's name
    rigid_end_posts: StrictBool = False
    thread_area_ratio: Number | None = Field(default=None, ge=0.5, le=1)  # a rod's stress area over its own
    cable_fill_ratio: Number | None = Field(default=None, ge=0.2, le=1)  # steel over the modelled area


class SteelValues(NationalValues):
    topic: ClassVar[str] = "steel"
    gamma_m0: PartialFactor
    gamma_m1: PartialFactor
    gamma_m2: PartialFactor
    gamma_m_ser: PartialFactor
    gamma_r: Number = Field(ge=0.9, le=2)
    service_ratio: Number = Field(ge=0.2, le=0.7)
    eta: Number = Field(ge=1, le=1.2)  # up to S460; 1 above
    strengths: Annotated[Literal["table_3_1", "product_standard"], AnyCase]
    table_3_1: dict[str, Steps]
    product_standard: dict[str, Steps]
    radiation_loss_K: Number = Field(ge=0, le=20)
    toughness: dict[str, dict[str, Thicknesses]]  # by grade and quality
