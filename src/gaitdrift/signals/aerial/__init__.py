"""Drift from the phases in which a plate carries no load."""
