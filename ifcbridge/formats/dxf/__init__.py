"""Reading drawings: a structure as centre lines and faces, and cross-sections as outlines."""
