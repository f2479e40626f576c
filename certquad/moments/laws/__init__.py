"""Probability laws: by name, or as the objects of other libraries.

law                                            descriptions of a law, which can be moved and cut
entries, table                                 what is known of each named law: add a law there
closed_moments, counting, irrational           the moments and probabilities that the table cites
names                                          from text to a description
scipy_objects, sympy_objects, chaospy_objects  from an object to a description
weights, mixtures                              from a description to a weight function

Only names, parameters and formulas are read from another library, never a moment.
"""
