"""Pataky & Rao: trial-level against cycle-level detrending."""
