"""Take-off."""
