"""The Giessen report: cleaning and comparing knee angles."""
