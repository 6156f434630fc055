"""Planning jobs and running them through Snakemake. Nothing here imports NumPy."""
