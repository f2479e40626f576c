"""Floating-point guesses at which rule some numbers are. No verdict rests on them."""
