"""Where a dataset's recordings come from: a lab's own files, or published ones."""
