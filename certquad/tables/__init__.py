"""From arrays to tables, and from rows to nodes. The audit and the comparisons share it."""
