"""Golden files, and comparing rules and tables by their values."""
