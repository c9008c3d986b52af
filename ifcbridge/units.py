"""SI values of the units that readers and writers meet."""

MM = 1e-3
KN = 1e3
MPA = 1e6
GPA = 1e9
TONNE = 1e3
GRAVITY = 9.81
