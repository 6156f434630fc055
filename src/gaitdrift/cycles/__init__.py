"""Stances and curves alike: detrending them, testing their trends, and comparing conditions."""
