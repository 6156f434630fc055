"""The demo: simulated recordings whose truth is known, and spm1d's real curves."""
