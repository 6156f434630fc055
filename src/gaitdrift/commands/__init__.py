"""What a user types. Each command's module has `main(args)`, which returns the exit status."""
