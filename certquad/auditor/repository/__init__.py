"""The audit of many files in one run.

walking    from paths to files, past .gitignore, excluded names and links
patterns   the patterns of .gitignore
settings   pyproject.toml and certquad.toml: what holds for each file
scan       the cheap look that decides which files are read
running    `audit` on a file, a folder or a list of paths
result     what a run finds
formats    that as text, GitHub annotations or SARIF
patching   its repairs, as a patch or in place

NumPy and the readers load only once a file has to be read.
"""
