"""Find the recordings that are unlike the rest of their dataset: mirrored, on another scale, or copied."""
