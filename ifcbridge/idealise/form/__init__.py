"""What shape each solid has: bar, plate or block."""
