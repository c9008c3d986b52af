"""How the parts carry each other: contacts, roles by position, ground, bearings."""
