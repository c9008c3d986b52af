"""SI values of the units that readers and writers meet."""

MM = 1e-3
KN = 1e3
MPA = 1e6
GPA = 1e9
TONNE = 1e3
GRAVITY = 9.81

LENGTHS = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": MM, "ft": 0.3048, "in": 0.0254}
