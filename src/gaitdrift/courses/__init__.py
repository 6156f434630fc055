"""How gait changes within each block or condition: epochs, time courses and variability."""
