"""Jacobsen & Ferris (2023): adaptation to a split-belt treadmill."""
