"""From corrections to mended files.

notation  a Correction, and the text that spells it in the notation of its entry
causes    whether a fault lies in a literal, or in the code around it
rewrite   corrections to a Fix, which is proved to read as meant
fix       a Fix, written as a copy, in place or as a patch
"""
