"""The project file and the tables in mappings/, validated."""
