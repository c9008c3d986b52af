"""Nodes, elements, ties and masses for the laid-out parts."""
