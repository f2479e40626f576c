"""The limits on a file to audit, in which every number is kept with its digits and its place."""

from certquad.limits import Limit

AUDITED_SIZE = Limit("bytes in a file to audit", 16 * 2**20)
ENTRIES = Limit("entries in the arrays of a file to audit", 250_000)
CELLS = Limit("cells in a table", 2_000_000)
COPIES = Limit("entries that are copies of others", 20_000)
