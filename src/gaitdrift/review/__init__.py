"""Recordings with their cycles for a person to look at, and what is said of the cycles that they left out."""
