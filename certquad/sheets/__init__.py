"""A data file as a grid of numbers with their digits and places. Nothing is evaluated."""
