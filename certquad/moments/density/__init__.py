"""Weight functions given by a formula, and the proof of their moments.

parser, expression, algebra, evaluation   the formula: its text, its tree and its values
pieces, symmetry, signs                   where it is smooth, whether it is even, that it is >= 0
closed_forms, kernels                     moments from a table of integrals
integration, quadrature                   moments by Arb's rigorous integration
ends, series, growth                      the same next to a singular or infinite end
clock                                     the time limit on symbolic work
weight                                    the weight function that puts these together
"""
