"""What the force path would find by chance: simulated noise, shuffled cycles, and power."""
