"""Weight functions given by a formula, and the proof of their moments.

parser, expression, algebra, evaluation   the formula: its text, its tree and its values
pieces, symmetry, signs                   where it is smooth, whether it is even, that it is >= 0
closed_forms, kernels                     moments from a table of integrals
integration, ends, series, growth         moments by rigorous integration
weight                                    the weight function that puts these together
"""
