"""Weight functions: supports and moments.

resolve                                    from whatever a user passed to a weight function
weight, scaled                             the interface; scaling, caching and refinement
families, masses                           the classical families and their kin
laws                                       probability laws: by name, or from other libraries
density, tracing                           formulas: as text, from sympy, from a Python function
listed, recurrence, samples                a user's moments, coefficients and data
columns, given, positivity                 reading those, and checking that a measure has them
shifting, three_term                       changes of basis
"""
