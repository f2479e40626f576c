"""Weight functions: supports and moments.

resolve                                    from whatever a user passed to a weight function
weight, scaled                             the interface; scaling, caching and refinement
families, irrational                       named families, with rational moments and without
density, symbolic                          formulas, as text and from sympy
distributions, scipy_laws, counting        scipy.stats and sympy.stats
listed, recurrence, samples                a user's moments, coefficients and data
columns, given, positivity                 reading those, and checking that a measure has them
shifting, three_term                       changes of basis
"""
