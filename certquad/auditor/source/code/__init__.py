"""Tables in source code. Nothing is executed: only constants, and arithmetic on them, are followed.

languages, fortran_lines           text to tokens
blocks, fortran                    tokens to scopes and statements
statements, changes                what a statement sets, and what else it may write to
arithmetic, brackets, expressions  the value of an expression, each building on the one before
calls                              the functions, casts and makers of lists that are followed
values, environment                what names stand for
program                            the environment, at the end of a file, as arrays
"""
