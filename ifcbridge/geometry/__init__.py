"""Meshes, slices and curves."""
