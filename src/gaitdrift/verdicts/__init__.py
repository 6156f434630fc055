"""What a dataset's tests come to: whether each effect outlasts drift, and what to do about it."""
