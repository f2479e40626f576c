"""Nested quadrature rules with certificates."""
