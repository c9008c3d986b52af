"""The national values of struts, nodes and punching."""

from typing import ClassVar

from pydantic import Field

from ifcbridge.project.schema import NationalValues, Number


class FoundationValues(NationalValues):
    topic: ClassVar[str] = "foundations"

    node_with_ties: Number = Field(ge=0.3, le=1.2)
    punching_crushing: Number = Field(ge=0.2, le=0.6)
    punching_with_links: Number = Field(ge=1, le=3)
    punching_outer_depths: Number = Field(ge=0.5, le=2)
