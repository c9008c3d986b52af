"""From a bridge's IFC solids to an analysed, measured model and a report."""

from ifcbridge.api import results, run
from ifcbridge.errors import AnalysisError, IfcBridgeError, InputError

__all__ = ["AnalysisError", "IfcBridgeError", "InputError", "results", "run"]
