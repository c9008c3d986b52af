"""The bars of pile caps, footings and blocks, and the links against punching."""
