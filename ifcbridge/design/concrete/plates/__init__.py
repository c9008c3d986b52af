"""Slabs and walls: their design sections, and the checks of the bars that lie in them."""
