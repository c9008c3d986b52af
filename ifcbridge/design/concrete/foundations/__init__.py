"""Pile caps, footings and blocks."""
