"""`[concrete]` in the project file, and the national values of reinforced concrete."""

import re
from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from ifcbridge.project.actions.choice import Choice
from ifcbridge.project.schema import AnyCase, NationalValues, Number, PartialFactor, StrengthShare, Table

# The classes of EN 206. Those of corrosion set the cover; frost, chemicals and wear bear on the mix.
Corrosion = Literal["X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3"]
CORROSION: tuple[str, ...] = get_args(Corrosion)
EXPOSURES = (*CORROSION, "XF1", "XF2", "XF3", "XF4", "XA1", "XA2", "XA3", "XM1", "XM2", "XM3")


def _classes(value: object) -> object:
    given = [value] if isinstance(value, str) else value
    if not isinstance(given, list | tuple) or not all(isinstance(each, str) for each in given):
        raise ValueError('must be exposure classes in quotes, such as "XC4, XD1".')
    classes = re.findall(r"[^\s,;+/]+", " ".join(given).upper())
    if unknown := [each for each in classes if each not in EXPOSURES]:
        raise ValueError(f'"{unknown[0]}" is not an exposure class. They are {", ".join(EXPOSURES)}.')
    if not set(classes) & set(CORROSION):
        raise ValueError("has no class of corrosion, which sets the cover. Add X0 or an XC, XD or XS class.")
    return tuple(dict.fromkeys(classes))


class Exposed(Table):
    """What may be said of all concrete, or of some."""

    exposure: Annotated[tuple[str, ...], BeforeValidator(_classes)] | None = None
    cover_mm: Number | None = Field(default=None, ge=10, le=200)  # nominal
    cover_allowance_mm: Number | None = Field(default=None, ge=0, le=30)  # Δc_dev
    crack_width_mm: Number | None = Field(default=None, ge=0.05, le=0.5)


class ConcreteRule(Exposed, Choice):
    """`[[concrete.members]]`. A later entry wins."""

    @model_validator(mode="after")
    def _chooses_and_sets(self) -> Self:
        if not any(getattr(self, key) for key in Choice.model_fields):
            raise ValueError("chooses no element. Give a name, class, guid or layer.")
        if all(getattr(self, key) is None for key in Exposed.model_fields):
            raise ValueError(f"changes nothing. Give one of {', '.join(Exposed.model_fields)}.")
        return self


class Concrete(Exposed):
    life_years: Number = Field(default=100, ge=5, le=300)
    aggregate_mm: Number = Field(default=20, ge=4, le=63)
    restraint_share: Number | None = Field(default=None, ge=0.1, le=1)  # cracked stiffness over uncracked
    plate_restraint_share: Number | None = Field(default=None, ge=0, le=1)  # in ultimate checks
    girder_torsion: bool | None = None  # True designs girders that share a slab for their torsion too
    # Of a beam, under its slab.
    interface: Annotated[Literal["very smooth", "smooth", "rough", "indented"], AnyCase] | None = None
    members: tuple[ConcreteRule, ...] = ()


_Small = Annotated[Number, Field(ge=0, le=0.3)]
_Ratio = Annotated[Number, Field(ge=0, le=0.01)]
_Cover = Annotated[Number, Field(ge=10, le=150)]
_Extra = Annotated[Number, Field(ge=0, le=30)]
_Spacing = Annotated[Number, Field(ge=50, le=2000)]
_Multiple = Annotated[Number, Field(ge=1, le=5)]
_Cotangent = Annotated[Number, Field(ge=1, le=3)]


class ConcreteValues(NationalValues):
    """`mappings/codes/concrete.toml` says what each is."""

    topic: ClassVar[str] = "concrete"
    gamma_c: PartialFactor
    gamma_s: PartialFactor
    gamma_c_accidental: PartialFactor
    gamma_s_accidental: PartialFactor
    alpha_cc: StrengthShare
    alpha_ct: StrengthShare

    durability_cover_mm: dict[Corrosion, tuple[_Cover, _Cover, _Cover, _Cover, _Cover, _Cover]]
    strong_concrete_MPa: dict[Corrosion, Annotated[Number, Field(ge=12, le=100)]]
    crack_width_mm: dict[Corrosion, Annotated[Number, Field(ge=0.05, le=0.5)]]
    slabs_save_a_class: bool
    cover_allowance_mm: _Extra
    cover_on_blinding_mm: _Cover
    cover_on_soil_mm: _Cover
    strand_extra_cover_mm: _Extra
    strand_cover_diameters: _Multiple

    shear_factor: _Small
    shear_axial_factor: _Small
    least_shear_factor: _Small
    cot_theta: tuple[_Cotangent, _Cotangent]

    aggregate_gap_factor: PartialFactor
    aggregate_gap_mm: _Extra
    least_steel_form: Literal["recommended", "spanish"]
    greatest_steel_ratio: Annotated[Number, Field(ge=0.01, le=0.1)]
    link_spacing_depths: StrengthShare
    link_spacing_mm: _Spacing
    leg_spacing_depths: StrengthShare
    leg_spacing_mm: _Spacing
    slab_spacing_depths: tuple[_Multiple, _Multiple]
    slab_spacing_mm: tuple[_Spacing, _Spacing]
    column_steel_ratio: _Ratio
    column_bar_mm: Annotated[Number, Field(ge=5, le=25)]
    column_link_diameters: Annotated[Number, Field(ge=5, le=30)]
    column_link_spacing_mm: _Spacing
    wall_vertical_ratios: tuple[_Ratio, _Ratio]
    wall_horizontal_ratio: _Ratio
    wall_horizontal_share: Annotated[Number, Field(ge=0, le=1)]

    @model_validator(mode="after")
    def _ascends(self) -> Self:
        if self.cot_theta[0] > self.cot_theta[1]:
            raise ValueError("cot_theta gives the least, then the greatest. Swap them.")
        return self
