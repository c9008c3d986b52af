"""Where the shipped tables and samples are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel holds them inside the package; a checkout keeps them at its top level.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

MAPPINGS = _ROOT / "mappings"
SAMPLES = _ROOT / "samples"
