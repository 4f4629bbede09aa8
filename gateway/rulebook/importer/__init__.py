"""Turns tables pasted from an instruction into an edition."""
