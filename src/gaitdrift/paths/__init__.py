"""The stages of each kind of recording, and how they connect. Nothing here imports NumPy."""
