"""From lines and faces to solids and an analytical model."""
