"""Williams, Jaskowak & Tegarden: gait events from a trunk accelerometer."""
