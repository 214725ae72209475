"""The 2013 design, in words and tables."""
