"""Reading users' files, writing artifacts and tables, and downloads."""
