"""What `gaitdrift init` makes of a folder."""
