"""Commands, progress and exit status."""

from ifcbridge.cli.commands import main

__all__ = ["main"]
