"""The force path between its numerics and its scripts: labelled arrays, tables and the report's words."""
