"""Pretensioned beams: which they are, their prestress, and their checks before and in service."""
