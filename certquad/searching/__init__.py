"""Finding every tower in a range, with a proof for each step that exists and each that fails."""
