"""Solids to analytical model."""
