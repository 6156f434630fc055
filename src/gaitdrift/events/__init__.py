"""From a table of gait events to each foot's strides."""
