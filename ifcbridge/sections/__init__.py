"""Section mechanics."""
