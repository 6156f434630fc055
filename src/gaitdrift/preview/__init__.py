"""Recordings as a run would see them, without a run."""
