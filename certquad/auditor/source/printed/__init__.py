"""Tables that are laid out in rows and columns: text, markup, JSON and NumPy files."""
