"""The audit of many files in one run.

listing    the files in a folder, as git or a plain walk lists them
patterns   patterns of file names
settings   pyproject.toml and certquad.toml: what holds for each file
walking    from the named paths to the files to audit, with their settings
scan       the cheap look that decides which files are read
running    `audit` on a file, a folder or a list of paths
result     what a run finds
formats    that as one line for each fault, or as GitHub's annotations
sarif      that as SARIF
"""
