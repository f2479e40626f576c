"""From the text of a program, a paper or a data file to its arrays. Nothing is executed."""
