"""Artifacts as netCDF-4 files. A run opens thousands of small ones, for which xarray's own functions are slow."""

# Before h5py. Some pairs of their wheels share a library of HDF5's, which then works only for the first that loads it.
import netCDF4  # noqa: F401
