"""Load cases, modes and the self-audit."""
