"""`[[pretensioning]]` in the project file, and the national values of prestressed concrete."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from ifcbridge.project.actions.choice import Choice
from ifcbridge.project.schema import NationalValues, NotText, Number, PartialFactor, StrengthShare, Table


class StrandRow(Table):
    height_mm: Number = Field(ge=20, le=5000)  # of its centre above the soffit
    strands: Annotated[int, NotText] = Field(ge=1, le=100)
    debonded_m: Number = Field(default=0, ge=0, le=25)  # at each end


class Pretensioning(Choice):
    """What holds for the chosen concrete beams. A later entry wins."""

    pretensioned: bool = True
    strand_mm: Number | None = Field(default=None, ge=5, le=20)
    strand_strength_MPa: Number | None = Field(default=None, ge=1400, le=2400)  # f_pk
    jacking_stress_MPa: Number | None = Field(default=None, ge=500, le=2400)
    transfer_strength_MPa: Number | None = Field(default=None, ge=15, le=100)  # f_ck(t)
    transfer_age_days: Number | None = Field(default=None, ge=0.5, le=90)
    rows: tuple[StrandRow, ...] | None = Field(default=None, min_length=1)

    @model_validator(mode="after")
    def _is_of_one_mind(self) -> Self:
        said = self.model_dump(exclude={*Choice.model_fields, "pretensioned"}, exclude_none=True)
        if said and not self.pretensioned:
            raise ValueError(f"gives {next(iter(said))} for beams that are not pretensioned. Delete one.")
        return self


class StrandSize(Table):
    diameter_mm: Number = Field(ge=5, le=20)
    area_mm2: Number = Field(ge=15, le=300)


class PrestressValues(NationalValues):
    topic: ClassVar[str] = "prestress"
    strands: tuple[StrandSize, ...] = Field(min_length=1)
    proof_share: StrengthShare
    modulus_MPa: Number = Field(ge=180_000, le=210_000)
    relaxation_percent: Number = Field(ge=0.5, le=8)
    jacking_of_strength: StrengthShare
    jacking_of_proof: StrengthShare
    initial_of_strength: StrengthShare
    initial_of_proof: StrengthShare
    strands_characteristic: StrengthShare
    concrete_at_transfer: StrengthShare
    r_sup: PartialFactor
    r_inf: StrengthShare
    crack_width_mm: Number = Field(ge=0.05, le=0.4)
    decompression_mm: Number = Field(ge=10, le=500)
