"""The Structural Analysis Format: a workbook with one sheet for each kind of object."""
