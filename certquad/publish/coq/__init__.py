"""A certificate as a theorem that Coq checks. The proofs are in `library/`, the manual in coq.md.

Nothing here is trusted: a mistake gives a file that does not compile, or whose theorem visibly says
something else.
"""
