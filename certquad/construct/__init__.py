"""Extensions, Sturm counts and enclosures, on python-flint. Fast, and not trusted."""
