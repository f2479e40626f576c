"""Exact numbers, enclosures, the safe use of Arb, and all decimal and binary rounding.

It is not called `numbers`: that would hide the standard library's module from a verifier that is
run in the package's folder.
"""
