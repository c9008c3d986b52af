"""The bars, meshes and tendons of a file, as centre lines."""
