"""What chance alone, or another setting, would give: shuffled cycles, simulated noise, power, and grids."""
