"""Numbers as people print and save them. Nothing here knows of quadrature.

source.load_source(path)          a file's bytes, text and encoding
number.Number                     one printed number, with its digits and its place
cells.parse_number(text)          one cell: 0.25, 1/3, sqrt(0.6), 0.77459 66692, 2.5 ± 1e-9
table.read_table(path)            the header and rows of a CSV, text, JSON or NumPy file
json_text.parse_json(source)      a JSON document whose numbers are Numbers
spelling.Spelling                 another value in the notation of a printed number
values.to_number(x)               a float, Fraction, Decimal, NumPy or mpmath number
"""
