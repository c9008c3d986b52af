"""Another program's IfcStructuralAnalysisModel, read as a Frame."""
