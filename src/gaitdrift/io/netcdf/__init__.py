"""Artifacts as netCDF-4 files, written and read more quickly than by xarray: a run opens thousands of small ones."""
