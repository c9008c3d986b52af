"""Reinforced and pretensioned concrete: what each member needs, and checks of the steel as it is placed."""
