"""Kozłowska, Latka & West (2020): their own measures and tests of strides, and the reproduction of their results."""
