"""Settings, datasets, and what the rules need to run a script in a warm worker. Only `job` imports NumPy."""
