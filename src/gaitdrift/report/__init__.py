"""The report, and the sections that the paths contribute to it."""
