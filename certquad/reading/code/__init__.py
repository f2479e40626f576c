"""Tables in source code. Nothing is executed: only constants, and arithmetic on them, are followed.

languages, fortran_lines     text to tokens
blocks, fortran              tokens to scopes and statements
statements, expressions      statements to values, which are kept in `memory`
brackets, calls, arithmetic  the parts of an expression
"""
