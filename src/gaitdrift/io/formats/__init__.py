"""One table reader for every format. `opening.read_table` is the way in."""
