"""MEFF's daily files, and the instruments that they describe."""
