"""The report, the sections that the topics contribute to it, and the look of figures."""
