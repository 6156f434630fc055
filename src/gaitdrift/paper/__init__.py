"""What goes into a paper: the table of means and differences, and the reliability of repeated trials."""
