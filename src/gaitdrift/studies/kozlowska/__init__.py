"""Kozłowska, Latka & West (2020): what they print, held against what is computed."""
