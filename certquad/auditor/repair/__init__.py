"""Mending faulty numbers in a copy of their file."""
