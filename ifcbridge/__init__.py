"""From a bridge's IFC solids to an analysed, measured model and a report."""
