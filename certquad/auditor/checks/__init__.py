"""One file for each kind of fault. Each gives findings, or questions that keep a table open.

entries     an entry that is proved to be off: a blunder or noise (cells, slips)
literals    a right number in a type that is too narrow
mass        a factor that all weights share
rows        rows that are missing, repeated or unused, and halves that may be losses
series      a table that is unlike the others of its routine
degree      a table that is no known formula (exactness, composite)
constants   long numbers that are in no table
restoring   which findings keep their edit
"""
