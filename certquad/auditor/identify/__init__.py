"""From arrays to the rules that they are meant to be, in floats. No verdict rests on this."""
