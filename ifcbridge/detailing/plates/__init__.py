"""The bars of slabs and walls."""
