"""IFC files: reading the solids, and writing our additions back."""
