"""Internal: what the Snakefile and its scripts need besides statistics."""
