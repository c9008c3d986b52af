"""`[reinforcement]` in the project file."""

from typing import Annotated

from pydantic import AfterValidator, Field

from ifcbridge.project.schema import Number, Table, Text

_Diameters = Annotated[
    tuple[Annotated[Number, Field(ge=5, le=50)], ...],
    Field(min_length=1),
    AfterValidator(lambda sizes: tuple(sorted(set(sizes)))),
]


class ReinforcementSettings(Table):
    design: bool = True  # False places no bar, and checks only those of the model
    grade: Text = "B500B"
    strength_MPa: Number = Field(default=500, ge=400, le=600)  # f_yk; EN 1992-1-1 3.2.2(3) sets the range
    diameters_mm: _Diameters = (8, 10, 12, 16, 20, 25, 32, 40)
    stock_length_m: Number = Field(default=12, ge=6, le=18)
    rounding_mm: Number = Field(default=5, ge=1, le=50, multiple_of=1)  # of scheduled lengths, to the nearest
