"""`[composite]` in the project file, and the national values of composite bars."""

from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from ifcbridge.project.schema import AnyCase, NationalValues, Number, PartialFactor, StrengthShare, Table


def _tabulated(width: float) -> float:
    if width not in (0.2, 0.3, 0.4):
        raise ValueError("must be 0.2, 0.3 or 0.4, the widths that EN 1994-2 has tables for.")
    return width


class Bars(Table):
    """In each of a slab's two faces."""

    diameter_mm: Number = Field(ge=6, le=40)
    spacing_mm: Number = Field(ge=50, le=500)


class Composite(Table):
    casting: Annotated[Literal["unpropped", "propped"], AnyCase] | None = None
    humidity_percent: Number | None = Field(default=None, ge=20, le=100)
    loading_age_days: Number | None = Field(default=None, ge=1, le=1000)
    cracking: Annotated[Literal["cracked", "uncracked"], AnyCase] = "cracked"
    bars_along: Bars | None = None  # the bridge
    bars_across: Bars | None = None
    bar_strength_MPa: Number = Field(default=500, ge=200, le=700)  # f_sk


class CompositeValues(NationalValues):
    topic: ClassVar[str] = "composite"
    gamma_c: PartialFactor
    gamma_s: PartialFactor
    gamma_c_accidental: PartialFactor
    gamma_s_accidental: PartialFactor
    gamma_v: PartialFactor
    gamma_mf_studs: PartialFactor
    stud_service_share: StrengthShare
    stud_lambda_road: Number = Field(ge=0.5, le=3)
    stud_lambda_rail: Number = Field(ge=0.5, le=3)
    concrete_characteristic: StrengthShare
    concrete_quasi_permanent: StrengthShare
    bars_characteristic: StrengthShare
    crack_width_mm: Annotated[Number, AfterValidator(_tabulated)]
