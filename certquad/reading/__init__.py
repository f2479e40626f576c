"""Numbers as people print and save them, with their digits and places. Nothing is evaluated.

source, number, cells   a file's text, one printed number, and one cell
documents, formats      a file to the Document of all its arrays, for the audit
code/, printed/         the readers of source code, and of tables in text and markup
sheet                   a file or Python sequences to one table, for moments and samples
spelling                another value in the notation of a printed number
"""
