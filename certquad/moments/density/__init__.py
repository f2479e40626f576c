"""Weight functions given by a formula, and the proof of their moments.

parser, functions, expression, algebra    the formula: its text, its names and its tree
symbolic                                  its text, from a sympy expression
evaluation, special                       its values
interval, stretches, point_masses         irrational ends, and deltas
pieces, symmetry, signs                   where it is smooth, whether it is even, that it is >= 0
closed_forms, kernels                     moments from a table of integrals
integration, quadrature                   moments by Arb's rigorous integration
ends, series, growth                      the same next to a singular or infinite end
steps                                     the limit on the work
weight                                    the weight function that puts these together
"""
