"""A folder a paper: its data's source, its printed values, its claims and its figures. Sources import no NumPy."""
