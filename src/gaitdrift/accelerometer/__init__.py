"""Gait events and their variability, from an accelerometer on the trunk."""
