"""Settings: reading, checking and merging them."""
