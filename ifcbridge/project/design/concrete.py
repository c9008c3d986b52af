"""`[concrete]` in the project file, and the national values of reinforced concrete."""

from typing import Annotated, ClassVar

from pydantic import Field

from ifcbridge.project.schema import NationalValues, Number, Table


class Concrete(Table):
    cover_mm: Number | None = Field(default=None, ge=10, le=200)
    aggregate_mm: Number = Field(default=20, ge=4, le=63)
    plate_restraint_share: Number | None = Field(default=None, ge=0, le=1)  # in ultimate checks


Factor = Annotated[Number, Field(ge=1, le=2)]
Share = Annotated[Number, Field(ge=0.2, le=1)]


class ConcreteValues(NationalValues):
    topic: ClassVar[str] = "concrete"
    gamma_c: Factor
    gamma_s: Factor
    gamma_c_accidental: Factor
    gamma_s_accidental: Factor
    alpha_cc: Share
    alpha_ct: Share
