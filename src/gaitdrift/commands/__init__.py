"""The commands that run no workflow. Each module has `main(args)`, which returns the exit status."""
