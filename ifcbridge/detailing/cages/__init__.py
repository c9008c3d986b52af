"""The cages of beams, columns and piles."""
