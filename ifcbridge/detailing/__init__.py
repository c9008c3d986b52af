"""From the steel that members need to placed bars, their shapes and their marks."""
