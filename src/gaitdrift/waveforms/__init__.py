"""Joint-angle and other waveforms: cleaning, alignment and statistics."""
