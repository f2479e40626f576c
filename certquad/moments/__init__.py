"""Weight functions: supports and moments."""
